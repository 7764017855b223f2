import { WHOLE_LINE_BYTES } from '../../basics/limits';
import { quoted } from '../../basics/wording';
import { type Bytes, END } from '../../bytes/bytes';
import { Kind } from '../../tree/kind';
import { Char, isDigit, isSpace } from './characters';
import type { JsonDialect } from './dialect';
import { type Fault, type Report, spaceName } from './faults';
import { colourCodeLength, fillerLength, isLineEnd, oddSpaceLength, skipBlank } from './fillers';
import { beginsLineAsPath, continuesRecord, indentBefore, nextVisible } from './line-breaks';
import { expressionAt, isIdentifier, LONGEST_WORD, meaningOf } from './loose-words';
import { openingLength } from './quotes';
import { endsValue, quickStringEnd, stringEnd, type StringPlace, trustedStringEnd, utf8Length } from './string-token';
import { commentEnd, faultOfWord, phraseEnd, standardKind, startsComment, wordEnd } from './word-token';

/** How far a guess at what was meant looks ahead. Without a limit, a line of bad words takes quadratic time. */
export const LOOKAHEAD = 256;
const LONGEST_QUOTED = 100;
/** A value such as the colour `#fff`. */
const HASH_WORD = /^#[\w-]+[ \t]*(?:[,\]}\r\n]|$)/;
const ELLIPSIS = /^(?:\.{3,}|…)(?=[\s,"[\]{}]|$)/;
const ELLIPSIS_LEAD = 0xe2;

/** What a token stands in. */
export type Holder = 'top' | 'object' | 'array' | 'tuple';

/** Reads keys, leaves and what lies between them, and names what is wrong with each. It knows nothing of nesting. */
export class Tokens {
  /** In a file of lines: where the current record's entry begins, if that is in this block. */
  recordStart = -Infinity;
  /** The line break that was judged last, since several calls may stop at it. */
  private lineBreak = { offset: -1, continues: false };

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
    public offset: number,
    private readonly isTrusted: boolean,
    private readonly report: Report,
  ) {}

  /** Whether the current record is still so short that no block may end in it. */
  get isNearRecordStart(): boolean {
    return this.offset - this.recordStart < WHOLE_LINE_BYTES;
  }

  /** Passes all that is no token, and returns the next byte. In a file of lines it stops where the entry ends. */
  skipTrivia(holder: Holder): number {
    const { bytes, offset: from } = this;
    const { lines } = this.dialect;
    for (let linesEnd = from; ;) {
      const byte = bytes.at(this.offset);
      if (byte > Char.Slash && byte < 0x80) return byte;
      if (lines && byte === Char.LineFeed && this.offset >= linesEnd) {
        if (holder === 'top' || !this.continuesAt(this.offset, from, holder)) return byte;
        this.report('several-lines', this.offset);
        linesEnd = nextVisible(bytes, this.offset, Infinity);
      }
      // A writer that dies leaves zeros in place of the rest of its line.
      if (lines && byte === Char.Nul && holder !== 'top') return Char.LineFeed;
      if (isSpace(byte)) this.offset++;
      else if (byte === Char.Slash && lines && holder === 'top' && beginsLineAsPath(bytes, this.offset)) return byte;
      else if (byte === Char.Slash && startsComment(bytes, this.offset)) this.skipComment();
      else if (holder !== 'top' && this.skipAside(byte, from, holder)) continue;
      else if ((lines && holder === 'top') || !this.skipFillers(holder)) return byte;
    }
  }

  /** Reads a key and its colon, and returns the key's end. */
  readKey(): number {
    const { bytes } = this;
    const start = this.offset;
    if (openingLength(bytes, start) > 0) this.readString('key');
    else if (!this.readBareKey()) return start;
    const end = this.offset;
    const byte = this.skipTrivia('object');
    if (byte === Char.Colon) this.offset++;
    else if (byte === Char.Equals) {
      this.report('equals-sign', this.offset);
      this.offset += bytes.at(this.offset + 1) === Char.Greater ? 2 : 1;
    } else if (!isLineEnd(byte)) this.report('missing-colon', end);
    return end;
  }

  readString(role: StringPlace['role']): void {
    const { lines: singleLine, json5 } = this.dialect;
    this.offset = this.isTrusted
      ? trustedStringEnd(this.bytes, this.offset)
      : quickStringEnd(this.bytes, this.offset) ||
        stringEnd(this.bytes, this.offset, { role, singleLine, json5 }, this.report);
  }

  readWord(holder: Holder): Kind {
    const { bytes, dialect } = this;
    const start = this.offset;
    const end = wordEnd(bytes, start, holder === 'tuple');
    this.offset = end;
    const kind = end > start ? standardKind(bytes, start, end) : undefined;
    const quoteFollows = bytes.at(end) === Char.Quote && holder !== 'top' && endsValue(bytes, end + 1);
    const isTime = bytes.at(end) === Char.Colon && isDigit(bytes.at(start)) && isDigit(bytes.at(end + 1));
    if (isTime)
      return this.endInvalid('bad-value', start, phraseEnd(bytes, start, end + LOOKAHEAD, holder === 'tuple'));
    if (holder !== 'top' && this.isCutNumber(start, end, holder)) return Kind.Invalid;
    if (kind !== undefined && !quoteFollows) return kind;
    const word = bytes.text(start, Math.min(end, start + LONGEST_WORD));
    const meaning = quoteFollows || end - start > LONGEST_WORD ? undefined : meaningOf(word);
    const isCutOff = bytes.at(end) === END && holder !== 'top';
    if (meaning && !(isCutOff && word.endsWith('.'))) {
      const detail = meaning.fault === 'not-a-number' ? word : quoted(word);
      this.report(dialect.json5 && meaning.isJson5 ? 'json5-form' : meaning.fault, start, detail);
      return meaning.kind;
    }
    const expression = expressionAt(bytes, start, { isKey: false, singleLine: dialect.lines });
    if (expression) return this.endInvalid(expression.fault, start, expression.end);
    const fault = faultOfWord(word);
    const phrase = phraseEnd(bytes, start, fault === 'bad-value' ? Infinity : end + LOOKAHEAD, holder === 'tuple');
    if (bytes.at(phrase) === Char.Quote && endsValue(bytes, phrase + 1)) {
      this.offset = phrase + 1;
      this.report('missing-quote', start, 'opening');
      return Kind.String;
    }
    if (isCutOff) return Kind.Invalid;
    return this.endInvalid(fault, start, Math.max(start + 1, end, fault === 'bad-value' ? phrase : end));
  }

  /** Whether the record goes on after a line feed. `tokenEnd` is the end of the token before that. */
  private continuesAt(lineFeed: number, tokenEnd: number, holder: Holder): boolean {
    const { bytes } = this;
    if (this.lineBreak.offset !== lineFeed) {
      const indent = lineFeed - this.recordStart < WHOLE_LINE_BYTES ? indentBefore(bytes, this.recordStart) : 0;
      const record = { indent, lastByte: bytes.at(tokenEnd - 1), isInObject: holder === 'object' };
      this.lineBreak = { offset: lineFeed, continues: continuesRecord(bytes, lineFeed, record) };
    }
    return this.lineBreak.continues;
  }

  /** A number that its record breaks off after may have lost digits, so it is no value. */
  private isCutNumber(start: number, end: number, holder: Holder): boolean {
    const { bytes } = this;
    const next = bytes.at(end);
    if (next > Char.Return || !(isDigit(bytes.at(start)) || bytes.at(start) === Char.Minus)) return false;
    if (next === END || !this.dialect.lines) return next === END;
    const lineFeed = next === Char.Return ? end + 1 : end;
    return next === Char.Nul || (bytes.at(lineFeed) === Char.LineFeed && !this.continuesAt(lineFeed, end, holder));
  }

  /** Passes a comment that begins with `#`, or the dots of an abridged example. False if there is neither. */
  private skipAside(byte: number, tokenEnd: number, holder: Holder): boolean {
    if (byte !== Char.Hash && byte !== Char.Dot && byte !== ELLIPSIS_LEAD) return false;
    const { bytes, offset } = this;
    const isAfterKey = /[:=>]/.test(String.fromCharCode(bytes.at(tokenEnd - 1)));
    const text = bytes.text(offset, offset + LONGEST_QUOTED);
    if (byte === Char.Hash) {
      if (text[1] === '{' || ((isAfterKey || holder !== 'object') && HASH_WORD.test(text))) return false;
      this.skipComment();
      return true;
    }
    const dots = isAfterKey ? undefined : ELLIPSIS.exec(text)?.[0];
    if (dots === undefined) return false;
    this.report('ellipsis', offset);
    this.offset += Buffer.byteLength(dots);
    return true;
  }

  private endInvalid(fault: Fault, start: number, end: number): Kind {
    this.offset = end;
    this.report(fault, start, quoted(this.bytes.text(start, Math.min(end, start + LONGEST_QUOTED))));
    return Kind.Invalid;
  }

  private readBareKey(): boolean {
    const { bytes, dialect } = this;
    const start = this.offset;
    let end = expressionAt(bytes, start, { isKey: true, singleLine: true })?.end ?? wordEnd(bytes, start);
    const equalsSign = /^[\w.-]+(?= ?=)/.exec(bytes.text(start, start + LONGEST_QUOTED));
    if (equalsSign) end = start + equalsSign[0].length;
    const hasQuote = end > start && bytes.at(end) === Char.Quote && bytes.at(end + 1) === Char.Colon;
    if (!hasQuote && (end === start || !(equalsSign || this.colonFollows(end)))) {
      this.report('missing-key', start);
      return false;
    }
    const isJson5 = dialect.json5 && isIdentifier(bytes.text(start, Math.min(end, start + LONGEST_WORD)));
    if (hasQuote) this.report('missing-quote', start, 'opening');
    else this.report(isJson5 ? 'json5-form' : 'unquoted-key', start);
    this.offset = hasQuote ? end + 1 : end;
    return true;
  }

  private colonFollows(end: number): boolean {
    if (!this.dialect.json5) return this.bytes.at(skipBlank(this.bytes, end)) === Char.Colon;
    return new Tokens(this.bytes, this.dialect, end, false, () => undefined).skipTrivia('object') === Char.Colon;
  }

  /** Passes a run of fillers, which is one problem. False if there is none. */
  private skipFillers(holder: Holder): boolean {
    const { bytes } = this;
    const start = this.offset;
    const length = fillerLength(bytes, start);
    if (length === 0) return false;
    const lead = bytes.at(start);
    do this.offset += fillerLength(bytes, this.offset);
    while (bytes.at(this.offset) === lead && fillerLength(bytes, this.offset) > 0);
    const character = oddSpaceLength(bytes, start) > 0 ? bytes.text(start, start + length) : undefined;
    if (colourCodeLength(bytes, start) > 0) this.report('colour-codes', start);
    else if (character && this.dialect.json5 && /\s/.test(character)) this.report('json5-form', start);
    else if (holder === 'top' && (!character || character === '\ufeff')) this.report('record-marks', start);
    else if (character) this.report('odd-space', start, spaceName(character));
    else this.report('stray-control', start);
    return true;
  }

  private skipComment(): void {
    const { bytes, dialect } = this;
    const start = this.offset;
    const limit = dialect.lines ? bytes.find(Char.LineFeed, start) : Infinity;
    const end = commentEnd(bytes, start, limit, dialect.json5);
    this.report(end === undefined ? 'open-comment' : bytes.at(start) === Char.Hash ? 'hash-comment' : 'comment', start);
    this.offset = end ?? (dialect.lines ? limit : bytes.size);
    for (let offset = start; offset < this.offset;) {
      const length = bytes.at(offset) < 0x80 ? 1 : utf8Length(bytes, offset);
      if (length === 0) return this.report('bad-utf8', offset);
      offset += length;
    }
  }
}
