import type { Level, Role } from '../entry';
import { readLineStart } from './line-start';
import { logfmtAsJson } from './logfmt';
import { OTLP_START, recordsOfBatch } from './open-telemetry';
import type { RecordReader } from './record-reader';
import { INVALID } from './record-scanner';
import { Assumed } from './times';

/** Makes entries of the text of one line, without its wrapper: of records, of logfmt, of text, or of text before a record. */

/** An entry that is not written yet. `fields` is JSON. */
export interface Draft {
  time: number;
  assumed: Assumed;
  level: Level | undefined;
  source: string | undefined;
  message: string | undefined;
  fields: string | undefined;
  chosenRoles?: Role[];
}

/** Where a record may begin: at a brace before a key or at the end of the line. */
export const RECORD_START = /\{\s*(?:"|$)/g;
/** So many braces of a line are tried as the start of its record. */
const MAX_TRIES = 4;
const PADDING = /^ {1,8}(?:[[\dA-Z]|\w+=)/;
const BETWEEN_RECORDS = /[\s,[\]]*/y;
/** Monolog writes an empty context as `[]`. */
const EMPTY_CONTEXT = /(?: \[\]){1,2}$/;

function textDraft(message: string): Draft {
  return { time: NaN, assumed: Assumed.Nothing, level: undefined, source: undefined, message, fields: undefined };
}

export class DraftMaker {
  private readonly scratch = Buffer.allocUnsafe(2 ** 16);

  constructor(private readonly reader: RecordReader) {}

  /** Most lines give one entry. */
  draftsOf(text: string): Draft[] {
    const only = text.startsWith('{') ? this.leadingRecord(text) : undefined;
    if (only?.fields === text && !OTLP_START.test(text)) return [only];
    const records = /^\s*\[?\s*\{/.test(text) ? this.onlyRecords(text) : undefined;
    if (records) return records;
    const pairs = logfmtAsJson(PADDING.test(text) && this.isOwnEntry(text) ? text.trimStart() : text);
    if (pairs) return [this.recordDraft(pairs)];
    const found = this.recordIn(text);
    if (!found) return [this.lineDraft(text)];
    const { start, record, followsFragment } = found;
    // A writer that died in mid-line leaves a fragment, and the next record goes on behind it.
    if (followsFragment) return [this.lineDraft(text.slice(0, start)), record];
    return [this.prefixedDraft(text.slice(0, start), record, text.slice(start + (record.fields as string).length))];
  }

  /** Whether a line that is indented, as a padded level is, is an entry in its own right all the same. */
  isOwnEntry(text: string): boolean {
    const start = PADDING.test(text) ? readLineStart(text.trimStart(), this.reader.writtenAt) : undefined;
    if (start?.level && !Number.isNaN(start.time)) return true;
    const pairs = PADDING.test(text) ? logfmtAsJson(text.trimStart()) : undefined;
    const record = pairs ? this.recordDraft(pairs) : this.recordIn(text)?.record;
    return record !== undefined && !Number.isNaN(record.time) && (record.level ?? record.message) !== undefined;
  }

  /** The record that a text begins with. */
  leadingRecord(text: string): Draft | undefined {
    return this.recordAt(this.bytesOf(text), 0, text)?.record;
  }

  /** A text and a line feed, in a buffer that the next call may overwrite. */
  private bytesOf(text: string): Buffer {
    if (text.length * 3 >= this.scratch.length) return Buffer.from(`${text}\n`);
    this.scratch[this.scratch.write(text)] = 0x0a;
    return this.scratch;
  }

  /** `text` is what the bytes hold from `start` on. */
  private recordAt(bytes: Buffer, start: number, text: string): { record: Draft; end: number } | undefined {
    const { reader } = this;
    const end = reader.read(bytes, start);
    if (end === INVALID) return undefined;
    const { time, assumed, level, chosenRoles } = reader;
    const [source, message] = [reader.textOf(reader.source), reader.textOf(reader.message)];
    const fields =
      bytes[end] === 0x0a && end - start >= text.length && !text.includes('\n')
        ? text.toWellFormed()
        : bytes.toString('utf8', start, end);
    return { record: { time, assumed, level, source, message, fields, chosenRoles }, end };
  }

  private recordDraft(json: string): Draft {
    return this.leadingRecord(json) ?? textDraft(json);
  }

  /** The records of a line that has nothing else but the punctuation of an array. */
  private onlyRecords(text: string): Draft[] | undefined {
    const bytes = Buffer.from(`${text}\n`);
    const records: Draft[] = [];
    for (let [at, offset] = [0, 0]; ;) {
      BETWEEN_RECORDS.lastIndex = at;
      const gap = BETWEEN_RECORDS.exec(text)?.[0] ?? '';
      at += gap.length;
      if (at === text.length) return records;
      const found =
        text[at] === '{' ? this.recordAt(bytes, offset + Buffer.byteLength(gap), text.slice(at)) : undefined;
      if (!found) return undefined;
      const json = found.record.fields as string;
      const batch = OTLP_START.test(json) ? recordsOfBatch(json, this.reader.scanner) : [];
      if (batch.length === 0) records.push(found.record);
      for (const { json: inner, service } of batch) {
        const record = this.recordDraft(inner);
        records.push({
          ...record,
          source: record.chosenRoles?.includes('source') ? record.source : (service ?? record.source),
        });
      }
      [at, offset] = [at + json.length, found.end];
    }
  }

  private recordIn(text: string): { start: number; record: Draft; followsFragment: boolean } | undefined {
    RECORD_START.lastIndex = 0;
    for (let tries = 0, match; tries < MAX_TRIES && (match = RECORD_START.exec(text)); tries++) {
      const start = match.index;
      RECORD_START.lastIndex = start + 1;
      const record = this.leadingRecord(text.slice(start));
      if (!record) continue;
      if (tries === 0) return { start, record, followsFragment: false };
      // A value inside a broken record must not pose as a record.
      const isInner = /[:[]\s*$/.test(text.slice(Math.max(0, start - 8), start));
      const isEntry = !Number.isNaN(record.time) || record.level !== undefined;
      const endsLine = start + (record.fields as string).length === text.trimEnd().length;
      if (isEntry && endsLine && !isInner) return { start, record, followsFragment: true };
    }
    return undefined;
  }

  private lineDraft(padded: string): Draft {
    const text = PADDING.test(padded) && this.isOwnEntry(padded) ? padded.trimStart() : padded;
    const { time, assumed, level, source, rest } = readLineStart(text, this.reader.writtenAt);
    const fields = rest === text ? undefined : logfmtAsJson(rest);
    const record = fields === undefined ? undefined : this.recordDraft(fields);
    const message = record?.message ?? (source && rest.endsWith(' []') ? rest.replace(EMPTY_CONTEXT, '') : rest);
    const draft = { time, assumed, level, source, message, fields };
    return record ? completed(draft, record) : draft;
  }

  private prefixedDraft(before: string, record: Draft, after: string): Draft {
    const { time, assumed, level, source, rest } = readLineStart(before.trimStart(), this.reader.writtenAt);
    const words = rest.trim();
    const draft: Draft = { time, assumed, level, source, message: record.message, fields: record.fields };
    if (!/^\s*(\[\]|,)?\s*$/.test(after)) {
      draft.message = rest + record.fields + after;
      // In the middle of an entry's text, a record is data that the text quotes.
      if (!Number.isNaN(time) && !record.chosenRoles) return draft;
    } else if (record.message === undefined) draft.message = words || undefined;
    else if (/^[\w./-]+:$/.test(words) && !source && !record.source) draft.source = words.slice(0, -1);
    else if (/[^\p{L}]$/u.test(words)) draft.message = `${words} ${record.message}`;
    else if (words !== '') draft.message = words;
    return completed(draft, record);
  }
}

/** What the start of a line does not say is taken from its record. */
function completed(line: Draft, record: Draft): Draft {
  const isChosen = (role: Role): boolean => record.chosenRoles?.includes(role) === true;
  line.chosenRoles = record.chosenRoles;
  if (Number.isNaN(line.time) || isChosen('time')) {
    line.time = record.time;
    line.assumed = record.assumed;
  }
  if (!line.level || isChosen('level')) line.level = record.level;
  if (isChosen('source')) line.source = record.source;
  if (isChosen('message')) line.message = record.message;
  // The `name` in the data of a message is not the line's source.
  if (record.message !== undefined || !Number.isNaN(record.time)) line.source ??= record.source;
  return line;
}
