import * as fs from 'node:fs';
import { checkTextSize } from '../basics/limits';
import type { Bytes } from './bytes';
import type { Range } from './source';

/** Buffered writing of text and bytes, to a file or into a string. Exports and saves write through `Output`. */

const BUFFER_BYTES = 2 ** 18;
/** Below this length a loop is quicker than a call into the runtime. */
const SHORT_LENGTH = 48;
/** Indentation stops growing here, so that output stays proportional to input however deep it nests. */
const MAX_INDENT_LEVELS = 100;

/** Text that is written many times, encoded once as 32-bit words so that it can be copied four bytes at a time. */
export interface Phrase {
  words: Int32Array;
  bytes: Uint8Array;
}

export function phraseOf(text: string): Phrase {
  const length = Buffer.byteLength(text);
  const padded = Buffer.alloc(Math.ceil(length / 4) * 4);
  padded.write(text);
  const words = Int32Array.from({ length: padded.length / 4 }, (_, index) => padded.readInt32LE(index * 4));
  return { words, bytes: padded.subarray(0, length) };
}

/** A write buffer that passes its bytes to `drain` when it is full or flushed. */
export class Output {
  private readonly buffer: Buffer;
  private readonly view: DataView;
  /** How much of the buffer is filled. */
  length = 0;

  /** `drain` must not keep the bytes that it is given. */
  constructor(
    private readonly drain: (bytes: Uint8Array) => void,
    readonly capacity = BUFFER_BYTES,
  ) {
    this.buffer = Buffer.allocUnsafe(capacity);
    this.view = new DataView(this.buffer.buffer, this.buffer.byteOffset, capacity);
  }

  text(text: string): void {
    const { buffer } = this;
    if (this.length + text.length * 3 > buffer.length) {
      this.flush();
      if (text.length * 3 > buffer.length) return this.drain(Buffer.from(text));
    }
    let index = 0;
    if (text.length < SHORT_LENGTH) {
      let { length } = this;
      for (let unit; index < text.length && (unit = text.charCodeAt(index)) < 0x80; index++) buffer[length++] = unit;
      this.length = length;
    }
    if (index < text.length) this.length += buffer.write(text.slice(index), this.length);
  }

  bytes(source: Uint8Array, start = 0, end = source.length): void {
    const { buffer } = this;
    if (this.length + end - start > buffer.length) {
      this.flush();
      if (end - start > buffer.length) return this.drain(source.subarray(start, end));
    }
    if (end - start < SHORT_LENGTH * 2) {
      for (let from = start, to = this.length; from < end;) buffer[to++] = source[from++];
    } else {
      buffer.set(source.subarray(start, end), this.length);
    }
    this.length += end - start;
  }

  /** Copies a short range four bytes at a time. `source` must have three bytes to spare after `end`. */
  words(source: DataView, start: number, end: number): void {
    if (!this.roomFor(end - start + 3)) return this.bytes(new Uint8Array(source.buffer, source.byteOffset), start, end);
    const { view } = this;
    for (let from = start, to = this.length; from < end; from += 4, to += 4)
      view.setInt32(to, source.getInt32(from, true), true);
    this.length += end - start;
  }

  phrase({ words, bytes }: Phrase): void {
    const { view, length } = this;
    if (length + words.length * 4 > this.capacity) return this.bytes(bytes);
    for (let index = 0; index < words.length; index++) view.setInt32(length + index * 4, words[index], true);
    this.length = length + bytes.length;
  }

  /**
   * Makes room for `count` bytes and returns the buffer. The caller writes at `length` and then advances `length`.
   * Undefined if the whole buffer is too small.
   */
  roomFor(count: number): Buffer | undefined {
    if (this.length + count > this.buffer.length) this.flush();
    return count <= this.buffer.length ? this.buffer : undefined;
  }

  /** Starts a line, indented by two spaces for each level. */
  line(level: number): void {
    const { buffer } = this;
    const width = Math.min(level, MAX_INDENT_LEVELS) * 2;
    if (this.length + width >= buffer.length) this.flush();
    let { length } = this;
    buffer[length++] = 0x0a;
    for (const end = length + width; length < end;) buffer[length++] = 0x20;
    this.length = length;
  }

  encoded(bytes: Bytes, { start, end }: Range, encoding: 'base64' | 'hex'): void {
    // Pieces of a multiple of three bytes have no Base64 padding between them.
    for (const piece of bytes.buffers(start, end, 3 * 2 ** 14)) this.text(piece.toString(encoding));
  }

  flush(): void {
    if (this.length > 0) this.drain(this.buffer.subarray(0, this.length));
    this.length = 0;
  }
}

export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += fs.writeSync(descriptor, bytes, written);
}

export function writeFullyAt(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let written = 0; written < bytes.length;)
    written += fs.writeSync(descriptor, bytes, written, bytes.length - written, position + written);
}

export function writeToFile<Result>(descriptor: number, write: (output: Output) => Result): Result {
  const output = new Output((bytes) => writeFully(descriptor, bytes));
  const result = write(output);
  output.flush();
  return result;
}

export function writeToString(write: (output: Output) => void): string {
  const pieces: Buffer[] = [];
  let total = 0;
  const output = new Output((bytes) => {
    total += bytes.length;
    checkTextSize(total);
    pieces.push(Buffer.from(bytes));
  }, 2 ** 11);
  write(output);
  output.flush();
  return Buffer.concat(pieces).toString();
}
