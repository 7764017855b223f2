import { MAX_DEPTH, WHOLE_LINE_BYTES } from '../../basics/limits';
import { quoted } from '../../basics/wording';
import { type Bytes, END } from '../../bytes/bytes';
import { Kind, type Problem } from '../../tree/kind';
import type { NodeTable } from '../../tree/node-table';
import type { ScanRequest } from '../../tree/reader';
import { Char, isCloser, isOpener, isQuote, isSeparator, isSpace } from './characters';
import type { JsonDialect } from './dialect';
import { type Fault, FAULTS, LENIENT_FORMS, oddCharacterAt, type Report } from './faults';
import { endsValue, startsKey, stringEnd, type StringPlace, trustedStringEnd, utf8Length } from './string-token';
import { commentEnd, faultOfWord, phraseEnd, standardKind, startsComment, wordEnd } from './word-token';

/** How far a guess at what was meant looks ahead. Without a limit, a line of bad words takes quadratic time. */
const LOOKAHEAD = 256;

/** A line of JSON Lines that can still be taken back and made one error row. */
interface OpenRecord {
  row: number;
  start: number;
  errors: number;
  warnings: number;
  fault?: Problem;
}

/**
 * The plain scanner: reads one block of any JSON-like text, names what is wrong and carries on. Its whole state at a
 * block's start is the kinds of the open containers, so it gives the same nodes wherever the blocks are cut.
 */
export class Scanner {
  private offset: number;
  /** Starts with node 0, so a length of 1 is the top level. */
  private readonly open: Kind[];
  /** Nothing has been read since the innermost container, or the line, began. */
  private fresh = false;
  private record: OpenRecord | undefined;
  private blame: 'last' | 'next' = 'last';
  private toldOfEnd = false;

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
    private readonly table: NodeTable,
    private readonly request: ScanRequest,
  ) {
    this.offset = table.offset;
    this.open = request.open.map(({ mark }) => mark);
  }

  run(): void {
    const { table, request } = this;
    const cutAt = Math.min(request.cutAt, table.offset + request.blockSize);
    let more: boolean;
    if (table.firstNode === 0) {
      more = this.readPreamble();
    } else {
      do {
        this.readNode();
        more = this.moveToNextNode();
      } while (more && (this.offset < cutAt || this.canTakeBack(this.offset)));
    }
    if (!more) table.close(this.offset);
    table.last = !more;
    table.endOffset = this.offset;
  }

  /** The first block is node 0 alone, with whatever comes before the first value. */
  private readPreamble(): boolean {
    const { table, dialect } = this;
    this.add(Kind.Array, 0, 0, 0);
    if (dialect.refusal) {
      table.report(dialect.refusal, 'last');
      this.offset = this.bytes.size;
      return false;
    }
    if (dialect.bodyStart > dialect.markLength) this.report('text-before', dialect.markLength);
    this.offset = dialect.bodyStart;
    const more = this.moveToNextNode();
    if (!more && table.errors === 0) this.report('empty', dialect.markLength);
    return more;
  }

  private readNode(): void {
    const { table } = this;
    const start = this.offset;
    if (this.dialect.lines && this.open.length === 1) {
      this.record = { row: table.count, start, errors: table.errors, warnings: table.warnings };
    }
    this.blame = 'next';
    const keyEnd = this.open.at(-1) === Kind.Object ? this.readKey() : start;
    const keyRead = this.offset;
    const byte = this.skipTrivia();
    const valueStart = this.offset;
    if (isOpener(byte) && this.open.length > MAX_DEPTH) {
      this.report('too-deep', valueStart);
      this.toldOfEnd = true;
      this.offset = this.dialect.lines ? this.bytes.find(Char.LineFeed, valueStart) : this.bytes.size;
      this.add(Kind.Invalid, start, keyEnd, valueStart, this.offset);
    } else if (isOpener(byte)) {
      this.offset++;
      this.add(byte === Char.OpenObject ? Kind.Object : Kind.Array, start, keyEnd, valueStart);
    } else if (isQuote(byte)) {
      this.readString(this.open.length === 1 ? 'top' : 'member');
      this.add(Kind.String, start, keyEnd, valueStart, this.offset);
    } else if (isSeparator(byte) || byte === Char.LineFeed) {
      if (byte !== END && byte !== Char.LineFeed) this.report('missing-value', valueStart);
      this.add(Kind.Invalid, start, keyEnd, keyRead, keyRead);
    } else {
      const kind = this.readWord();
      this.add(kind, start, keyEnd, valueStart, this.offset);
    }
    this.blame = 'last';
  }

  private add(kind: Kind, start: number, keyEnd: number, valueStart: number, end?: number): void {
    this.table.add(kind, start, keyEnd, valueStart, end);
    this.fresh = end === undefined;
    if (this.fresh) this.open.push(kind);
  }

  /** Reads a key and its colon, and returns the key's end. */
  private readKey(): number {
    const { bytes } = this;
    const start = this.offset;
    if (isQuote(bytes.at(start))) {
      this.readString('key');
    } else {
      const end = wordEnd(bytes, start);
      const hasQuote = end > start && bytes.at(end) === Char.Quote && bytes.at(end + 1) === Char.Colon;
      let colon = end;
      while (bytes.at(colon) === Char.Space) colon++;
      if (!hasQuote && (end === start || bytes.at(colon) !== Char.Colon)) {
        this.report('missing-key', start);
        return start;
      }
      if (hasQuote) this.report('missing-quote', start, 'opening');
      else this.report('unquoted-key', start);
      this.offset = hasQuote ? end + 1 : end;
    }
    const end = this.offset;
    const byte = this.skipTrivia();
    if (byte === Char.Colon) this.offset++;
    else if (byte !== END && byte !== Char.LineFeed) this.report('missing-colon', end);
    return end;
  }

  private readString(role: StringPlace['role']): void {
    this.offset = this.request.trusted
      ? trustedStringEnd(this.bytes, this.offset)
      : stringEnd(this.bytes, this.offset, { role, singleLine: this.dialect.lines }, this.report);
  }

  private readWord(): Kind {
    const { bytes } = this;
    const start = this.offset;
    const end = wordEnd(bytes, start);
    this.offset = end;
    const kind = standardKind(bytes, start, end);
    const quoteFollows = bytes.at(end) === Char.Quote && this.open.length > 1 && endsValue(bytes, end + 1);
    if (kind !== undefined && !quoteFollows) return kind;
    const word = bytes.text(start, Math.min(end, start + 100));
    const fault = faultOfWord(word);
    if (fault === 'not-a-number') {
      this.report(fault, start, word);
      return Kind.Number;
    }
    const phrase = phraseEnd(bytes, start, fault === 'bad-value' ? Infinity : end + LOOKAHEAD);
    if (bytes.at(phrase) === Char.Quote && endsValue(bytes, phrase + 1)) {
      this.offset = phrase + 1;
      this.report('missing-quote', start, 'opening');
      return Kind.String;
    }
    if (fault === 'bad-value') this.offset = Math.max(end, phrase);
    const cutOff = bytes.at(end) === END && this.open.length > 1;
    if (!cutOff) this.report(fault, start, quoted(bytes.text(start, Math.min(this.offset, start + 100))));
    return Kind.Invalid;
  }

  /** Passes commas and closing brackets. False at the end of the file. */
  private moveToNextNode(): boolean {
    let comma = -1;
    for (;;) {
      if (this.record?.fault) this.takeBackRecord(this.record, this.record.fault);
      const contentEnd = this.offset;
      const byte = this.skipTrivia();
      const top = this.open.length === 1;
      if (this.record?.fault) continue;
      if ((byte === END || byte === Char.LineFeed) && !top) {
        const inside = this.open.at(-1) === Kind.Object ? 'an object' : 'an array';
        this.report(byte === END ? 'cut-off' : 'line-ends', byte === END ? this.offset : contentEnd, inside);
        while (this.open.length > 1) this.close(contentEnd);
      } else if (byte === END) {
        return false;
      } else if (byte === Char.LineFeed) {
        this.record = undefined;
        this.toldOfEnd = false;
        this.fresh = true;
      } else if (top) {
        if (this.startsTopValue(byte)) return true;
        this.skipTopText(byte);
      } else if (isCloser(byte)) {
        if (comma >= 0 && !this.fresh) this.report('trailing-comma', comma);
        comma = -1;
        this.readCloser(byte);
      } else if (byte === Char.Comma || byte === Char.Colon) {
        if (byte === Char.Colon) this.report('stray-colon', this.offset);
        else if (this.fresh || comma >= 0) this.report('extra-comma', this.offset);
        comma = this.offset++;
      } else {
        if (!this.fresh && comma < 0) this.report('missing-comma', this.offset);
        else if (!this.fresh && this.belongsToParent(byte)) {
          this.report('missing-bracket', this.offset, byte === Char.Quote ? ']' : '}');
          this.close(comma);
        }
        if (!this.record?.fault) return true;
      }
    }
  }

  /** A key in an array in an object, or a keyless object in an object in an array, means that a bracket is missing. */
  private belongsToParent(byte: number): boolean {
    const { open } = this;
    if (this.request.trusted || open.length < 3 || open.at(-1) === open.at(-2)) return false;
    return open.at(-1) === Kind.Object ? byte === Char.OpenObject : startsKey(this.bytes, this.offset, LOOKAHEAD);
  }

  private startsTopValue(byte: number): boolean {
    if (this.dialect.lines) return this.fresh;
    if (isSeparator(byte)) return false;
    if (this.fresh || isOpener(byte) || byte === Char.Quote) return true;
    return standardKind(this.bytes, this.offset, wordEnd(this.bytes, this.offset)) !== undefined;
  }

  private skipTopText(byte: number): void {
    // A comma after a record leaves no doubt about the record, so it stays.
    if (byte === Char.Comma) this.record = undefined;
    const goesOn =
      byte === Char.Comma && /^,\s*"[^"]*"\s*:/.test(this.bytes.text(this.offset, this.offset + LOOKAHEAD));
    this.report(this.fresh ? 'text-before' : goesOn ? 'closed-early' : 'text-after', this.offset);
    this.offset = isSeparator(byte) ? this.offset + 1 : this.bytes.find(Char.LineFeed, this.offset);
  }

  private readCloser(byte: number): void {
    const closes = byte === Char.CloseObject ? Kind.Object : Kind.Array;
    if (this.open.at(-1) !== closes) {
      const expected = closes === Kind.Object ? ']' : '}';
      const closesOuter = this.open.length > 2 && this.open.at(-2) === closes;
      this.report(closesOuter ? 'missing-bracket' : 'wrong-bracket', this.offset, expected);
      if (closesOuter) this.close(this.offset);
    }
    this.close(++this.offset);
  }

  private close(end: number): void {
    this.open.pop();
    this.table.close(end);
    this.fresh = false;
  }

  /** Passes white space and comments. In JSON Lines it stops at the end of a record's line. */
  private skipTrivia(): number {
    const { bytes, dialect } = this;
    const stopAtLineEnd = dialect.lines && !(this.fresh && this.open.length === 1 && !this.record);
    for (;;) {
      const byte = bytes.at(this.offset);
      if (isSpace(byte) && !(stopAtLineEnd && byte === Char.LineFeed)) this.offset++;
      else if (byte === Char.Slash && startsComment(bytes, this.offset)) this.skipComment();
      else return byte;
    }
  }

  private skipComment(): void {
    const { bytes } = this;
    const start = this.offset;
    const limit = this.dialect.lines ? bytes.find(Char.LineFeed, start) : Infinity;
    const end = commentEnd(bytes, start, limit);
    this.report(end === undefined ? 'open-comment' : 'comment', start);
    this.offset = end ?? Math.min(limit, bytes.size);
    for (let offset = start; offset < this.offset;) {
      const length = bytes.at(offset) < 0x80 ? 1 : utf8Length(bytes, offset);
      if (length === 0) return this.report('bad-utf8', offset);
      offset += length;
    }
  }

  private canTakeBack(offset: number): boolean {
    return this.record !== undefined && offset - this.record.start < WHOLE_LINE_BYTES;
  }

  /** Replaces the nodes of a bad line by one that holds its text. */
  private takeBackRecord(record: OpenRecord, fault: Problem): void {
    this.table.truncate(record.row, 1, record);
    this.open.length = 1;
    this.record = undefined;
    this.offset = this.bytes.find(Char.LineFeed, record.start);
    const end = this.bytes.at(this.offset - 1) === Char.Return ? this.offset - 1 : this.offset;
    this.add(Kind.Invalid, record.start, record.start, record.start, end);
    this.table.report({ ...fault, offset: Math.min(fault.offset, end) }, 'last');
  }

  private readonly report: Report = (fault: Fault, offset: number, detail = '') => {
    if (fault === 'cut-off' || fault === 'line-ends') {
      if (this.toldOfEnd) return;
      this.toldOfEnd = true;
    }
    if (this.dialect.comments && (fault === 'comment' || fault === 'trailing-comma')) {
      this.table.irregular = true;
      return;
    }
    const lenient = LENIENT_FORMS.has(fault) || (fault === 'empty' && this.dialect.records);
    const message = oddCharacterAt(this.bytes, fault, offset) ?? FAULTS[fault].replace('%', () => detail);
    const problem: Problem = { severity: lenient ? 'warning' : 'error', code: fault, message, offset };
    if (this.record && !lenient && this.canTakeBack(offset)) this.record.fault ??= problem;
    this.table.report(problem, this.blame);
  };
}
