import { createHash, type Hash } from 'node:crypto';
import type * as fs from 'node:fs/promises';

/** What a document has taken in since it read or saved its file, as a backup holds it. */
export interface AppendedNote {
  /** Of the whole file. */
  size: number;
  sha256: string;
}

const PIECE_BYTES = 2 ** 20;

/** A range of a file in pieces, each overwritten by the next. It ends early where the file does. */
export async function* piecesOf(handle: fs.FileHandle, start: number, end: number): AsyncGenerator<Buffer> {
  const store = Buffer.allocUnsafe(Math.min(PIECE_BYTES, end - start));
  for (let offset = start; offset < end;) {
    const { bytesRead } = await handle.read(store, 0, Math.min(store.length, end - offset), offset);
    if (bytesRead === 0) return;
    yield store.subarray(0, bytesRead);
    offset += bytesRead;
  }
}

/** The bytes from `start` up to `size` of a file, known by a hash that grows with them. */
export class Appended {
  size: number;
  private hash: Hash = createHash('sha256');
  /** Stands in for the hash until the file has been compared with it. */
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

  /** Reads on to a later size, and returns what makes that count. */
  async extend(handle: fs.FileHandle, size: number, onPiece: (piece: Buffer) => void): Promise<() => void> {
    const hash = this.hash.copy();
    for await (const piece of piecesOf(handle, this.size, size)) {
      hash.update(piece);
      onPiece(piece);
    }
    return () => {
      this.hash = hash;
      this.size = size;
    };
  }

  async isIn(handle: fs.FileHandle): Promise<boolean> {
    const { note } = this;
    if (!note) return true;
    const hash = createHash('sha256');
    for await (const piece of piecesOf(handle, this.start, note.size)) hash.update(piece);
    if (hash.copy().digest('hex') !== note.sha256) return false;
    if (this.restored) [this.hash, this.restored] = [hash, undefined];
    return true;
  }
}
