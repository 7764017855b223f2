import { MAX_IN_MEMORY_BYTES, MAX_ARCHIVE_LAYERS } from '../basics/limits';
import { Bytes } from '../bytes/bytes';
import { closeOrigin, memoryOrigin, type Origin, originSource } from '../bytes/origin';
import type { ReadOptions } from '../bytes/read-options';
import { type Compression, compressionOf, SIGNATURE_BYTES, unpackedName } from '../bytes/unpacking/compression';
import { unpack } from '../bytes/unpacking/unpack';
import { formatOf } from '../formats/register';
import { Base } from './base';

/**
 * Makes the `Base` for a file that has just been opened, after removing any compression or quoting around its content.
 */

/** Runs `use`, and closes the origin if `use` throws. */
export function closingOnFailure<Result>(origin: Origin, use: () => Result): Result {
  try {
    return use();
  } catch (error) {
    closeOrigin(origin);
    throw error;
  }
}

/** Starts to unpack each layer of compression. It takes ownership of `stored`. `layers` lists the outermost first. */
function unpackLayers(stored: Origin, options: ReadOptions): { origin: Origin; layers: Compression[] } {
  const layers: Compression[] = [];
  let origin = stored;
  while (layers.length < MAX_ARCHIVE_LAYERS) {
    const packed = origin;
    const head = (): Buffer => new Bytes(originSource(packed)).slice(0, SIGNATURE_BYTES);
    const compression = compressionOf(closingOnFailure(packed, head));
    if (!compression) break;
    origin = closingOnFailure(packed, () => unpack(packed, compression, options.spareBytes));
    layers.push(compression);
  }
  return { origin, layers };
}

/**
 * Returns the base of a file's own bytes, or of what is compressed or quoted in them. It takes ownership of `stored`,
 * so the caller closes only the base's origin.
 */
export function openContent(name: string, stored: Origin, options: ReadOptions): Base {
  const bytes = new Bytes(originSource(stored));
  const { origin, layers } = unpackLayers(stored, options);
  const compression = layers.join(' and ');
  return closingOnFailure(origin, () => {
    const base = Base.open(compression ? unpackedName(name) : name, origin, options);
    const { dialect } = base.data;
    if (compression) base.data.packing = `This file is compressed with ${compression}`;
    // Text whose encoding is given, as an editor's is, stays as it is.
    if (compression || !dialect.refusal || bytes.size > MAX_IN_MEMORY_BYTES || options.encoding) return base;
    const content = formatOf(dialect).unwrap?.(dialect.refusal, () => bytes.text(0, bytes.size));
    if (content === undefined) return base;
    const inner = Base.open(name, memoryOrigin(Buffer.from(content)), options);
    inner.data.packing = 'This JSON is shown without the quoting around it';
    inner.data.notices.push({ ...dialect.refusal, severity: 'warning' });
    closeOrigin(stored);
    return inner;
  });
}
