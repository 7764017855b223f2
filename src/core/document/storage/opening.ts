import * as fs from 'node:fs';
import { Failure } from '../../basics/failure';
import { extendFile, openFile } from '../../bytes/open-file';
import { closeOrigin, fileOf, type Origin, sourceOf } from '../../bytes/origin';
import type { ReadOptions } from '../../bytes/read-options';
import { memorySource } from '../../bytes/source';
import { openInput, type DocumentInput } from '../../bytes/document-input';
import { recoverSave } from '../../bytes/writing/leftovers';
import { Loading } from '../loading';
import { readFirstRows } from '../model';
import { closingOnFailure, openContent } from '../unpacked';
import { Appended } from './appended';
import { type Backup, unpackBackup } from './backup';
import { Baseline, type Relation } from './baseline';
import { fingerprintOf, parseFingerprint } from './fingerprint';

/** A document that has been opened and not yet indexed. Its origin is the caller's to close. */
export interface Opened {
  subject: DocumentInput;
  loading: Loading;
  /** Made when it is first needed, since that hashes a small file. */
  baseline(): Baseline;
  relation: Relation | 'deleted';
}

export function openAfresh(subject: DocumentInput, options: ReadOptions): Opened {
  const aftermath = subject.content ? undefined : recoverSave(subject.name);
  const { origin, stamp } = openInput(subject, options.detachedBytes);
  const file = fileOf(origin);
  // The ends of a file on disk must be taken before they can change.
  const early = file && closingOnFailure(origin, () => fingerprintOf(sourceOf(origin), stamp?.modified));
  const baseline = (): Baseline =>
    new Baseline(subject.name, early ?? fingerprintOf(sourceOf(origin)), stamp, file?.digest);
  const base = openContent(subject.name, origin, options);
  if (aftermath)
    base.data.notices.push({ severity: 'warning', code: 'interrupted-save', message: aftermath, offset: 0 });
  return closingOnFailure(base.data.origin, () => ({
    subject,
    loading: new Loading(base),
    baseline,
    relation: 'same',
  }));
}

export function relationOfContent(content: Uint8Array, baseline: Baseline): Relation {
  return fingerprintOf(memorySource(content)).hash === baseline.fingerprint.hash ? 'same' : 'changed';
}

async function openFromBackup(subject: DocumentInput, options: ReadOptions, backup: Backup): Promise<Opened> {
  const { name, content } = subject;
  const fingerprint = parseFingerprint(backup.header.fingerprint);
  const known = new Baseline(
    name,
    fingerprint,
    undefined,
    undefined,
    backup.header.digest,
    new Appended(fingerprint.size, backup.header.appended),
  );
  if (!content) recoverSave(name);
  const relation = content
    ? relationOfContent(content, known)
    : fs.existsSync(name)
      ? await known.relate(true)
      : 'deleted';
  const onDisk = (): Origin => {
    if (relation === 'changed' || relation === 'deleted') {
      throw new Failure(
        'The file has changed on disk since the unsaved edits were made, so they no longer fit it.',
        'backup-mismatch',
      );
    }
    const file = openFile(name, fingerprint.size);
    extendFile(file, known.size);
    known.digest = file.digest;
    return file;
  };
  const { base, pieces } = unpackBackup(backup, name, onDisk, options);
  return closingOnFailure(base.data.origin, () => ({
    subject,
    loading: new Loading(base, pieces),
    baseline: () => known,
    relation,
  }));
}

/** Resolves once the first rows can be read. */
export async function openToFirstRows(subject: DocumentInput, options: ReadOptions, backup?: Backup): Promise<Opened> {
  const opened = backup ? await openFromBackup(subject, options, backup) : openAfresh(subject, options);
  try {
    await readFirstRows(opened.loading);
    return opened;
  } catch (error) {
    closeOrigin(opened.loading.base.data.origin);
    throw error;
  }
}
