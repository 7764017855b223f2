import { createHash } from 'node:crypto';
import { Bytes } from '../../bytes/bytes';
import { readFully } from '../../bytes/open-file';
import type { Source } from '../../bytes/source';

/** These sizes are part of the backup format, so changing them needs a new format version. */
const WHOLLY_HASHED_BYTES = 2 ** 24;
const END_BYTES = 2 ** 16;

/**
 * Identifies the content of a file cheaply, so that a baseline or a backup can tell whether the file is still the same.
 * A small file is hashed whole, and a large one only at its start and end.
 */
export interface Fingerprint {
  size: number;
  /** The hash of all the content or, if `modified` is set, of its first and last 64 KiB. */
  hash: string;
  /** The modification time. Set only for a large file. */
  modified?: number;
}

/** Content that is in memory has no `modified`, and is hashed whole whatever its size. */
export function fingerprintOf(source: Source, modified?: number): Fingerprint {
  const bytes = new Bytes(source);
  const { size } = source;
  const hash = createHash('sha256');
  if (modified === undefined || size <= WHOLLY_HASHED_BYTES) {
    for (const piece of bytes.buffers(0, size)) hash.update(piece);
    return { size, hash: hash.digest('hex') };
  }
  hash.update(bytes.slice(0, END_BYTES)).update(bytes.slice(size - END_BYTES, size));
  return { size, hash: hash.digest('hex'), modified };
}

/** The fingerprint of the first `size` bytes of a file. */
export function fingerprintOfStart(descriptor: number, size: number, modified?: number): Fingerprint {
  return fingerprintOf({ size, read: (target, position) => readFully(descriptor, target, position) }, modified);
}

/** The form that a backup stores: `size:hash`, or `size:modified:hash` for a large file. */
export function formatFingerprint({ size, modified, hash }: Fingerprint): string {
  return [size, modified, hash].filter((field) => field !== undefined).join(':');
}

export function parseFingerprint(text: string): Fingerprint {
  const fields = text.split(':');
  const modified = fields.length > 2 ? Number(fields[1]) : undefined;
  return { size: Number(fields[0]), hash: fields[fields.length - 1], modified };
}
