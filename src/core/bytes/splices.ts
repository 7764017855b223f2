import * as fs from 'node:fs';
import { bisect } from '../basics/bisect';
import { readFully } from './open-file';
import { type PieceTree, PiecesBuilder, runsOf, sizeOf } from './piece-tree';
import { type Range, sharedBytes, type Source } from './source';

/**
 * The piece table's editing half: `applySplices` makes a new piece tree from an old one, `AddedBytes` stores the
 * inserted bytes, and `piecesSource` reads the result. The original bytes are never changed. Replacing `2` by `30` in
 * `[1,2]` gives three runs: base 0 to 3, added 0 to 2, and base 4 to 5.
 */

/** New text or bytes, or a range of the content as it is before the edit. */
export type SplicePart = string | Uint8Array | Range;

/**
 * Replaces a range by `parts`. The splices of one edit do not overlap, and all their offsets are from before the edit.
 */
export interface Splice extends Range {
  parts: SplicePart[];
}

/** A range that an edit left unchanged. It began at `from` before the edit, and begins at `to` after it. */
export interface KeptRange {
  from: number;
  to: number;
  length: number;
}

/**
 * Every byte has a byte address that no edit changes: its offset in the base or, for a byte that an edit added, this
 * constant plus its offset in `AddedBytes`. Byte addresses have nothing to do with the addresses of nodes.
 */
export const FIRST_ADDED_ADDRESS = 2 ** 52;

/** A temporary file that holds what one large edit has written. */
export interface SpooledBytes {
  descriptor: number;
  length: number;
}

export type AddedChunk = Uint8Array | SpooledBytes;

/** All bytes that edits have added, in shared memory or in spools. It only grows. */
export class AddedBytes {
  private readonly ends: number[] = [];

  constructor(readonly chunks: AddedChunk[] = []) {
    for (const chunk of chunks) this.ends.push(this.nextAddress + chunk.length);
  }

  get nextAddress(): number {
    return this.ends.at(-1) ?? FIRST_ADDED_ADDRESS;
  }

  append(parts: readonly Uint8Array[]): void {
    const chunk = sharedBytes(parts.reduce((total, part) => total + part.length, 0));
    let filled = 0;
    for (const part of parts) {
      chunk.set(part, filled);
      filled += part.length;
    }
    this.adopt(chunk);
  }

  /** Adds a chunk without copying it, and returns its byte addresses. */
  adopt(chunk: AddedChunk): Range {
    const start = this.nextAddress;
    this.ends.push(start + chunk.length);
    this.chunks.push(chunk);
    return { start, end: this.nextAddress };
  }

  get hasSpools(): boolean {
    return this.chunks.some((chunk) => 'descriptor' in chunk);
  }

  /** Whether an address is in a spool. */
  isSpooled(address: number): boolean {
    return (
      address >= FIRST_ADDED_ADDRESS &&
      'descriptor' in this.chunks[bisect(this.ends.length, (at) => this.ends[at] <= address)]
    );
  }

  /** Deletes the spools. Nothing may read afterwards. */
  close(): void {
    for (const chunk of this.chunks) {
      if (!('descriptor' in chunk) || chunk.descriptor < 0) continue;
      fs.closeSync(chunk.descriptor);
      chunk.descriptor = -1;
    }
  }

  /** Streams a range of addresses in buffers of `bufferSize`. Each buffer is overwritten by the next. */
  *buffers(start: number, end: number, bufferSize: number): Generator<Buffer> {
    const store = Buffer.allocUnsafe(Math.min(bufferSize, end - start));
    for (let address = start; address < end; address += store.length) {
      const piece = store.subarray(0, Math.min(store.length, end - address));
      this.read(piece, address);
      yield piece;
    }
  }

  read(target: Uint8Array, address: number): void {
    let filled = 0;
    for (let index = bisect(this.ends.length, (at) => this.ends[at] <= address); filled < target.length; index++) {
      const chunk = this.chunks[index];
      const from = address + filled - (this.ends[index] - chunk.length);
      const length = Math.min(chunk.length - from, target.length - filled);
      if ('descriptor' in chunk) readFully(chunk.descriptor, target.subarray(filled, filled + length), from);
      else target.set(chunk.subarray(from, from + length), filled);
      filled += length;
    }
  }
}

/** Returns the content after the splices, and the ranges that they kept. New bytes are appended to `added`. */
export function applySplices(
  before: PieceTree,
  splices: Splice[],
  added: AddedBytes,
): { pieces: PieceTree; kept: KeptRange[] } {
  const builder = new PiecesBuilder();
  const kept: KeptRange[] = [];
  const newBytes: Uint8Array[] = [];
  let address = added.nextAddress;
  const keep = ({ start, end }: Range): void => {
    if (end < start) throw new RangeError('The splices of an edit overlap.');
    if (end > start) kept.push({ from: start, to: builder.size, length: end - start });
    builder.addFrom(before, start, end);
  };
  let offset = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    keep({ start: offset, end: splice.start });
    for (const part of splice.parts) {
      if (typeof part === 'string' || part instanceof Uint8Array) {
        const bytes = typeof part === 'string' ? Buffer.from(part) : part;
        newBytes.push(bytes);
        builder.add({ start: address, end: address + bytes.length });
        address += bytes.length;
      } else {
        keep(part);
      }
    }
    offset = splice.end;
  }
  keep({ start: offset, end: sizeOf(before) });
  if (address > added.nextAddress) added.append(newBytes);
  return { pieces: builder.build(), kept };
}

/** Reads the content that a piece tree describes, from the base and the added bytes. */
export function piecesSource(pieces: PieceTree, base: Source, added: AddedBytes): Source {
  return {
    size: sizeOf(pieces),
    read(target, position) {
      let filled = 0;
      for (const { start, end } of runsOf(pieces, position, position + target.length)) {
        const part = target.subarray(filled, filled + end - start);
        filled += part.length;
        if (start >= FIRST_ADDED_ADDRESS) added.read(part, start);
        else base.read(part, start);
      }
      return filled;
    },
  };
}

export function splicePartLength(part: SplicePart): number {
  return typeof part === 'string'
    ? Buffer.byteLength(part)
    : part instanceof Uint8Array
      ? part.length
      : part.end - part.start;
}

/** How many bytes longer a splice makes the content. */
export function growthOf({ start, end, parts }: Splice): number {
  return parts.reduce((total: number, part) => total + splicePartLength(part), start - end);
}
