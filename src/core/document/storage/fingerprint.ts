import { createHash } from 'node:crypto';
import { Bytes } from '../../bytes/bytes';
import { readFully } from '../../bytes/open-file';
import type { Source } from '../../bytes/source';

/** Part of the backup format, so they must not change within a version of that. */
const WHOLLY_HASHED_BYTES = 2 ** 24;
const END_BYTES = 2 ** 16;

/** Tells one content of a file from another. */
export interface Fingerprint {
  size: number;
  /** Of all the content or, with a time, of its ends. */
  hash: string;
  /** Only for a large file. */
  modified?: number;
}

/** Content that is in memory has no `modified`, and is hashed whole whatever its size. */
export function fingerprintOf(source: Source, modified?: number): Fingerprint {
  const bytes = new Bytes(source);
  const { size } = source;
  const hash = createHash('sha256');
  if (modified === undefined || size <= WHOLLY_HASHED_BYTES) {
    for (const piece of bytes.pieces(0, size)) hash.update(piece);
    return { size, hash: hash.digest('hex') };
  }
  hash.update(bytes.slice(0, END_BYTES)).update(bytes.slice(size - END_BYTES, size));
  return { size, hash: hash.digest('hex'), modified };
}

/** Of the first `size` bytes of a file. */
export function fingerprintOfStart(descriptor: number, size: number, modified?: number): Fingerprint {
  return fingerprintOf({ size, read: (target, position) => readFully(descriptor, target, position) }, modified);
}

export function spellFingerprint({ size, modified, hash }: Fingerprint): string {
  return [size, modified, hash].filter((field) => field !== undefined).join(':');
}

export function parseFingerprint(text: string): Fingerprint {
  const fields = text.split(':');
  const modified = fields.length > 2 ? Number(fields[1]) : undefined;
  return { size: Number(fields[0]), hash: fields[fields.length - 1], modified };
}
