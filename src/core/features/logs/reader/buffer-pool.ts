import { sharedBytes } from '../../../bytes/source';

/** Lends shared memory. It is freed only once every thread that has seen it collects garbage, so it must be used again. */
export class BufferPool {
  private readonly free = new Map<number, Uint8Array[]>();

  /** `size` is a power of two. */
  take(size: number): Uint8Array {
    return this.free.get(size)?.pop() ?? sharedBytes(size);
  }

  give(buffer: Uint8Array): void {
    const alike = this.free.get(buffer.length) ?? [];
    alike.push(buffer);
    this.free.set(buffer.length, alike);
  }
}
