/** Synchronous random access to bytes, wherever they are: in a file, in memory, in a spool or in a piece tree. */
export interface Source {
  readonly size: number;
  /** Fills `target` from `position` and returns the count, which is short only at the end. */
  read(target: Uint8Array, position: number): number;
}

/** A half-open range: `end` is not part of it. */
export interface Range {
  start: number;
  end: number;
}

/** Memory that other threads can read without a copy. */
export function sharedBytes(length: number): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(length));
}

export function memorySource(memory: Uint8Array): Source {
  return {
    size: memory.length,
    read(target, position) {
      const part = memory.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
  };
}
