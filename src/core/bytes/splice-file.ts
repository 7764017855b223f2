import * as fs from 'node:fs';
import { readFully } from './open-file';
import type { Output } from './output';
import { splicePartLength, type Splice } from './splices';

/**
 * Writes and reads the temporary file that holds the splices of a large edit, in content order. Each splice is its
 * start and end (doubles), the length of its new bytes (uint32), and those bytes.
 */

const SPLICE_HEADER_BYTES = 20;
const BUFFER_BYTES = 2 ** 20;

/** Appends a splice to the file. Its parts must be text or bytes, not ranges of the content. */
export function writeSplice(output: Output, { start, end, parts }: Splice): void {
  const target = output.roomFor(SPLICE_HEADER_BYTES) as Buffer;
  let length = 0;
  for (const part of parts) length += splicePartLength(part);
  output.length = target.writeUInt32LE(length, target.writeDoubleLE(end, target.writeDoubleLE(start, output.length)));
  for (const part of parts) {
    if (typeof part === 'string') output.text(part);
    else if (part instanceof Uint8Array) output.bytes(part);
    else throw new RangeError('A splice in a file must have its own bytes.');
  }
}

const NO_BYTES = Buffer.alloc(0);

/**
 * A cursor over a file of splices, with a few extra splices from memory merged in. Removals may overlap, and are
 * trimmed to fit.
 */
export class SpliceReader {
  start = 0;
  end = 0;
  /** The new bytes of the current splice, valid until the next call of `next`. */
  bytes: Buffer = NO_BYTES;
  private buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private at = 0;
  private filled = 0;
  private position = 0;
  private readonly size: number;
  /** The extra splices that are still to come, in reverse order. */
  private readonly extras: Splice[];

  constructor(
    private readonly descriptor: number,
    extras: readonly Splice[],
  ) {
    this.size = fs.fstatSync(descriptor).size;
    this.extras = extras.toSorted((a, b) => b.start - a.start);
  }

  /** Moves to the next splice. False if there is none. */
  next(): boolean {
    const previousEnd = this.end;
    const hasFileSplice = this.load(SPLICE_HEADER_BYTES);
    const extra = this.extras.at(-1);
    if (extra && (!hasFileSplice || extra.start < this.buffer.readDoubleLE(this.at))) {
      this.extras.pop();
      [this.start, this.end, this.bytes] = [extra.start, extra.end, Buffer.concat(extra.parts as Uint8Array[])];
    } else if (hasFileSplice) {
      const length = this.buffer.readUInt32LE(this.at + 16);
      this.load(SPLICE_HEADER_BYTES + length);
      this.start = this.buffer.readDoubleLE(this.at);
      this.end = this.buffer.readDoubleLE(this.at + 8);
      this.at += SPLICE_HEADER_BYTES + length;
      this.bytes = length === 0 ? NO_BYTES : this.buffer.subarray(this.at - length, this.at);
    } else return false;
    if (this.start >= previousEnd) return true;
    if (this.bytes.length > 0 || this.end < previousEnd) throw new RangeError('The splices of an edit overlap.');
    this.start = previousEnd;
    return true;
  }

  /** Buffers at least `length` bytes from `at` on. False at the end of the file. */
  private load(length: number): boolean {
    if (this.filled - this.at >= length) return true;
    if (this.position === this.size) return false;
    const old = this.buffer;
    if (length > old.length) this.buffer = Buffer.allocUnsafe(length);
    const kept = old.copy(this.buffer, 0, this.at, this.filled);
    const read = readFully(this.descriptor, this.buffer.subarray(kept), this.position);
    [this.at, this.filled, this.position] = [0, kept + read, this.position + read];
    return true;
  }
}
