import { closeOrigin, memoryOrigin, openFile, type Origin, sharedBytes, sourceOf, type Stamp } from '../bytes/source';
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
  if (file.stamp.size > detachedBytes) return { origin: file, stamp: file.stamp };
  try {
    const memory = sharedBytes(file.stamp.size);
    sourceOf(file).read(memory, 0);
    return { origin: { memory }, stamp: file.stamp };
  } finally {
    closeOrigin(file);
  }
}
