import * as fs from 'node:fs';
import { readFully } from './open-file';
import type { Output } from './output';
import { lengthOf, type Splice } from './pieces';

/**
 * Any number of splices in a temporary file, in the order of the content. Each is its start, its end, the length of its new
 * bytes, and those bytes.
 */

const HEAD_BYTES = 20;
const BUFFER_BYTES = 2 ** 20;

/** None of its parts may be a range of the content. */
export function writeSplice(output: Output, { start, end, parts }: Splice): void {
  const target = output.roomFor(HEAD_BYTES) as Buffer;
  let length = 0;
  for (const part of parts) length += lengthOf(part);
  output.length = target.writeUInt32LE(length, target.writeDoubleLE(end, target.writeDoubleLE(start, output.length)));
  for (const part of parts) {
    if (typeof part === 'string') output.text(part);
    else if (part instanceof Uint8Array) output.bytes(part);
    else throw new RangeError('A splice in a file must have its own bytes.');
  }
}

const NO_BYTES = Buffer.alloc(0);

/** Goes through a file of splices, with a few more merged in. Removals may overlap, and are cut to fit. */
export class SpliceReader {
  start = 0;
  end = 0;
  /** They hold until the next splice is read. */
  bytes: Buffer = NO_BYTES;
  private buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private at = 0;
  private filled = 0;
  private position = 0;
  private readonly size: number;
  /** The earliest is the last. */
  private readonly others: Splice[];

  constructor(
    private readonly descriptor: number,
    others: readonly Splice[],
  ) {
    this.size = fs.fstatSync(descriptor).size;
    this.others = others.toSorted((a, b) => b.start - a.start);
  }

  /** False after the last. */
  next(): boolean {
    const passed = this.end;
    const hasOwn = this.load(HEAD_BYTES);
    const other = this.others.at(-1);
    if (other && (!hasOwn || other.start < this.buffer.readDoubleLE(this.at))) {
      this.others.pop();
      [this.start, this.end, this.bytes] = [other.start, other.end, Buffer.concat(other.parts as Uint8Array[])];
    } else if (hasOwn) {
      const length = this.buffer.readUInt32LE(this.at + 16);
      this.load(HEAD_BYTES + length);
      this.start = this.buffer.readDoubleLE(this.at);
      this.end = this.buffer.readDoubleLE(this.at + 8);
      this.at += HEAD_BYTES + length;
      this.bytes = length === 0 ? NO_BYTES : this.buffer.subarray(this.at - length, this.at);
    } else return false;
    if (this.start >= passed) return true;
    if (this.bytes.length > 0 || this.end < passed) throw new RangeError('The splices of an edit overlap.');
    this.start = passed;
    return true;
  }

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
