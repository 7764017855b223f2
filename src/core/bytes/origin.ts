import { fileSource, type OpenFile, release } from './open-file';
import { memorySource, sharedBytes, type Source } from './source';
import { closeSpool, type Spool, spoolSource } from './unpacking/spool';

/** Where a document's bytes are. Plain data, which any thread of the process can turn into a source. */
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

export function spoolOf(origin: Origin): Spool | undefined {
  return 'signals' in origin ? origin : undefined;
}

export function closeOrigin(origin: Origin): void {
  if ('cells' in origin) release(origin);
  else if ('signals' in origin) closeSpool(origin);
}

export function sourceOf(origin: Origin): Source {
  return 'memory' in origin
    ? memorySource(origin.memory)
    : 'cells' in origin
      ? fileSource(origin)
      : spoolSource(origin);
}
