import { fileSource, openFile, release, trustedStamp } from '../bytes/open-file';
import { memoryOrigin, type Origin } from '../bytes/origin';
import { sharedBytes } from '../bytes/source';
import { type Stamp, stampAt } from '../bytes/stamp';
import { DETACHED_BYTES } from '../limits';

/** What to open: the file at the path `name`, or content that has that name. */
export interface Subject {
  name: string;
  content?: Uint8Array;
}

/** A small file is read whole and closed again. A large one stays open until its origin is closed. */
export function openSubject(
  { name, content }: Subject,
  detachedBytes = DETACHED_BYTES,
): { origin: Origin; stamp?: Stamp } {
  if (content) return { origin: memoryOrigin(content) };
  const file = openFile(name);
  // A log may have grown since its size was taken, and that must show as a change.
  const stamp = { ...trustedStamp(file), size: file.size, statusChanged: stampAt(name)?.statusChanged };
  if (file.size > detachedBytes) return { origin: file, stamp };
  try {
    const memory = sharedBytes(file.size);
    fileSource(file).read(memory, 0);
    return { origin: { memory }, stamp };
  } finally {
    release(file);
  }
}
