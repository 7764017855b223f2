import * as fs from 'node:fs';
import * as path from 'node:path';
import { cancelled, Failure } from '../../basics/failure';
import { readFileEnds } from '../../bytes/open-file';
import { sameStamp, type Stamp, stampAt } from '../../bytes/stamp';
import { appendRest } from '../../bytes/writing/disk';
import { replaceFile } from '../../bytes/writing/replace-file';
import { type Fingerprint, fingerprintOfStart } from './fingerprint';

/** Saves a document over its own file, which other programs may be changing or appending to at the same time. */

export function notSavedOver(file: string): Failure {
  return new Failure(`${path.basename(file)} has changed on disk, so it was not saved over.`, 'file-changed');
}

function endsAt(file: string, size: number): Buffer {
  const descriptor = fs.openSync(file, 'r');
  try {
    return readFileEnds(descriptor, size);
  } finally {
    fs.closeSync(descriptor);
  }
}

export interface SaveOverOptions {
  file: string;
  /** The stamp of the file that may be saved over. Undefined if the file must not exist. */
  expected: Stamp | undefined;
  /**
   * The offset from which bytes that another program appends are carried over. Undefined to refuse if the file grows.
   */
  appendedFrom: number | undefined;
  signal: AbortSignal | undefined;
  write(descriptor: number): Promise<void>;
  beforeWritingInPlace(): Promise<void>;
}

/**
 * Loses nothing that other programs write: it either refuses, or carries over what they append. The returned stamp is
 * undefined if the file holds more than this save wrote.
 */
export async function saveOver(save: SaveOverOptions): Promise<{ fingerprint: Fingerprint; stamp: Stamp | undefined }> {
  const { file, expected, appendedFrom } = save;
  let carriedUpTo = appendedFrom ?? expected?.size ?? 0;
  let pendingStamp: Stamp | undefined;
  let replacedStamp: Stamp | undefined;
  // Keep the file's first and last bytes, to tell an append from another save in place that makes the file longer.
  const ends = expected && appendedFrom !== undefined ? endsAt(file, expected.size) : undefined;
  const carryOver = (pending: string): void => {
    const descriptor = fs.openSync(file, 'r');
    try {
      carriedUpTo = appendRest(descriptor, carriedUpTo, pending);
    } finally {
      fs.closeSync(descriptor);
    }
  };
  const fingerprint = await replaceFile(
    file,
    async (descriptor) => {
      await save.write(descriptor);
      const { size, mtimeMs } = fs.fstatSync(descriptor);
      return fingerprintOfStart(descriptor, size, mtimeMs);
    },
    {
      confirm(pending) {
        if (save.signal?.aborted) throw cancelled();
        const found = stampAt(file);
        const hasGrown = found && expected && found.inode === expected.inode && found.size > expected.size;
        const isAppended = hasGrown && ends?.equals(endsAt(file, expected.size));
        if (!sameStamp(found, expected) && !isAppended) throw notSavedOver(file);
        if (appendedFrom !== undefined) carryOver(pending);
        pendingStamp = stampAt(pending);
      },
      afterRename: (descriptor) => appendRest(descriptor, carriedUpTo, file),
      beforeWritingInPlace: save.beforeWritingInPlace,
      whenReplaced: () => (replacedStamp = stampAt(file)),
    },
  );
  const isInPlace = replacedStamp?.inode === expected?.inode;
  const isOurs = replacedStamp?.size === fingerprint.size && (isInPlace || sameStamp(replacedStamp, pendingStamp));
  if (!replacedStamp || !isOurs) return { fingerprint, stamp: undefined };
  return {
    fingerprint: { ...fingerprint, modified: fingerprint.modified && replacedStamp.modified },
    stamp: replacedStamp,
  };
}
