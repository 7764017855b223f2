import * as fs from 'node:fs';
import { Failure } from '../basics/failure';
import { type Digest, DIGEST_BLOCK_BYTES, emptyDigest, hashedBlocks, matchesBlock } from './digest';
import type { Source } from './source';
import { sameStamp, type Stamp, stampAt, stampOf, settledStamp } from './stamp';

/**
 * Reads a file from disk while other programs may write to it. Every read checks that the file still holds the bytes
 * that it had when it was opened, and fails if not. Appending does not count as a change.
 */

/** The first `size` bytes of a file, as they were when first read. Plain data, so any thread can read through it. */
export interface OpenFile {
  path: string;
  size: number;
  /** The first and last 4 KiB of those bytes, by which an append is told from a rewrite. */
  ends: Uint8Array;
  digest: Digest;
  /** The descriptor and the trusted stamp, indexed by `Cell`. Shared memory, which only the opening thread changes. */
  cells: Float64Array;
}

const enum Cell {
  Descriptor,
  /** The latest stamp under which the file is known to hold the bytes. */
  Size,
  Modified,
  Inode,
  Count,
}

const RELEASED = -1;
const END_BYTES = 2 ** 12;

export function fileChanged(): Failure {
  return new Failure('The file has changed on disk.', 'file-changed');
}

/** Fills `target` and returns the number of bytes read, which is smaller only at the end of the file. */
export function readFully(descriptor: number, target: Uint8Array, position: number): number {
  let filled = 0;
  while (filled < target.length) {
    const count = fs.readSync(descriptor, target, filled, target.length - filled, position + filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** The first and last 4 KiB of a file's first `size` bytes, in one buffer. */
export function readFileEnds(descriptor: number, size: number): Buffer {
  const length = Math.min(size, END_BYTES);
  const ends = Buffer.alloc(2 * length);
  readFully(descriptor, ends.subarray(0, length), 0);
  readFully(descriptor, ends.subarray(length), size - length);
  return ends;
}

/** Opens a regular file for reading. With a `size`, the bytes beyond it are ignored. */
export function openFile(path: string, size?: number): OpenFile {
  // Checked first, since opening a pipe would wait for its writer.
  if (!fs.statSync(path).isFile()) throw new Failure(`${path} is not a regular file.`);
  const descriptor = fs.openSync(path, 'r');
  const length = size ?? fs.fstatSync(descriptor).size;
  const cells = new Float64Array(new SharedArrayBuffer(Cell.Count * Float64Array.BYTES_PER_ELEMENT));
  const file = { path, size: length, ends: readFileEnds(descriptor, length), digest: emptyDigest(length), cells };
  switchDescriptor(file, descriptor);
  return file;
}

/** Makes the first `size` bytes readable. The caller must have checked that the file has only been appended to. */
export function extendFile(file: OpenFile, size: number): void {
  file.ends = readFileEnds(ensureOpen(file), size);
  file.size = size;
}

export function trustedStamp({ cells }: OpenFile): Stamp {
  return { size: cells[Cell.Size], modified: cells[Cell.Modified], inode: cells[Cell.Inode] };
}

/** Accepts a new stamp. The caller must have checked that the file still holds the same bytes. */
export function trustStamp({ cells }: OpenFile, { size, modified, inode }: Stamp): void {
  cells.set([size, modified, inode], Cell.Size);
}

/** Switches to a descriptor that has the same bytes. The caller closes the old one, once no thread uses it. */
export function switchDescriptor(file: OpenFile, descriptor: number): void {
  file.cells[Cell.Descriptor] = descriptor;
  trustStamp(file, stampOf(fs.fstatSync(descriptor)));
}

export function isFileOpen({ cells }: OpenFile): boolean {
  return cells[Cell.Descriptor] !== RELEASED;
}

/** Closes the file until it is next read. No other thread may be reading it. */
export function releaseFile(file: OpenFile): void {
  if (isFileOpen(file)) fs.closeSync(file.cells[Cell.Descriptor]);
  file.cells[Cell.Descriptor] = RELEASED;
}

/** Returns the descriptor, and reopens the file if it was released. Throws if another file has taken its path. */
export function ensureOpen(file: OpenFile): number {
  if (!isFileOpen(file)) {
    if (stampAt(file.path)?.inode !== file.cells[Cell.Inode]) throw fileChanged();
    file.cells[Cell.Descriptor] = fs.openSync(file.path, 'r');
  }
  return file.cells[Cell.Descriptor];
}

/** Without hashes, a file counts as appended to if it has grown and its old ends are still in their places. */
function looksAppended(file: OpenFile): boolean {
  const descriptor = ensureOpen(file);
  const { size } = settledStamp(() => stampOf(fs.fstatSync(descriptor)), file.size);
  return size > file.size && readFileEnds(descriptor, file.size).equals(file.ends);
}

/** False once the file seems to have been written into. An open file stays intact when it is replaced or deleted. */
export function looksIntact(file: OpenFile): boolean {
  const now = isFileOpen(file) ? stampOf(fs.fstatSync(ensureOpen(file))) : stampAt(file.path);
  if (now?.inode !== file.cells[Cell.Inode]) return false;
  return sameStamp(now, trustedStamp(file)) || looksAppended(file);
}

/**
 * A source whose reads throw rather than return other bytes than the file had, so no offset is ever applied to other
 * content. If the stamp has changed, each block that has a hash is checked against that hash.
 */
export function fileSource(file: OpenFile): Source {
  let verified: { block: number; bytes: Buffer } | undefined;
  const verifiedBlock = (block: number): Buffer => {
    if (verified?.block === block) return verified.bytes;
    const start = block * DIGEST_BLOCK_BYTES;
    const bytes = Buffer.alloc(Math.min(DIGEST_BLOCK_BYTES, file.digest.size - start));
    readFully(ensureOpen(file), bytes, start);
    if (!matchesBlock(file.digest, block, bytes)) throw fileChanged();
    verified = { block, bytes };
    return bytes;
  };
  const readVerified = (target: Uint8Array, position: number): void => {
    for (let filled = 0; filled < target.length;) {
      const offset = position + filled;
      filled += verifiedBlock(Math.floor(offset / DIGEST_BLOCK_BYTES)).copy(
        target,
        filled,
        offset % DIGEST_BLOCK_BYTES,
      );
    }
  };
  const read = (whole: Uint8Array, position: number): number => {
    const target = whole.subarray(0, Math.max(0, file.size - position));
    const descriptor = ensureOpen(file);
    const filled = readFully(descriptor, target, position);
    const now = stampOf(fs.fstatSync(descriptor));
    if (filled === target.length && sameStamp(now, trustedStamp(file))) return filled;
    if (descriptor !== ensureOpen(file)) return read(whole, position);
    if (position + target.length <= Math.min(file.digest.size, hashedBlocks(file.digest) * DIGEST_BLOCK_BYTES))
      readVerified(target, position);
    else if (filled < target.length || !looksAppended(file)) throw fileChanged();
    return target.length;
  };
  return { size: file.size, read };
}
