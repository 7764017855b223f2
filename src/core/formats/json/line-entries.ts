import { WHOLE_LINE_BYTES } from '../../basics/limits';
import { type Bytes, END } from '../../bytes/bytes';
import { Char, isOpener } from './characters';
import type { ProblemCode } from './problem-codes';
import { skipBlank } from './fillers';
import { indentBefore } from './line-breaks';
import { findRecord } from './record-start';
import { UNCLOSED, findValueEnd, trimmedEnd } from './lookahead';
import { recordAfterFragment } from './torn-line';

/**
 * What begins at an offset in a file of lines: a record, perhaps after a prefix, or text. Text has a `code` if it is
 * part of a damaged record.
 */
export type LineEntry = { type: 'record'; valueStart: number } | { type: 'text'; end: number; code?: ProblemCode };

/** Matches the end of a line of pretty-printed JSON that an array's entry may follow. */
const BEFORE_ARRAY_ENTRY = /(?:\[|(?:[\]}"\d]|true|false|null),)$/;
/** Matches the prefix of a line that continues a larger record: a member's key, or the marks of a CRI log. */
const PART_OF_RECORD = /": ?|^\S+ std(out|err) (P|F [^{])/;
const CRI_PART = /^\S+ std(out|err) [PF] /;
/** How Node prints a property of an error or an object, up to the start of its value. */
const INSPECTED_PROPERTY = /^[\w$'-]+: (?:[[{][ \]}]|'[[{].)$/;
/** The most lines from other programs that may come between two lines of one pretty-printed value. */
const MAX_INTERLEAVED_LINES = 4;
const MAX_WRITER_NAME_BYTES = 64;

/**
 * Decides for the scanner whether each entry of a file of lines is a record or text.
 *
 * JSON that is pretty-printed with a prefix on every line is text, and so are its inner values, although they look like
 * records. After `web | "ids": [`, the line `web |   {"id": 1},` is an inner value. To recognize inner values, the
 * finder remembers the line before them.
 */
export class EntryFinder {
  /**
   * The latest line of text that an array's entry may follow: its first word, the number of entries since, and where
   * the run of lines of this kind began.
   */
  private openArray: { writer: string; entriesSince: number; runStart: number } | undefined;

  constructor(private readonly bytes: Bytes) {}

  /** Whether classifying the next entry depends on earlier entries. If so, no block may begin there. */
  get needsContext(): boolean {
    return this.openArray !== undefined;
  }

  /** Classifies the entry at `start`. Entries must be passed in file order. */
  entryAt(start: number): LineEntry {
    const { bytes } = this;
    const found = findRecord(bytes, start);
    const recordAt = recordAfterFragment(bytes, start);
    const isRecord = found !== undefined && !this.isInnerValue(start, found);
    if (recordAt !== undefined || isRecord) this.countInterleavedEntry();
    if (recordAt !== undefined) return { type: 'text', end: recordAt, code: 'fragment' };
    if (isRecord) return { type: 'record', valueStart: found };
    const lineEnd = bytes.find(Char.LineFeed, start);
    this.trackTextLine(start, trimmedEnd(bytes, start, lineEnd));
    const end = bytes.at(lineEnd - 1) === Char.Return ? lineEnd - 1 : lineEnd;
    if (!this.hasCutRecord(start, end))
      return { type: 'text', end, code: this.isTail(start, end) ? 'tail' : undefined };
    return { type: 'text', end, code: bytes.at(lineEnd) === END ? 'cut-off' : 'line-ends' };
  }

  /** Whether a line of text is a prefix followed by an object that is never closed. */
  private hasCutRecord(start: number, end: number): boolean {
    const { bytes } = this;
    const opener = bytes.find(Char.OpenObject, start, end);
    if (opener === end || !/^\{ ?"/.test(bytes.text(opener, opener + 3))) return false;
    const isPart = PART_OF_RECORD.test(bytes.text(Math.max(start, opener - WHOLE_LINE_BYTES), opener));
    return !isPart && findValueEnd(bytes, opener, end + 1) === UNCLOSED;
  }

  /** Whether a line of text is the end of a compact object whose start is lost, as where a log was cut by bytes. */
  private isTail(start: number, end: number): boolean {
    if (this.bytes.at(end - 1) !== Char.CloseObject || end - start > WHOLE_LINE_BYTES) return false;
    const line = this.bytes.text(start, end);
    const closesMore = line.split('}').length > line.split('{').length;
    return closesMore && /":[^ ]/.test(line) && !CRI_PART.test(line);
  }

  /** Whether what looks like a record is really a value inside pretty-printed output. */
  private isInnerValue(start: number, valueStart: number): boolean {
    const { bytes, openArray } = this;
    const hasPrefix = skipBlank(bytes, start) < valueStart;
    if (!openArray && !hasPrefix) return false;
    if (indentBefore(bytes, start) > 1 && INSPECTED_PROPERTY.test(bytes.text(start, valueStart + 2))) return true;
    const isIndented = hasPrefix
      ? /( {2}|\t)$/.test(bytes.text(Math.max(start, valueStart - 2), valueStart))
      : indentBefore(bytes, start) > 0;
    if (!isIndented) return false;
    if (openArray && (openArray.entriesSince === 0 || openArray.writer === this.writerAt(start))) return true;
    const end =
      hasPrefix && isOpener(bytes.at(valueStart)) ? findValueEnd(bytes, valueStart, start + WHOLE_LINE_BYTES) : -1;
    return end >= 0 && bytes.at(end) === Char.Comma;
  }

  /** Updates `openArray` for a line of text. */
  private trackTextLine(start: number, end: number): void {
    const runStart = this.openArray?.runStart ?? start;
    const writer = (): string => this.writerAt(start);
    const opens = BEFORE_ARRAY_ENTRY.test(this.bytes.text(Math.max(start, end - 6), end));
    if (opens && end - runStart < WHOLE_LINE_BYTES) this.openArray = { writer: writer(), entriesSince: 0, runStart };
    else if (this.openArray?.writer === (this.openArray && writer())) this.openArray = undefined;
    else this.countInterleavedEntry();
  }

  private countInterleavedEntry(): void {
    if (this.openArray && ++this.openArray.entriesSince > MAX_INTERLEAVED_LINES) this.openArray = undefined;
  }

  /** A line's first word, which in the output of `docker compose` or `kubectl` names the program that wrote it. */
  private writerAt(start: number): string {
    return this.bytes.text(start, start + MAX_WRITER_NAME_BYTES).split(/\s/, 1)[0];
  }
}
