import { escapeUnit, oneLine } from '../../basics/wording';
import { type Bytes, END } from '../../bytes/bytes';
import { Char, isCloser, isSeparator, isSpace } from './characters';
import type { ProblemCode, ReportProblem } from './problem-codes';
import { fillerLength, isLineEnd, skipBlank } from './fillers';
import { openingLength, TYPOGRAPHIC_LENGTH, typographicQuote } from './quotes';
import { startsComment, startsInnerComment, wordEnd } from './word-token';

/**
 * Finds where a string token ends. `trustedStringEnd` and `quickStringEnd` are fast paths for valid strings.
 * `stringEnd` handles the rest: it reports bad escapes and bytes, and guesses the end where a quote is missing or
 * unescaped.
 */

/** How far ahead recovery searches for the closing quote of a broken string. */
const LOOKAHEAD = 2 ** 16;
/** How far recovery searches for the closing quote after a quote that seems to lie inside the string. */
const INNER_QUOTE_LOOKAHEAD = 2 ** 10;
const SPECIAL_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte < Char.Space || byte > 0x7f || byte === Char.Quote || byte === Char.Backslash),
);
const SIMPLE_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));

export interface StringContext {
  /** 'key' for a key. For a value, the type of its container: 'top' is none, and 'tuple' is Python's `(1, 2)`. */
  role: 'key' | 'top' | 'object' | 'array' | 'tuple';
  json5: boolean;
  /** The string cannot continue past the end of its line, as in JSON Lines. */
  singleLine: boolean;
}

/** The end of a string that is known to be valid. */
export function trustedStringEnd(bytes: Bytes, start: number): number {
  for (let offset = start + 1; ; offset++) {
    offset = bytes.find(Char.Quote, offset);
    let before = offset - 1;
    while (bytes.at(before) === Char.Backslash) before--;
    if ((offset - before) % 2 === 1 || bytes.at(offset) === END) return offset + 1;
  }
}

/** The end of a string of printable ASCII that clearly ends at its next quote, as most strings do. Otherwise 0. */
export function quickStringEnd(bytes: Bytes, start: number): number {
  if (bytes.at(start) !== Char.Quote) return 0;
  const { page, pageStart } = bytes;
  const last = page.length - 3;
  let index = (start - pageStart + 1) | 0;
  while (index < last && !SPECIAL_BYTES[page[index]]) index++;
  if (index >= last || page[index] !== Char.Quote) return 0;
  const next = page[index + 1];
  const isPlain = next === Char.Comma ? page[index + 2] === Char.Quote : next === Char.Colon || isCloser(next);
  return isPlain ? pageStart + index + 1 : 0;
}

/** The end of the string that opens at `start`. Reports its first problem, and guesses the end if that is missing. */
export function stringEnd(bytes: Bytes, start: number, context: StringContext, report: ReportProblem): number {
  const opening = openingLength(bytes, start);
  if (opening === TYPOGRAPHIC_LENGTH) return typographicEnd(bytes, start, report);
  const quote = bytes.at(start + opening - 1);
  let isValid = true;
  const reportFirst = (code: ProblemCode, offset: number, detail?: string): void => {
    if (isValid || code === 'cut-off' || code === 'line-ends') report(code, offset, detail);
    isValid = false;
  };
  if (quote === Char.Apostrophe && context.json5 && opening === 1) report('json5-form', start);
  else if (quote === Char.Apostrophe) reportFirst('single-quotes', start);
  else if (opening > 1) reportFirst('string-prefix', start);

  for (let offset = start + opening; ;) {
    offset = skipPlain(bytes, offset, quote);
    const byte = bytes.at(offset);
    if (byte === quote) {
      const next = bytes.at(offset + 1);
      if (context.role === 'top' || next === quote || (context.role === 'tuple' && next === Char.CloseRound))
        return offset + 1;
      if (isSpace(next) || isSeparator(next) || fillerLength(bytes, offset + 1) > 0) {
        const later = context.role === 'key' ? undefined : laterClosingQuote(bytes, offset, quote, context);
        if (later !== undefined) reportFirst('inner-quote', offset);
        return (later ?? offset) + 1;
      }
      if (startsComment(bytes, offset + 1)) return offset + 1;
      // Text runs on after the quote. Either the quote opens the next string, or it lies inside this one.
      const paired = context.role === 'key' ? undefined : closingAfterPairs(bytes, offset, quote, context);
      if (paired !== undefined) {
        reportFirst('inner-quote', offset);
        return paired + 1;
      }
      const guessedEnd = guessMissingQuote(bytes, start, offset, context);
      if (guessedEnd !== undefined) {
        reportFirst('missing-quote', start, 'closing');
        return guessedEnd;
      }
      if (context.role === 'key' || next === Char.Slash) return offset + 1;
      const closing = nextQuote(bytes, offset + 1, quote, true);
      if (closing === undefined) return offset + 1;
      reportFirst('inner-quote', offset);
      if (endsValue(bytes, closing + 1)) return (laterClosingQuote(bytes, closing, quote, context) ?? closing) + 1;
      offset = closing + 1;
    } else if (byte === Char.Backslash && context.json5 && json5EscapeLength(bytes, offset) > 0) {
      report('json5-form', offset);
      offset += json5EscapeLength(bytes, offset);
    } else if (byte === Char.Backslash) {
      const length = escapeLength(bytes, offset);
      if (length === 0 && bytes.at(offset + 5) !== END) {
        reportFirst(
          'bad-escape',
          offset,
          oneLine(bytes.text(offset, offset + (bytes.at(offset + 1) === Char.U ? 6 : 2))),
        );
      } else if (length === 0 && nextQuote(bytes, offset + 1, quote, false) !== undefined) {
        reportFirst('bad-escape', offset, oneLine(bytes.text(offset, offset + 2)));
      }
      offset += length || (bytes.at(offset + 1) === quote ? 2 : 1);
    } else if (byte === END) {
      reportFirst('cut-off', offset, 'a string');
      return offset;
    } else if (byte === Char.LineFeed || byte === Char.Return) {
      const closing = context.singleLine ? undefined : nextQuote(bytes, offset, quote, false);
      if (closing !== undefined && endsValue(bytes, closing + 1)) {
        reportFirst('line-break', offset);
        return closing + 1;
      }
      const guessedEnd = guessMissingQuote(bytes, start, offset, context);
      if (guessedEnd === undefined && context.singleLine) reportFirst('line-ends', offset, 'a string');
      else reportFirst('missing-quote', start, 'closing');
      return guessedEnd ?? offset;
    } else if (byte === Char.Nul && context.singleLine && bytes.at(offset + 1) === Char.Nul) {
      reportFirst('line-ends', offset, 'a string');
      return offset;
    } else if (byte < Char.Space && context.json5) {
      report('json5-form', offset++);
    } else if (byte < Char.Space) {
      reportFirst('control-character', offset++, escapeUnit(String.fromCharCode(byte)));
    } else {
      const length = utf8Length(bytes, offset);
      // A character that the end of the file cuts in two is no sign of another encoding.
      if (length === 0 && !isCutShort(bytes, offset)) reportFirst('bad-utf8', offset);
      offset += length || 1;
    }
  }
}

function typographicEnd(bytes: Bytes, start: number, report: ReportProblem): number {
  report('typographic-quotes', start);
  const quote = typographicQuote(bytes, start);
  let offset = start + TYPOGRAPHIC_LENGTH;
  for (let byte; !isLineEnd((byte = bytes.at(offset))) && byte !== Char.Return; offset++) {
    const end = offset + (byte === quote ? 1 : typographicQuote(bytes, offset) === quote ? TYPOGRAPHIC_LENGTH : 0);
    const next = end > offset ? bytes.at(skipBlank(bytes, end)) : Char.Space;
    if (isSeparator(next) || isLineEnd(next)) return end;
    if (byte === Char.Backslash && bytes.at(offset + 1) > Char.Space) offset++;
  }
  report('missing-quote', start, 'closing');
  return offset;
}

/**
 * Whether the rest of the line at `from`, just after a quote, looks like what follows a value. Unlike `endsValue`, this
 * also checks that a key can follow a comma in an object.
 */
function looksLikeValueEnd(bytes: Bytes, from: number, { role }: StringContext): boolean {
  const mayFollow = (offset: number): boolean =>
    isLineEnd(bytes.at(offset)) || isSeparator(bytes.at(offset)) || startsInnerComment(bytes, offset);
  const after = skipBlank(bytes, from);
  if (bytes.at(after) === Char.CloseRound) return role === 'tuple';
  if (bytes.at(after) !== Char.Comma) return mayFollow(after) || openingLength(bytes, after) > 0;
  const next = skipBlank(bytes, after + 1);
  if (role !== 'object' || openingLength(bytes, next) > 0 || startsInnerComment(bytes, next)) return true;
  const end = wordEnd(bytes, next);
  return end === next || mayFollow(skipBlank(bytes, end));
}

/**
 * Finds the real closing quote where the quote at `first` cannot end the value, as in `"a 27" screen"`. Undefined if
 * `first` can end it, or if there is no better quote before the next key.
 */
function laterClosingQuote(bytes: Bytes, first: number, quote: number, context: StringContext): number | undefined {
  if (looksLikeValueEnd(bytes, first + 1, context)) return undefined;
  for (let offset: number | undefined = first; offset < first + INNER_QUOTE_LOOKAHEAD;) {
    const from: number = offset + 1;
    offset = nextQuote(bytes, from, quote, true, INNER_QUOTE_LOOKAHEAD);
    if (offset === undefined || /[,:[{]\s*$/.test(bytes.text(from, offset))) return undefined;
    const next = bytes.at(skipBlank(bytes, offset + 1));
    if (next === Char.Colon) return undefined;
    if (next !== quote && looksLikeValueEnd(bytes, offset + 1, context)) return offset;
  }
  return undefined;
}

/**
 * Finds the closing quote of a value that has quoted words in it, as in `"pick "red", "green" or "blue" today"`.
 * `first` is the opening quote of the first word. The search never passes a key.
 */
function closingAfterPairs(bytes: Bytes, first: number, quote: number, context: StringContext): number | undefined {
  let offset: number | undefined = first;
  while (offset < first + INNER_QUOTE_LOOKAHEAD && /[\s(["'/=:-]/.test(String.fromCharCode(bytes.at(offset - 1)))) {
    const pairEnd = nextQuote(bytes, offset + 1, quote, true, INNER_QUOTE_LOOKAHEAD);
    if (pairEnd === undefined || bytes.at(skipBlank(bytes, pairEnd + 1)) === Char.Colon) return undefined;
    offset = nextQuote(bytes, pairEnd + 1, quote, true, INNER_QUOTE_LOOKAHEAD);
    if (offset === undefined) return undefined;
    const next = bytes.at(skipBlank(bytes, offset + 1));
    if ((isSeparator(next) || isLineEnd(next)) && looksLikeValueEnd(bytes, offset + 1, context)) return offset;
  }
  return undefined;
}

/** The length of an escape that only JSON5 has, or 0. */
function json5EscapeLength(bytes: Bytes, offset: number): number {
  const letter = bytes.at(offset + 1);
  if (letter === END || letter === Char.U || SIMPLE_ESCAPES.has(letter)) return 0;
  if (letter >= 0x80) return 1;
  const match = /^(?:x[\da-fA-F]{2}|\r\n|0(?!\d)|[^x\d])/.exec(bytes.text(offset + 1, offset + 4));
  return match ? 1 + match[0].length : 0;
}

/** Skips printable ASCII other than the quote and the backslash. */
function skipPlain(bytes: Bytes, from: number, quote: number): number {
  let offset = from;
  while (bytes.at(offset) !== END) {
    const { page, pageStart } = bytes;
    for (let index = offset - pageStart; index < page.length; index++) {
      const byte = page[index];
      if (byte === quote || byte === Char.Backslash || byte < Char.Space || byte > 0x7f) return pageStart + index;
    }
    offset = pageStart + page.length;
  }
  return offset;
}

function escapeLength(bytes: Bytes, offset: number): number {
  const letter = bytes.at(offset + 1);
  if (letter !== Char.U) return SIMPLE_ESCAPES.has(letter) ? 2 : 0;
  return /^[\da-f]{4}$/i.test(bytes.text(offset + 2, offset + 6)) ? 6 : 0;
}

/** The length of the well-formed UTF-8 sequence at an offset, or 0. */
export function utf8Length(bytes: Bytes, offset: number): number {
  const lead = bytes.at(offset);
  const length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
  const second = bytes.at(offset + 1);
  if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 0;
  for (let index = 2; index < length; index++) if (bytes.at(offset + index) >> 6 !== 2) return 0;
  return length;
}

/** Whether the file ends inside the UTF-8 sequence at an offset. */
function isCutShort(bytes: Bytes, offset: number): boolean {
  const rest = bytes.slice(offset, offset + 4);
  return rest.length < 4 && rest.subarray(1).every((byte) => byte >> 6 === 2);
}

/** The offset of the next unescaped `quote`, or undefined if there is none in `within` bytes. */
function nextQuote(
  bytes: Bytes,
  from: number,
  quote: number,
  sameLine: boolean,
  within = LOOKAHEAD,
): number | undefined {
  for (let offset = from; offset < from + within; offset++) {
    const byte = bytes.at(offset);
    if (byte === quote) return offset;
    if (byte === END || (sameLine && byte === Char.LineFeed)) break;
    if (byte === Char.Backslash && bytes.at(offset + 1) !== Char.LineFeed) offset++;
  }
  return undefined;
}

/** Whether the next byte after any white space is one that may follow a value. */
export function endsValue(bytes: Bytes, from: number): boolean {
  let offset = from;
  while (isSpace(bytes.at(offset)) && offset < from + LOOKAHEAD) offset++;
  return isSeparator(bytes.at(offset));
}

/**
 * Where a string with a missing closing quote should have ended: a key at its colon, a value at its comma. Undefined if
 * the string has swallowed no punctuation of that kind.
 */
function guessMissingQuote(bytes: Bytes, start: number, end: number, context: StringContext): number | undefined {
  if (context.role === 'key') {
    const colon = bytes.find(Char.Colon, start, end);
    return colon < end ? colon : undefined;
  }
  let offset = end;
  while (isSpace(bytes.at(offset - 1))) offset--;
  if (bytes.at(offset - 1) === Char.Comma) return offset - 1;
  // As in [{"a":"x},{"a":"y"}]
  const tail = /[\]}]+\s*,\s*[[{]+$/.exec(bytes.slice(Math.max(start, offset - 16), offset).toString('latin1'));
  return tail ? offset - tail[0].length : undefined;
}

/** Whether a key begins at `start`: a string of at most `maxBytes`, without escapes, directly followed by a colon. */
export function startsKey(bytes: Bytes, start: number, maxBytes: number): boolean {
  if (bytes.at(start) !== Char.Quote) return false;
  for (let offset = start + 1; offset < start + maxBytes; offset++) {
    const byte = bytes.at(offset);
    if (byte === Char.Quote) return bytes.at(offset + 1) === Char.Colon;
    if (byte < Char.Space || byte === Char.Backslash) break;
  }
  return false;
}
