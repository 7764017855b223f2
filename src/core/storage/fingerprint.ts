import { createHash } from 'node:crypto';
import { Bytes } from '../bytes/bytes';
import { type Origin, sourceOf } from '../bytes/source';

/** Part of the backup format, so it must not change within a version of that. */
const WHOLLY_HASHED_BYTES = 2 ** 24;
const END_BYTES = 2 ** 16;

/** Tells one content of a file from another: a hash of it all or, for a large file, of its ends, with its time. */
export function fingerprintOf(origin: Origin): string {
  const bytes = new Bytes(sourceOf(origin));
  const hash = createHash('sha256');
  if ('memory' in origin || bytes.size <= WHOLLY_HASHED_BYTES) {
    for (const piece of bytes.pieces(0, bytes.size)) hash.update(piece);
    return `${bytes.size}:${hash.digest('hex')}`;
  }
  hash.update(bytes.slice(0, END_BYTES)).update(bytes.slice(bytes.size - END_BYTES, bytes.size));
  return `${bytes.size}:${origin.stamp.modified}:${hash.digest('hex')}`;
}
