import { isUtf8 } from 'node:buffer';
import { MAX_TRACE_LINES } from '../../../basics/limits';
import { Byte } from './characters';
import { type ChunkRequest, Column, type ParsedChunk, type ParseOptions, type Place } from './chunk';
import { canFollowInJson, continues, depthChangeOf } from './continuation';
import { DraftMaker, RECORD_START } from './drafts';
import { EntryWriter } from './entry-writer';
import { type Line, Lines, type WholeLine } from './lines';
import { PlainTextReader } from './plain-text';
import { RecordReader } from './record-reader';
import { INVALID } from './record-scanner';
import { Assumed } from './times';

const DOCKER_START = [...Buffer.from('{"log":"')];
/** A trace goes on behind at most this many blank lines. */
const MAX_BLANK_LINES = 3;

/** The state of parsing one chunk. Offsets are those in its bytes. */
interface Pass {
  request: ChunkRequest;
  bytes: Buffer;
  view: DataView;
  lines: Lines;
  lineNumber: number;
  /** The end of the last line that an entry has taken. */
  reach: number;
  rowCount: number;
  assumed: Assumed;
}

/**
 * Turns chunks of a log into entries. It keeps nothing from one line to the next: an entry looks ahead and takes the lines
 * that continue it. So chunks can be parsed in any order and on any thread.
 */
export class LogParser {
  private readonly reader: RecordReader;
  private readonly drafts: DraftMaker;
  private readonly text = new PlainTextReader();
  private readonly writer = new EntryWriter();
  private rows = new Float64Array(2 ** 10 * Column.Count);

  constructor(private readonly options: ParseOptions) {
    this.reader = new RecordReader(options.members);
    this.drafts = new DraftMaker(this.reader);
  }

  parse(request: ChunkRequest): ParsedChunk {
    const { input, length, from, isLast } = request;
    const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
    bytes[length] = Byte.LineFeed;
    const isValid = isUtf8(bytes.subarray(0, isLast ? length : bytes.lastIndexOf(Byte.LineFeed, length - 1) + 1));
    const lines = new Lines(bytes, length, isValid ? undefined : this.options.fallbackEncoding);
    const view = new DataView(input.buffer, input.byteOffset, input.length);
    const pass: Pass = {
      request,
      bytes,
      view,
      lines,
      lineNumber: from.line,
      reach: 0,
      rowCount: 0,
      assumed: Assumed.Nothing,
    };
    this.reader.writtenAt = request.writtenAt;
    this.writer.begin(request.output, request.file);
    const until = request.until - from.offset;
    // The last clean offset before any entry that may go on behind the bytes, and the rows before it.
    let [settled, settledLine, settledRows] = [0, from.line, 0];
    for (;;) {
      const isClean = lines.start >= pass.reach;
      if (!lines.hasRunOut && isClean) {
        settled = lines.start;
        settledLine = pass.lineNumber;
        settledRows = pass.rowCount;
      }
      if (lines.start === length || (isClean && lines.start >= until) || (lines.hasRunOut && !isLast)) break;
      const isQuick = isClean && (this.parsePlainRecord(pass, isValid) || (isValid && this.parsePlainText(pass)));
      if (!isQuick) this.parseLine(pass);
      pass.lineNumber++;
    }
    const next: Place = { offset: from.offset + settled, line: settledLine };
    const rows = this.rows.slice(0, (isLast ? pass.rowCount : settledRows) * Column.Count);
    return { output: this.writer.finish(), rows, next, assumed: pass.assumed, hasUsedFallback: lines.hasUsedFallback };
  }

  /** The quick twin of `parseLine`, for a line that is one record and is followed by another. */
  private parsePlainRecord(pass: Pass, isValid: boolean): boolean {
    const { bytes, lines } = pass;
    const { reader } = this;
    const { start } = lines;
    // A batch of OpenTelemetry begins with `{"resourceL`.
    if (bytes[start] !== Byte.OpenCurly || (bytes[start + 2] === 0x72 && bytes[start + 10] === 0x4c)) return false;
    if (DOCKER_START.every((byte, index) => byte === bytes[start + index])) return false;
    const end = reader.read(bytes, start);
    if (end === INVALID || !reader.isPlain) return false;
    const feed = bytes[end] === Byte.CarriageReturn ? end + 1 : end;
    if (feed >= pass.request.length || bytes[feed] !== Byte.LineFeed || bytes[feed + 1] !== Byte.OpenCurly)
      return false;
    if (!isValid && !isUtf8(bytes.subarray(start, end))) return false;
    this.writer.writeRecord(reader, pass.view, start, end, pass.lineNumber);
    pass.assumed |= reader.assumed;
    this.addRow(pass, reader.time, start, feed + 1);
    lines.pass(feed + 1);
    return true;
  }

  /** The quick twin of `parseLine` for the commonest line of text. */
  private parsePlainText(pass: Pass): boolean {
    const { text } = this;
    const { start } = pass.lines;
    const end = pass.request.isArray ? INVALID : text.read(pass.bytes, start, pass.request.length);
    if (end === INVALID) return false;
    this.writer.writeText(text, pass.view, pass.lineNumber);
    pass.assumed |= text.assumed;
    this.addRow(pass, text.time, start, end);
    pass.lines.pass(end);
    return true;
  }

  private parseLine(pass: Pass): void {
    const { lines } = pass;
    const line = lines.at(0) as Line;
    const first = line.isTaken ? undefined : lines.whole(0);
    const isEmpty = pass.request.isArray ? /^[\s,[\]]*$/ : /^\s*$/;
    if (first && !isEmpty.test(first.text)) this.parseEntry(pass, first);
    lines.pass(line.end);
  }

  private parseEntry(pass: Pass, first: WholeLine): void {
    const [wrapper] = first.lines;
    const alone = this.drafts.draftsOf(first.text);
    const head = alone[0].fields === undefined ? this.withRestOfRecord(pass.lines, first) : first;
    const drafts = head === first ? alone : this.drafts.draftsOf(head.text);
    const trace = pass.request.isArray ? undefined : this.traceAfter(pass.lines, head);
    const taken = trace ? head.lines.concat(trace.lines) : head.lines;
    for (const line of taken) line.isTaken = true;
    pass.reach = Math.max(pass.reach, taken[taken.length - 1].end);
    drafts.forEach((draft, index) => {
      const isLast = index === drafts.length - 1;
      // A program's own time counts, unless it says less than its wrapper's.
      const isVague =
        Number.isNaN(draft.time) || (draft.assumed !== Assumed.Nothing && !draft.chosenRoles?.includes('time'));
      if (isVague && !Number.isNaN(wrapper.time)) {
        draft.time = wrapper.time;
        draft.assumed = Assumed.Nothing;
      }
      if (!draft.chosenRoles?.includes('source')) draft.source = wrapper.source ?? draft.source;
      draft.fields ??= wrapper.labels;
      this.writer.writeDraft(draft, isLast ? trace?.text : undefined, pass.lineNumber);
      pass.assumed |= draft.assumed;
      const own = isLast ? taken : head.lines;
      for (let from = 0, to = 1; from < own.length; to++) {
        if (to < own.length && own[to].start === own[to - 1].end) continue;
        this.addRow(pass, draft.time, own[from].start, own[to - 1].end);
        from = to;
      }
    });
  }

  /** Joins a record that is printed over several lines. If they do not make a valid one, the first line stays alone. */
  private withRestOfRecord(lines: Lines, first: WholeLine): WholeLine {
    const start = first.text.search(RECORD_START);
    const opening = start < 0 ? '' : first.text.slice(start).trimEnd();
    let depth = depthChangeOf(opening) ?? 0;
    if (depth <= 0) return first;
    const parts = [opening];
    const taken = [...first.lines];
    let last = first;
    while (depth > 0) {
      const next = lines.after(last);
      const text = next?.text.trim() ?? '';
      const change = depthChangeOf(text);
      if (!next || change === undefined || (text !== '' && !canFollowInJson(parts[parts.length - 1], text)))
        return first;
      if (text !== '') parts.push(text);
      taken.push(...next.lines);
      depth += change;
      last = next;
    }
    const json = parts.join('');
    return this.drafts.leadingRecord(json)
      ? { text: first.text.slice(0, start) + json, lines: taken, last: last.last }
      : first;
  }

  private traceAfter(lines: Lines, head: WholeLine): Omit<WholeLine, 'last'> | undefined {
    const texts: string[] = [];
    const taken: Line[] = [];
    let blanks: WholeLine[] = [];
    for (let next = lines.after(head); next && texts.length < MAX_TRACE_LINES; next = lines.after(next)) {
      const { text } = next;
      const line = next;
      if (text.trim() === '') {
        if (blanks.push(next) > MAX_BLANK_LINES) break;
        continue;
      }
      if (!continues(text, head.text, texts, () => lines.after(line)?.text) || this.drafts.isOwnEntry(text)) break;
      for (const each of [...blanks, next]) {
        if (texts.length > 0 || each === next) texts.push(each.text);
        taken.push(...each.lines);
      }
      blanks = [];
    }
    return texts.length > 0 ? { text: texts.join('\n'), lines: taken } : undefined;
  }

  private addRow(pass: Pass, time: number, start: number, end: number): void {
    const at = pass.rowCount++ * Column.Count;
    if (at === this.rows.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.rows);
      this.rows = larger;
    }
    const { rows } = this;
    const { offset } = pass.request.from;
    rows[at + Column.OutputEnd] = this.writer.length;
    rows[at + Column.Time] = time;
    rows[at + Column.Start] = offset + start;
    rows[at + Column.End] = offset + end;
  }
}
