import type { Source } from '../../../bytes/source';
import { SENTINEL } from './scan-json';

/** The largest value that is read as bytes. A larger container is read through the tree, a child at a time. */
export const MAX_RAW_BYTES = 2 ** 18;

const WINDOW_BYTES = 2 * MAX_RAW_BYTES;
const WINDOW_COUNT = 4;
const MIN_READ_BYTES = 512;
/** A read that begins this close after a window's end goes on from it. */
const MAX_SKIP_BYTES = 2 ** 14;

export interface ByteWindow {
  bytes: Buffer;
  view: DataView;
  /** The document's offsets of `bytes[0]`, and of the sentinel after the bytes that were read. */
  start: number;
  end: number;
}

/** It has room for the sentinel, and for reading a whole word at its last byte. */
function emptyWindow(capacity: number): ByteWindow {
  const bytes = Buffer.alloc(capacity + 4);
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), start: 0, end: -1 };
}

/**
 * A few buffers over a document's bytes. Reading onwards takes ever larger pieces, and a jump takes only what is asked for,
 * so that going through sorted records does not read a whole page for each.
 */
export class Windows {
  private readonly all: ByteWindow[] = [];
  private current: ByteWindow = emptyWindow(0);
  private supplied: ByteWindow | undefined;
  private nextToReuse = 0;

  constructor(private readonly source: Source) {}

  /** A window that holds a range of up to `MAX_RAW_BYTES`. Any later call may overwrite it. */
  over(start: number, end: number): ByteWindow {
    const { current } = this;
    return start >= current.start && end <= current.end ? current : (this.current = this.find(start, end));
  }

  /** Makes the current window one with bytes that the caller has read before, which belong at `start`. */
  supply(start: number, bytes: Buffer, from: number, to: number): void {
    const window = (this.current = this.supplied ??= emptyWindow(MAX_RAW_BYTES));
    const length = bytes.copy(window.bytes, 0, from, to);
    window.bytes[length] = window.bytes[length + 1] = SENTINEL.charCodeAt(0);
    window.start = start;
    window.end = start + length;
  }

  private find(start: number, end: number): ByteWindow {
    const { all } = this;
    const holding = all.find((each) => start >= each.start && end <= each.end);
    if (holding) return holding;
    const continued = all.find((each) => start >= each.start && start <= each.end + MAX_SKIP_BYTES);
    const length = Math.min(
      WINDOW_BYTES,
      Math.max(end - start, continued ? 4 * (continued.end - continued.start) : MIN_READ_BYTES),
    );
    const window = continued ?? (all[this.nextToReuse++ % WINDOW_COUNT] ??= emptyWindow(WINDOW_BYTES));
    // The read may overwrite the window and then fail.
    window.end = -1;
    const read = this.source.read(window.bytes.subarray(0, length), start);
    window.bytes[read] = window.bytes[read + 1] = SENTINEL.charCodeAt(0);
    window.start = start;
    window.end = start + read;
    return window;
  }
}
