import { MAX_IN_MEMORY_BYTES } from '../basics/limits';
import { fileSource, openFile, releaseFile, trustedStamp } from './open-file';
import { memoryOrigin, type Origin } from './origin';
import { sharedBytes } from './source';
import { type Stamp, stampAt } from './stamp';
import type { Spool } from './unpacking/spool';

/** The first step of opening a document: turns a path, content in memory or a spool into an `Origin`. */

/** What to open: the file at the path `name`, or content or a finished spool that has that name. */
export interface DocumentInput {
  name: string;
  content?: Uint8Array;
  spool?: Spool;
}

export function isOnDisk({ content, spool }: DocumentInput): boolean {
  return !content && !spool;
}

/** A small file is read whole and closed again. A large one stays open until its origin is closed. */
export function openInput(
  { name, content, spool }: DocumentInput,
  detachedBytes = MAX_IN_MEMORY_BYTES,
): { origin: Origin; stamp?: Stamp } {
  if (content) return { origin: memoryOrigin(content) };
  if (spool) return { origin: { ...spool, isBorrowed: true } };
  const file = openFile(name);
  // A log may have grown since its size was taken, and that must show as a change.
  const stamp = { ...trustedStamp(file), size: file.size, statusChanged: stampAt(name)?.statusChanged };
  if (file.size > detachedBytes) return { origin: file, stamp };
  try {
    const memory = sharedBytes(file.size);
    fileSource(file).read(memory, 0);
    return { origin: { memory }, stamp };
  } finally {
    releaseFile(file);
  }
}
