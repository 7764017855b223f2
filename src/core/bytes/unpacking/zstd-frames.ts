import type { Bytes } from '../bytes';

/** The layout of a Zstandard frame (RFC 8878): enough to find its window, its dictionary and its end. */

export const FRAME_MAGIC = 0xfd2fb528;
const MAX_HEADER_BYTES = 18;
const BLOCK_HEADER_BYTES = 3;
const CHECKSUM_BYTES = 4;
const RUN_BLOCK = 1;

const enum Descriptor {
  Checksum = 0x04,
  SingleSegment = 0x20,
}

export interface ZstdFrame {
  start: number;
  header: Buffer;
  /** How far back in the content a match may reach, in bytes. */
  window: number;
  /** The id of the dictionary that the frame needs, or 0. */
  dictionary: number;
  hasChecksum: boolean;
}

export function isSkippableMagic(magic: number): boolean {
  return magic >>> 4 === 0x184d2a5;
}

/** Undefined if the file ends inside the header. */
export function frameAt(bytes: Bytes, start: number): ZstdFrame | undefined {
  const head = bytes.slice(start, start + MAX_HEADER_BYTES);
  const descriptor = head[4] ?? 0;
  const isSingleSegment = (descriptor & Descriptor.SingleSegment) !== 0;
  const dictionaryAt = isSingleSegment ? 5 : 6;
  const sizeAt = dictionaryAt + [0, 1, 2, 4][descriptor & 3];
  const length = sizeAt + [Number(isSingleSegment), 2, 4, 8][descriptor >> 6];
  if (head.length < length) return undefined;
  const numberAt = (from: number, to: number): number =>
    head.subarray(from, to).reduceRight((total, byte) => total * 256 + byte, 0);
  return {
    start,
    header: head.subarray(0, length),
    window: isSingleSegment ? numberAt(sizeAt, length) : 2 ** (10 + (head[5] >> 3)) * (1 + (head[5] & 7) / 8),
    dictionary: numberAt(dictionaryAt, sizeAt),
    hasChecksum: (descriptor & Descriptor.Checksum) !== 0,
  };
}

/** A header for the same blocks that declares a window of `2 ** windowLog` bytes. */
export function headerWithWindow({ header, hasChecksum }: ZstdFrame, windowLog: number): Buffer {
  return Buffer.of(...header.subarray(0, 4), hasChecksum ? Descriptor.Checksum : 0, (windowLog - 10) << 3);
}

/** Iterates over what follows a frame's header: each block, then the checksum. */
export class FrameBody {
  /** The offset of the first byte that has not been yielded yet. */
  offset: number;
  isCutOff = false;

  constructor(
    private readonly bytes: Bytes,
    private readonly frame: ZstdFrame,
  ) {
    this.offset = frame.start + frame.header.length;
  }

  *pieces(): Generator<Buffer> {
    for (let isLast = false; !isLast && !this.isCutOff;) {
      const head = this.bytes.slice(this.offset, this.offset + BLOCK_HEADER_BYTES);
      const fields = head.length === BLOCK_HEADER_BYTES ? head.readUIntLE(0, BLOCK_HEADER_BYTES) : 0;
      isLast = (fields & 1) === 1;
      yield this.consume(BLOCK_HEADER_BYTES + (((fields >> 1) & 3) === RUN_BLOCK ? 1 : fields >> 3));
    }
    if (this.frame.hasChecksum && !this.isCutOff) yield this.consume(CHECKSUM_BYTES);
  }

  private consume(length: number): Buffer {
    const piece = this.bytes.slice(this.offset, this.offset + length);
    this.offset += piece.length;
    this.isCutOff = piece.length < length;
    return piece;
  }
}
