export interface Source {
  readonly size: number;
  /** Fills `target` from `position` and returns the count, which is short only at the end. */
  read(target: Uint8Array, position: number): number;
}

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
