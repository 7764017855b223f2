import { fileSource, type OpenFile, release } from './open-file';
import { memorySource, sharedBytes, type Source } from './source';

/** Where a document's bytes are. Plain data, which any thread of the process can turn into a source. */
export type Origin = OpenFile | { memory: Uint8Array };

export function memoryOrigin(content: Uint8Array): Origin {
  const memory = sharedBytes(content.length);
  memory.set(content);
  return { memory };
}

/** Undefined for bytes in memory. */
export function fileOf(origin: Origin | undefined): OpenFile | undefined {
  return origin && 'cells' in origin ? origin : undefined;
}

export function closeOrigin(origin: Origin): void {
  if ('cells' in origin) release(origin);
}

export function sourceOf(origin: Origin): Source {
  return 'memory' in origin ? memorySource(origin.memory) : fileSource(origin);
}
