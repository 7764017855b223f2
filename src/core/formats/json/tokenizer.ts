import { WHOLE_LINE_BYTES } from '../../basics/limits';
import { quoted } from '../../basics/wording';
import { type Bytes, END } from '../../bytes/bytes';
import { Kind } from '../../tree/kind';
import { Char, isDigit, isSpace } from './characters';
import type { JsonDialect } from './dialect';
import { type ProblemCode, type ReportProblem, describeSpace } from './problem-codes';
import { colourCodeLength, fillerLength, isLineEnd, oddSpaceLength, skipBlank } from './fillers';
import { beginsLineAsPath, continuesRecord, indentBefore, nextVisible } from './line-breaks';
import { expressionAt, isIdentifier, MAX_WORD_BYTES, interpretWord } from './nonstandard-words';
import { openingLength } from './quotes';
import { endsValue, quickStringEnd, stringEnd, type StringContext, trustedStringEnd, utf8Length } from './string-token';
import { commentEnd, problemOfWord, phraseEnd, standardKind, startsComment, wordEnd } from './word-token';

/** How far error recovery looks ahead. Without a limit, a line of bad words would take quadratic time. */
export const LOOKAHEAD = 256;
const MAX_EXCERPT_BYTES = 100;
/** A value such as the colour `#fff`. */
const HASH_WORD = /^#[\w-]+[ \t]*(?:[,\]}\r\n]|$)/;
const ELLIPSIS = /^(?:\.{3,}|…)(?=[\s,"[\]{}]|$)/;
const ELLIPSIS_LEAD = 0xe2;

/** The type of container that a token is in. 'top' is outside all containers, and 'tuple' is Python's `(1, 2)`. */
export type ContainerType = 'top' | 'object' | 'array' | 'tuple';

/**
 * Reads keys, leaves, white space and comments for `JsonScanner`, and reports the problems in each. Every read advances
 * `offset`. The tokenizer does not track nesting: the scanner passes in the type of the container.
 */
export class Tokenizer {
  /** In a file of lines: where the current record's entry begins, if that is in this block. */
  recordStart = -Infinity;
  /** Caches the last result of `continuesAt`, since several calls may stop at the same line break. */
  private lineBreak = { offset: -1, continues: false };

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
    public offset: number,
    private readonly isTrusted: boolean,
    private readonly report: ReportProblem,
  ) {}

  /** Whether the offset is so near the record's start that no block may end here. */
  get isNearRecordStart(): boolean {
    return this.offset - this.recordStart < WHOLE_LINE_BYTES;
  }

  /**
   * Skips white space, comments and fillers, and returns the next byte. In a file of lines it stops where the entry
   * ends, and returns a line feed.
   */
  skipTrivia(container: ContainerType): number {
    const { bytes, offset: from } = this;
    const { lines } = this.dialect;
    for (let linesEnd = from; ;) {
      const byte = bytes.at(this.offset);
      if (byte > Char.Slash && byte < 0x80) return byte;
      if (lines && byte === Char.LineFeed && this.offset >= linesEnd) {
        if (container === 'top' || !this.continuesAt(this.offset, from, container)) return byte;
        this.report('several-lines', this.offset);
        linesEnd = nextVisible(bytes, this.offset, Infinity);
      }
      // A writer that dies leaves zeros in place of the rest of its line.
      if (lines && byte === Char.Nul && container !== 'top') return Char.LineFeed;
      if (isSpace(byte)) this.offset++;
      else if (byte === Char.Slash && lines && container === 'top' && beginsLineAsPath(bytes, this.offset)) return byte;
      else if (byte === Char.Slash && startsComment(bytes, this.offset)) this.skipComment();
      else if (container !== 'top' && this.skipHashOrEllipsis(byte, from, container)) continue;
      else if ((lines && container === 'top') || !this.skipFillers(container)) return byte;
    }
  }

  /** Reads a key and its colon. Returns the key's end, which equals its start if the key is missing. */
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

  readString(role: StringContext['role']): void {
    const { lines: singleLine, json5 } = this.dialect;
    this.offset = this.isTrusted
      ? trustedStringEnd(this.bytes, this.offset)
      : quickStringEnd(this.bytes, this.offset) ||
        stringEnd(this.bytes, this.offset, { role, singleLine, json5 }, this.report);
  }

  /** Reads an unquoted value: a number, a literal, or something invalid. Returns the kind of its node. */
  readWord(container: ContainerType): Kind {
    const { bytes, dialect } = this;
    const start = this.offset;
    const end = wordEnd(bytes, start, container === 'tuple');
    this.offset = end;
    const kind = end > start ? standardKind(bytes, start, end) : undefined;
    const quoteFollows = bytes.at(end) === Char.Quote && container !== 'top' && endsValue(bytes, end + 1);
    const isTime = bytes.at(end) === Char.Colon && isDigit(bytes.at(start)) && isDigit(bytes.at(end + 1));
    if (isTime)
      return this.consumeInvalid('bad-value', start, phraseEnd(bytes, start, end + LOOKAHEAD, container === 'tuple'));
    if (container !== 'top' && this.isCutNumber(start, end, container)) return Kind.Invalid;
    if (kind !== undefined && !quoteFollows) return kind;
    const word = bytes.text(start, Math.min(end, start + MAX_WORD_BYTES));
    const meaning = quoteFollows || end - start > MAX_WORD_BYTES ? undefined : interpretWord(word);
    const isCutOff = bytes.at(end) === END && container !== 'top';
    if (meaning && !(isCutOff && word.endsWith('.'))) {
      const detail = meaning.code === 'not-a-number' ? word : quoted(word);
      this.report(dialect.json5 && meaning.isJson5 ? 'json5-form' : meaning.code, start, detail);
      return meaning.kind;
    }
    const expression = expressionAt(bytes, start, { isKey: false, singleLine: dialect.lines });
    if (expression) return this.consumeInvalid(expression.code, start, expression.end);
    const code = problemOfWord(word);
    const phrase = phraseEnd(bytes, start, code === 'bad-value' ? Infinity : end + LOOKAHEAD, container === 'tuple');
    if (bytes.at(phrase) === Char.Quote && endsValue(bytes, phrase + 1)) {
      this.offset = phrase + 1;
      this.report('missing-quote', start, 'opening');
      return Kind.String;
    }
    if (isCutOff) return Kind.Invalid;
    return this.consumeInvalid(code, start, Math.max(start + 1, end, code === 'bad-value' ? phrase : end));
  }

  /** Whether the record continues after a line feed. `tokenEnd` is the end of the token before the line feed. */
  private continuesAt(lineFeed: number, tokenEnd: number, container: ContainerType): boolean {
    const { bytes } = this;
    if (this.lineBreak.offset !== lineFeed) {
      const indent = lineFeed - this.recordStart < WHOLE_LINE_BYTES ? indentBefore(bytes, this.recordStart) : 0;
      const record = { indent, lastByte: bytes.at(tokenEnd - 1), isInObject: container === 'object' };
      this.lineBreak = { offset: lineFeed, continues: continuesRecord(bytes, lineFeed, record) };
    }
    return this.lineBreak.continues;
  }

  /** Whether the record breaks off right after a number. The number may have lost digits, so it counts as invalid. */
  private isCutNumber(start: number, end: number, container: ContainerType): boolean {
    const { bytes } = this;
    const next = bytes.at(end);
    if (next > Char.Return || !(isDigit(bytes.at(start)) || bytes.at(start) === Char.Minus)) return false;
    if (next === END || !this.dialect.lines) return next === END;
    const lineFeed = next === Char.Return ? end + 1 : end;
    return next === Char.Nul || (bytes.at(lineFeed) === Char.LineFeed && !this.continuesAt(lineFeed, end, container));
  }

  /** Skips a comment that begins with `#`, or the `...` of an abridged example. False if there is neither. */
  private skipHashOrEllipsis(byte: number, tokenEnd: number, container: ContainerType): boolean {
    if (byte !== Char.Hash && byte !== Char.Dot && byte !== ELLIPSIS_LEAD) return false;
    const { bytes, offset } = this;
    const isAfterKey = /[:=>]/.test(String.fromCharCode(bytes.at(tokenEnd - 1)));
    const text = bytes.text(offset, offset + MAX_EXCERPT_BYTES);
    if (byte === Char.Hash) {
      if (text[1] === '{' || ((isAfterKey || container !== 'object') && HASH_WORD.test(text))) return false;
      this.skipComment();
      return true;
    }
    const dots = isAfterKey ? undefined : ELLIPSIS.exec(text)?.[0];
    if (dots === undefined) return false;
    this.report('ellipsis', offset);
    this.offset += Buffer.byteLength(dots);
    return true;
  }

  /** Consumes a range as an invalid value, and reports it. */
  private consumeInvalid(code: ProblemCode, start: number, end: number): Kind {
    this.offset = end;
    this.report(code, start, quoted(this.bytes.text(start, Math.min(end, start + MAX_EXCERPT_BYTES))));
    return Kind.Invalid;
  }

  /** Reads a key that has no opening quote. False if there is no key at all. */
  private readBareKey(): boolean {
    const { bytes, dialect } = this;
    const start = this.offset;
    let end = expressionAt(bytes, start, { isKey: true, singleLine: true })?.end ?? wordEnd(bytes, start);
    const equalsSign = /^[\w.-]+(?= ?=)/.exec(bytes.text(start, start + MAX_EXCERPT_BYTES));
    if (equalsSign) end = start + equalsSign[0].length;
    const hasQuote = end > start && bytes.at(end) === Char.Quote && bytes.at(end + 1) === Char.Colon;
    if (!hasQuote && (end === start || !(equalsSign || this.colonFollows(end)))) {
      this.report('missing-key', start);
      return false;
    }
    const isJson5 = dialect.json5 && isIdentifier(bytes.text(start, Math.min(end, start + MAX_WORD_BYTES)));
    if (hasQuote) this.report('missing-quote', start, 'opening');
    else this.report(isJson5 ? 'json5-form' : 'unquoted-key', start);
    this.offset = hasQuote ? end + 1 : end;
    return true;
  }

  private colonFollows(end: number): boolean {
    if (!this.dialect.json5) return this.bytes.at(skipBlank(this.bytes, end)) === Char.Colon;
    return new Tokenizer(this.bytes, this.dialect, end, false, () => undefined).skipTrivia('object') === Char.Colon;
  }

  /** Skips a run of fillers, and reports it as one problem. False if there is none. */
  private skipFillers(container: ContainerType): boolean {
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
    else if (container === 'top' && (!character || character === '\ufeff')) this.report('record-marks', start);
    else if (character) this.report('odd-space', start, describeSpace(character));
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
