import { createHash, type Hash } from 'node:crypto';
import type * as fs from 'node:fs/promises';

/**
 * Keeps a running hash of the bytes that were appended to a file after it was read or saved, so that `Baseline` can
 * later check that they are still there.
 */

/** The state of an `AppendedHash`, as a backup stores it. */
export interface AppendedNote {
  /** The size of the whole file, including the appended bytes. */
  size: number;
  sha256: string;
}

const BUFFER_BYTES = 2 ** 20;

/** Streams a range of a file in buffers, each overwritten by the next. It ends early where the file does. */
export async function* readBuffers(handle: fs.FileHandle, start: number, end: number): AsyncGenerator<Buffer> {
  const scratch = Buffer.allocUnsafe(Math.min(BUFFER_BYTES, end - start));
  for (let offset = start; offset < end;) {
    const { bytesRead } = await handle.read(scratch, 0, Math.min(scratch.length, end - offset), offset);
    if (bytesRead === 0) return;
    yield scratch.subarray(0, bytesRead);
    offset += bytesRead;
  }
}

/** A hash of a file's bytes from `start` up to `size`, which is extended as the file grows. */
export class AppendedHash {
  size: number;
  private hash: Hash = createHash('sha256');
  /** The hash from a backup, which stands in for `hash` until the file has been compared with it. */
  private restored: string | undefined;

  constructor(
    private readonly start: number,
    note?: AppendedNote,
  ) {
    this.size = note?.size ?? start;
    this.restored = note?.sha256;
  }

  get note(): AppendedNote | undefined {
    return this.size === this.start
      ? undefined
      : { size: this.size, sha256: this.restored ?? this.hash.copy().digest('hex') };
  }

  /** Reads and hashes up to a larger size. Nothing changes until the returned commit function is called. */
  async extend(handle: fs.FileHandle, size: number, onBuffer: (buffer: Buffer) => void): Promise<() => void> {
    const hash = this.hash.copy();
    for await (const buffer of readBuffers(handle, this.size, size)) {
      hash.update(buffer);
      onBuffer(buffer);
    }
    return () => {
      this.hash = hash;
      this.size = size;
    };
  }

  /** Whether the file still has the hashed bytes. */
  async isIn(handle: fs.FileHandle): Promise<boolean> {
    const { note } = this;
    if (!note) return true;
    const hash = createHash('sha256');
    for await (const buffer of readBuffers(handle, this.start, note.size)) hash.update(buffer);
    if (hash.copy().digest('hex') !== note.sha256) return false;
    if (this.restored) [this.hash, this.restored] = [hash, undefined];
    return true;
  }
}
