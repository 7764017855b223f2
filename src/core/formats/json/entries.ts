import { WHOLE_LINE_BYTES } from '../../basics/limits';
import { type Bytes, END } from '../../bytes/bytes';
import { Char, isOpener } from './characters';
import type { Fault } from './faults';
import { skipBlank } from './fillers';
import { indentBefore } from './line-breaks';
import { findRecord } from './record-start';
import { OPEN, skim, trimmedEnd } from './skim';
import { recordAfterFragment } from './torn-line';

/** What begins at a place in a file of lines: a record, perhaps after a prefix, or text, which may be a record's fragment. */
export type Entry = { type: 'record'; valueStart: number } | { type: 'text'; end: number; fault?: Fault };

/** The end of a line of printed JSON that an entry of an array may follow. */
const BEFORE_ARRAY_ENTRY = /(?:\[|(?:[\]}"\d]|true|false|null),)$/;
/** A prefix that shows its line to be a part of a larger record: by a member's key, or by the marks of a CRI log. */
const PART_OF_RECORD = /": ?|^\S+ std(out|err) (P|F [^{])/;
const CRI_PART = /^\S+ std(out|err) [PF] /;
/** How Node prints a property of an error or an object, up to the start of its value. */
const INSPECTED_PROPERTY = /^[\w$'-]+: (?:[[{][ \]}]|'[[{].)$/;
/** So many lines of other programs may come between two lines of one printed value. */
const INTERLEAVED_LINES = 4;
const LONGEST_SOURCE = 64;

/**
 * Tells the entries of a file of lines apart. JSON that is printed with a prefix on every line is text, and so are its
 * inner values, which look like records. They are known by the line before them, which this remembers.
 */
export class EntryFinder {
  /** The latest line of text that an array's entry may follow: its first word, and the number of entries since. */
  private opening: { source: string; since: number; runStart: number } | undefined;

  constructor(private readonly bytes: Bytes) {}

  /** Whether the next entry depends on the earlier ones, so that no block may begin with it. */
  get needsContext(): boolean {
    return this.opening !== undefined;
  }

  entryAt(start: number): Entry {
    const { bytes } = this;
    const found = findRecord(bytes, start);
    const wholeAt = recordAfterFragment(bytes, start);
    const isRecord = found !== undefined && !this.isInnerValue(start, found);
    if (wholeAt !== undefined || isRecord) this.passEntry();
    if (wholeAt !== undefined) return { type: 'text', end: wholeAt, fault: 'fragment' };
    if (isRecord) return { type: 'record', valueStart: found };
    const lineEnd = bytes.find(Char.LineFeed, start);
    this.noteText(start, trimmedEnd(bytes, start, lineEnd));
    const end = bytes.at(lineEnd - 1) === Char.Return ? lineEnd - 1 : lineEnd;
    if (!this.hasCutRecord(start, end))
      return { type: 'text', end, fault: this.isTail(start, end) ? 'tail' : undefined };
    return { type: 'text', end, fault: bytes.at(lineEnd) === END ? 'cut-off' : 'line-ends' };
  }

  /** Whether a line of text is a prefix and the start of an object that it leaves open. */
  private hasCutRecord(start: number, end: number): boolean {
    const { bytes } = this;
    const opener = bytes.find(Char.OpenObject, start, end);
    if (opener === end || !/^\{ ?"/.test(bytes.text(opener, opener + 3))) return false;
    const isPart = PART_OF_RECORD.test(bytes.text(Math.max(start, opener - WHOLE_LINE_BYTES), opener));
    return !isPart && skim(bytes, opener, end + 1) === OPEN;
  }

  /** Whether a line of text is the end of a compact object whose start is lost, as where a log was cut by bytes. */
  private isTail(start: number, end: number): boolean {
    if (this.bytes.at(end - 1) !== Char.CloseObject || end - start > WHOLE_LINE_BYTES) return false;
    const line = this.bytes.text(start, end);
    const closesMore = line.split('}').length > line.split('{').length;
    return closesMore && /":[^ ]/.test(line) && !CRI_PART.test(line);
  }

  private isInnerValue(start: number, valueStart: number): boolean {
    const { bytes, opening } = this;
    const hasPrefix = skipBlank(bytes, start) < valueStart;
    if (!opening && !hasPrefix) return false;
    if (indentBefore(bytes, start) > 1 && INSPECTED_PROPERTY.test(bytes.text(start, valueStart + 2))) return true;
    const isIndented = hasPrefix
      ? /( {2}|\t)$/.test(bytes.text(Math.max(start, valueStart - 2), valueStart))
      : indentBefore(bytes, start) > 0;
    if (!isIndented) return false;
    if (opening && (opening.since === 0 || opening.source === this.sourceAt(start))) return true;
    const end = hasPrefix && isOpener(bytes.at(valueStart)) ? skim(bytes, valueStart, start + WHOLE_LINE_BYTES) : -1;
    return end >= 0 && bytes.at(end) === Char.Comma;
  }

  private noteText(start: number, end: number): void {
    const runStart = this.opening?.runStart ?? start;
    const source = (): string => this.sourceAt(start);
    const opens = BEFORE_ARRAY_ENTRY.test(this.bytes.text(Math.max(start, end - 6), end));
    if (opens && end - runStart < WHOLE_LINE_BYTES) this.opening = { source: source(), since: 0, runStart };
    else if (this.opening?.source === (this.opening && source())) this.opening = undefined;
    else this.passEntry();
  }

  private passEntry(): void {
    if (this.opening && ++this.opening.since > INTERLEAVED_LINES) this.opening = undefined;
  }

  /** A line's first word, which in the output of `docker compose` or `kubectl` names the program that wrote it. */
  private sourceAt(start: number): string {
    return this.bytes.text(start, start + LONGEST_SOURCE).split(/\s/, 1)[0];
  }
}
