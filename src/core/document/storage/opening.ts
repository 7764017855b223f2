import * as fs from 'node:fs';
import { Failure } from '../../basics/failure';
import { extendFile, openFile } from '../../bytes/open-file';
import { closeOrigin, fileOf, type Origin, originSource } from '../../bytes/origin';
import type { ReadOptions } from '../../bytes/read-options';
import { memorySource } from '../../bytes/source';
import { isOnDisk, openInput, type DocumentInput } from '../../bytes/document-input';
import { recoverSave } from '../../bytes/writing/leftovers';
import { Loading } from '../loading';
import { readFirstRows } from '../model';
import { closingOnFailure, openContent } from '../open-content';
import { AppendedHash } from './appended-hash';
import { type Backup, unpackBackup } from './backup';
import { Baseline, type FileRelation } from './baseline';
import { fingerprintOf, parseFingerprint } from './fingerprint';

/**
 * Opens a document, from its file or from a backup of unsaved edits, as far as its first rows. The result is what a
 * `Model` and its `Storage` are made from.
 */

/** A document that has been opened and not yet indexed. Its origin is the caller's to close. */
export interface OpenedDocument {
  input: DocumentInput;
  loading: Loading;
  /** Creates the baseline. It is put off until first needed, since it hashes a small file. */
  baseline(): Baseline;
  /** How the file relates to the baseline. Only for a restored backup can it be other than `same`. */
  relation: FileRelation | 'deleted';
}

export function openWithoutBackup(input: DocumentInput, options: ReadOptions): OpenedDocument {
  const saveWarning = isOnDisk(input) ? recoverSave(input.name) : undefined;
  const { origin, stamp } = openInput(input, options.detachedBytes);
  const file = fileOf(origin);
  // A file that stays on disk is fingerprinted at once, before it can change.
  const diskFingerprint = file && closingOnFailure(origin, () => fingerprintOf(originSource(origin), stamp?.modified));
  const baseline = (): Baseline =>
    new Baseline(input.name, diskFingerprint ?? fingerprintOf(originSource(origin)), stamp, file?.digest);
  const base = openContent(input.name, origin, options);
  if (saveWarning)
    base.data.notices.push({ severity: 'warning', code: 'interrupted-save', message: saveWarning, offset: 0 });
  return closingOnFailure(base.data.origin, () => ({
    input,
    loading: new Loading(base),
    baseline,
    relation: 'same',
  }));
}

export function relationOfContent(content: Uint8Array, baseline: Baseline): FileRelation {
  return fingerprintOf(memorySource(content)).hash === baseline.fingerprint.hash ? 'same' : 'changed';
}

async function openFromBackup(input: DocumentInput, options: ReadOptions, backup: Backup): Promise<OpenedDocument> {
  const { name, content } = input;
  const fingerprint = parseFingerprint(backup.header.fingerprint);
  const restoredBaseline = new Baseline(
    name,
    fingerprint,
    undefined,
    undefined,
    backup.header.digest,
    new AppendedHash(fingerprint.size, backup.header.appended),
  );
  if (!content) recoverSave(name);
  const relation = content
    ? relationOfContent(content, restoredBaseline)
    : fs.existsSync(name)
      ? await restoredBaseline.checkFile(/* thorough */ true)
      : 'deleted';
  const openOnDisk = (): Origin => {
    if (relation === 'changed' || relation === 'deleted') {
      throw new Failure(
        'The file has changed on disk since the unsaved edits were made, so they no longer fit it.',
        'backup-mismatch',
      );
    }
    const file = openFile(name, fingerprint.size);
    extendFile(file, restoredBaseline.size);
    restoredBaseline.digest = file.digest;
    return file;
  };
  const { base, pieces } = unpackBackup(backup, name, openOnDisk, options);
  return closingOnFailure(base.data.origin, () => ({
    input,
    loading: new Loading(base, pieces),
    baseline: () => restoredBaseline,
    relation,
  }));
}

/** Resolves once the first rows can be read. */
export async function openToFirstRows(
  input: DocumentInput,
  options: ReadOptions,
  backup?: Backup,
): Promise<OpenedDocument> {
  const opened = backup ? await openFromBackup(input, options, backup) : openWithoutBackup(input, options);
  try {
    await readFirstRows(opened.loading);
    return opened;
  } catch (error) {
    closeOrigin(opened.loading.base.data.origin);
    throw error;
  }
}
