import { formatCount, formatSize } from '../../basics/wording';
import type { Source } from '../source';
import type { Compression } from './compression';

/** The contract between the unpacking thread and the decompressor of each format, and what the decompressors share. */

/**
 * Receives unpacked bytes that belong at `position`, and must copy what it keeps. A decompressor may send a range
 * twice. `consumed` is how many packed bytes have been read.
 */
export type UnpackedSink = (bytes: Uint8Array, position: number, consumed: number) => void;

/** Why an archive could not be read to its end. */
export interface ArchiveProblem {
  /** Completes the sentence "The gzip data …". */
  what: string;
  /** Where the problem lies in the packed bytes. */
  offset: number;
  /** A sentence on the consequences, or on what the user can do. */
  advice?: string;
}

/**
 * Unpacks into `sink`, and resolves to the problem that stopped it, if any. Errors from `sink` are rethrown. It must
 * not read `packed.size`, which would wait for an outer archive to be unpacked.
 */
export type Decompressor = (packed: Source, sink: UnpackedSink) => Promise<ArchiveProblem | undefined>;

export const CUT_OFF = 'is cut off';
export const TRAILING_BYTES = 'has other bytes after its end';
export const MAY_BE_WRONG = 'Some of the content may be wrong.';

/** `unpacked` is how many bytes came out before the problem. */
export function describeArchiveProblem(compression: Compression, problem: ArchiveProblem, unpacked: number): string {
  const cause = `The ${compression} data ${problem.what} near byte ${formatCount(problem.offset)}.`;
  const shown = unpacked > 0 ? `The tree shows the ${formatSize(unpacked)} that could be unpacked.` : undefined;
  return [cause, shown, problem.advice].filter(Boolean).join(' ');
}

export function readPiece(packed: Source, offset: number, length: number): Buffer {
  const piece = Buffer.allocUnsafe(length);
  return piece.subarray(0, packed.read(piece, offset));
}

/** Returns the offset after the zeros with which tapes and preallocated files pad a member, or undefined at the end. */
export function skipPadding(packed: Source, from: number): number | undefined {
  for (let offset = from, length = 2 ** 9; ; length = Math.min(length * 2, 2 ** 18)) {
    const piece = readPiece(packed, offset, length);
    if (piece.length === 0) return undefined;
    for (let index = 0; index < piece.length; index++) if (piece[index] !== 0) return offset + index;
    offset += piece.length;
  }
}
