import { fileSource, type OpenFile, releaseFile } from './open-file';
import { memorySource, sharedBytes, type Source } from './source';
import { closeSpool, type Spool, spoolSource } from './unpacking/spool';

/**
 * Where a document's bytes are: in an open file, in the spool of an unpacked file, or in shared memory. It is plain
 * data, so any thread of the process can turn it into a `Source`. Only an `OpenFile` has `cells` and only a `Spool`
 * has `signals`, which is how the functions below tell them apart.
 */
export type Origin = OpenFile | Spool | { memory: Uint8Array };

export function memoryOrigin(content: Uint8Array): Origin {
  const memory = sharedBytes(content.length);
  memory.set(content);
  return { memory };
}

/** Undefined for bytes that are not read from the user's file. */
export function fileOf(origin: Origin | undefined): OpenFile | undefined {
  return origin && 'cells' in origin ? origin : undefined;
}

/** Undefined unless the bytes are unpacked from a compressed file. */
export function spoolOf(origin: Origin): Spool | undefined {
  return 'signals' in origin ? origin : undefined;
}

export function closeOrigin(origin: Origin): void {
  if ('cells' in origin) releaseFile(origin);
  else if ('signals' in origin) closeSpool(origin);
}

export function originSource(origin: Origin): Source {
  return 'memory' in origin
    ? memorySource(origin.memory)
    : 'cells' in origin
      ? fileSource(origin)
      : spoolSource(origin);
}
