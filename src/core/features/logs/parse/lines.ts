import { isUtf8 } from 'node:buffer';
import type { Range } from '../../../bytes/source';
import { codePages } from '../../../bytes/text/encodings';
import { Byte } from './characters';
import { unwrap, type Unwrapped } from './wrappers';

/** The lines that a parser has looked at and not yet passed, with their wrappers taken off. */

export interface Line extends Range, Unwrapped {
  /** It belongs to an entry that begins on an earlier line. */
  isTaken: boolean;
}

/** What a program wrote as one line, which a container runtime may have cut into several. */
export interface WholeLine {
  text: string;
  lines: Line[];
  /** The index of the last of them. */
  last: number;
}

/** A stream's next line is looked for behind at most this many lines of other streams. */
const MAX_GAP = 100;

export class Lines {
  /** Set whenever a line is asked for that lies beyond the bytes, or that they hold only in part. */
  hasRunOut = false;
  hasUsedFallback = false;
  /** Where the first line that has not been passed begins. That line has the index 0. */
  start = 0;
  private lines: Line[] = [];
  private passed = 0;

  /** `bytes` has a line feed at `length`. `fallbackEncoding` is absent if all of them are valid UTF-8. */
  constructor(
    private readonly bytes: Buffer,
    private readonly length: number,
    private readonly fallbackEncoding: string | undefined,
  ) {}

  at(index: number): Line | undefined {
    const { lines } = this;
    while (lines.length <= this.passed + index) {
      const start = lines.length > this.passed ? lines[lines.length - 1].end : this.start;
      if (start === this.length) break;
      lines.push(this.read(start));
    }
    const line = lines.at(this.passed + index);
    if (!line || (line.end === this.length && this.bytes[line.end - 1] !== Byte.LineFeed)) this.hasRunOut = true;
    return line;
  }

  /** Passes the first line, which ends at `end`. */
  pass(end: number): void {
    this.start = end;
    if (this.lines.length === 0) return;
    if (++this.passed * 2 < this.lines.length) return;
    this.lines = this.lines.slice(this.passed);
    this.passed = 0;
  }

  /** The line at an index, joined with those that go on with it. */
  whole(index: number): WholeLine {
    let line = this.at(index) as Line;
    const whole = { text: line.text, lines: [line], last: index };
    for (let next; line.isPartial && (next = this.nextInStream(whole.last)) !== undefined;) {
      line = this.at(next) as Line;
      whole.text += line.text;
      whole.lines.push(line);
      whole.last = next;
    }
    return whole;
  }

  /** The whole line that the same program wrote next. */
  after({ last }: WholeLine): WholeLine | undefined {
    const next = this.nextInStream(last);
    return next === undefined ? undefined : this.whole(next);
  }

  private nextInStream(index: number): number | undefined {
    const { stream } = this.at(index) as Line;
    for (let next = index + 1; next <= index + (stream === '' ? 1 : MAX_GAP); next++) {
      const line = this.at(next);
      if (!line) return undefined;
      if (line.stream === stream) return next;
    }
    return undefined;
  }

  private read(start: number): Line {
    const { bytes, fallbackEncoding } = this;
    const feed = bytes.indexOf(Byte.LineFeed, start);
    let from = start;
    // A file that was truncated under its writer begins with zeros.
    while (bytes[from] === 0) from++;
    let text = bytes.toString('utf8', from, feed);
    if (fallbackEncoding && isInCodePage(text, bytes.subarray(from, feed))) {
      text = codePages().decode(bytes.subarray(from, feed), fallbackEncoding);
      this.hasUsedFallback = true;
    }
    const inner = unwrap(text.slice(text.startsWith('\ufeff') ? 1 : 0, text.endsWith('\r') ? -1 : undefined));
    const { stream, source, time, isPartial, labels } = inner;
    const end = Math.min(feed + 1, this.length);
    return { start, end, text: inner.text, stream, source, time, isPartial, labels, isTaken: false };
  }
}

/** A line with some valid characters beyond ASCII, or with just its last one cut off, is damaged UTF-8 instead. */
function isInCodePage(text: string, bytes: Buffer): boolean {
  if (isUtf8(bytes) || /[\x80-\ufffc]/.test(text)) return false;
  return text.indexOf('\ufffd') < text.length - 1 || bytes[bytes.length - 1] >= 0xe0;
}
