import { createHash } from 'node:crypto';
import { sharedBytes } from './source';

/**
 * SHA-256 hashes of a large file, one for each MiB. When the file's stamp changes, they show whether its bytes did.
 * `document/storage/baseline.ts` computes them, and `open-file.ts` checks reads against them.
 */

/** Part of the backup format, so changing it needs a new format version. */
export const DIGEST_BLOCK_BYTES = 2 ** 20;
const HASH_BYTES = 32;

/** A hash for each block of a file, filled in from the start. It is shared memory, so every thread sees it grow. */
export interface Digest {
  /** The size of the file before anything was appended. */
  size: number;
  hashes: Uint8Array;
  /** One cell: how many blocks have their hash. */
  hashed: Int32Array;
}

export function emptyDigest(size: number): Digest {
  return {
    size,
    hashes: sharedBytes(Math.ceil(size / DIGEST_BLOCK_BYTES) * HASH_BYTES),
    hashed: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)),
  };
}

export function hashedBlocks(digest: Digest): number {
  return Atomics.load(digest.hashed, 0);
}

export function isComplete(digest: Digest): boolean {
  return hashedBlocks(digest) * HASH_BYTES === digest.hashes.length;
}

export function addHash(digest: Digest, hash: Uint8Array): void {
  digest.hashes.set(hash, hashedBlocks(digest) * HASH_BYTES);
  Atomics.add(digest.hashed, 0, 1);
}

export function matchesBlock(digest: Digest, block: number, bytes: Uint8Array): boolean {
  const known = digest.hashes.subarray(block * HASH_BYTES, (block + 1) * HASH_BYTES);
  return createHash('sha256').update(bytes).digest().equals(known);
}

/** One hash for the whole file. Undefined until every block has been hashed. */
export function wholeHashOf(digest: Digest): string | undefined {
  return isComplete(digest) ? createHash('sha256').update(digest.hashes).digest('hex') : undefined;
}
