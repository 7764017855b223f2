import { escapeUnit, oneLine } from '../../basics/wording';
import { type Bytes, END } from '../../bytes/bytes';
import { Char, isCloser, isSeparator, isSpace } from './characters';
import type { Fault, Report } from './faults';
import { fillerLength, isLineEnd, skipBlank } from './fillers';
import { openingLength, TYPOGRAPHIC_LENGTH, typographicQuote } from './quotes';
import { startsComment, startsInnerComment, wordEnd } from './word-token';

/** How far ahead a repair looks for the quote that would make sense of a broken string. */
const LOOKAHEAD = 2 ** 16;
const LONGEST_INNER = 2 ** 10;
const NEEDS_CARE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte < Char.Space || byte > 0x7f || byte === Char.Quote || byte === Char.Backslash),
);
const SIMPLE_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));

export interface StringPlace {
  /** A key, or what the value stands in. */
  role: 'key' | 'top' | 'object' | 'array' | 'tuple';
  json5: boolean;
  /** In JSON Lines nothing goes on past the end of its line. */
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

/** The end of a string of printable ASCII that plainly ends at its quote, or 0. Most do. */
export function quickStringEnd(bytes: Bytes, start: number): number {
  if (bytes.at(start) !== Char.Quote) return 0;
  const { page, pageStart } = bytes;
  const last = page.length - 3;
  let index = (start - pageStart + 1) | 0;
  while (index < last && !NEEDS_CARE[page[index]]) index++;
  if (index >= last || page[index] !== Char.Quote) return 0;
  const next = page[index + 1];
  const isPlain = next === Char.Comma ? page[index + 2] === Char.Quote : next === Char.Colon || isCloser(next);
  return isPlain ? pageStart + index + 1 : 0;
}

/** The end of the string whose opening quote is at `start`. Reports its first fault, and guesses a lost end. */
export function stringEnd(bytes: Bytes, start: number, place: StringPlace, report: Report): number {
  const opening = openingLength(bytes, start);
  if (opening === TYPOGRAPHIC_LENGTH) return typographicEnd(bytes, start, report);
  const quote = bytes.at(start + opening - 1);
  let sound = true;
  const fault = (name: Fault, offset: number, detail?: string): void => {
    if (sound || name === 'cut-off' || name === 'line-ends') report(name, offset, detail);
    sound = false;
  };
  if (quote === Char.Apostrophe && place.json5 && opening === 1) report('json5-form', start);
  else if (quote === Char.Apostrophe) fault('single-quotes', start);
  else if (opening > 1) fault('string-prefix', start);

  for (let offset = start + opening; ;) {
    offset = skipPlain(bytes, offset, quote);
    const byte = bytes.at(offset);
    if (byte === quote) {
      const next = bytes.at(offset + 1);
      if (place.role === 'top' || next === quote || (place.role === 'tuple' && next === Char.CloseRound))
        return offset + 1;
      if (isSpace(next) || isSeparator(next) || fillerLength(bytes, offset + 1) > 0) {
        const later = place.role === 'key' ? undefined : laterClosing(bytes, offset, quote, place);
        if (later !== undefined) fault('inner-quote', offset);
        return (later ?? offset) + 1;
      }
      if (startsComment(bytes, offset + 1)) return offset + 1;
      // Text runs on after the quote. Either the quote opens the next string, or it lies inside this one.
      const paired = place.role === 'key' ? undefined : closingAfterPairs(bytes, offset, quote, place);
      if (paired !== undefined) {
        fault('inner-quote', offset);
        return paired + 1;
      }
      const lostAt = lostQuote(bytes, start, offset, place);
      if (lostAt !== undefined) {
        fault('missing-quote', start, 'closing');
        return lostAt;
      }
      if (place.role === 'key' || next === Char.Slash) return offset + 1;
      const closing = nextQuote(bytes, offset + 1, quote, true);
      if (closing === undefined) return offset + 1;
      fault('inner-quote', offset);
      if (endsValue(bytes, closing + 1)) return (laterClosing(bytes, closing, quote, place) ?? closing) + 1;
      offset = closing + 1;
    } else if (byte === Char.Backslash && place.json5 && json5EscapeLength(bytes, offset) > 0) {
      report('json5-form', offset);
      offset += json5EscapeLength(bytes, offset);
    } else if (byte === Char.Backslash) {
      const length = escapeLength(bytes, offset);
      if (length === 0 && bytes.at(offset + 5) !== END) {
        fault('bad-escape', offset, oneLine(bytes.text(offset, offset + (bytes.at(offset + 1) === Char.U ? 6 : 2))));
      } else if (length === 0 && nextQuote(bytes, offset + 1, quote, false) !== undefined) {
        fault('bad-escape', offset, oneLine(bytes.text(offset, offset + 2)));
      }
      offset += length || (bytes.at(offset + 1) === quote ? 2 : 1);
    } else if (byte === END) {
      fault('cut-off', offset, 'a string');
      return offset;
    } else if (byte === Char.LineFeed || byte === Char.Return) {
      const closing = place.singleLine ? undefined : nextQuote(bytes, offset, quote, false);
      if (closing !== undefined && endsValue(bytes, closing + 1)) {
        fault('line-break', offset);
        return closing + 1;
      }
      const lostAt = lostQuote(bytes, start, offset, place);
      if (lostAt === undefined && place.singleLine) fault('line-ends', offset, 'a string');
      else fault('missing-quote', start, 'closing');
      return lostAt ?? offset;
    } else if (byte === Char.Nul && place.singleLine && bytes.at(offset + 1) === Char.Nul) {
      fault('line-ends', offset, 'a string');
      return offset;
    } else if (byte < Char.Space && place.json5) {
      report('json5-form', offset++);
    } else if (byte < Char.Space) {
      fault('control-character', offset++, escapeUnit(String.fromCharCode(byte)));
    } else {
      const length = utf8Length(bytes, offset);
      // A character that the end of the file cuts in two is no sign of another encoding.
      if (length === 0 && !isCutShort(bytes, offset)) fault('bad-utf8', offset);
      offset += length || 1;
    }
  }
}

function typographicEnd(bytes: Bytes, start: number, report: Report): number {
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

/** Whether what follows a quote on its line is what would follow a value. */
function closesValue(bytes: Bytes, from: number, { role }: StringPlace): boolean {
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

/** As in `"a 27" screen"`: the quote that ends a value, if the one at an offset cannot. It never passes a key. */
function laterClosing(bytes: Bytes, first: number, quote: number, place: StringPlace): number | undefined {
  if (closesValue(bytes, first + 1, place)) return undefined;
  for (let offset: number | undefined = first; offset < first + LONGEST_INNER;) {
    const from: number = offset + 1;
    offset = nextQuote(bytes, from, quote, true, LONGEST_INNER);
    if (offset === undefined || /[,:[{]\s*$/.test(bytes.text(from, offset))) return undefined;
    const next = bytes.at(skipBlank(bytes, offset + 1));
    if (next === Char.Colon) return undefined;
    if (next !== quote && closesValue(bytes, offset + 1, place)) return offset;
  }
  return undefined;
}

/**
 * As in `"pick "red", "green" or "blue" today"`: the quote that ends a value in which words are quoted, from the opening
 * quote of the first of those. It never passes a key.
 */
function closingAfterPairs(bytes: Bytes, first: number, quote: number, place: StringPlace): number | undefined {
  let offset: number | undefined = first;
  while (offset < first + LONGEST_INNER && /[\s(["'/=:-]/.test(String.fromCharCode(bytes.at(offset - 1)))) {
    const pairEnd = nextQuote(bytes, offset + 1, quote, true, LONGEST_INNER);
    if (pairEnd === undefined || bytes.at(skipBlank(bytes, pairEnd + 1)) === Char.Colon) return undefined;
    offset = nextQuote(bytes, pairEnd + 1, quote, true, LONGEST_INNER);
    if (offset === undefined) return undefined;
    const next = bytes.at(skipBlank(bytes, offset + 1));
    if ((isSeparator(next) || isLineEnd(next)) && closesValue(bytes, offset + 1, place)) return offset;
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

/** Passes printable ASCII other than the quote and the backslash. */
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

function isCutShort(bytes: Bytes, offset: number): boolean {
  const rest = bytes.slice(offset, offset + 4);
  return rest.length < 4 && rest.subarray(1).every((byte) => byte >> 6 === 2);
}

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

export function endsValue(bytes: Bytes, from: number): boolean {
  let offset = from;
  while (isSpace(bytes.at(offset)) && offset < from + LOOKAHEAD) offset++;
  return isSeparator(bytes.at(offset));
}

/** Where a string that swallowed the punctuation after it should have ended: a key at its colon, a value at its comma. */
function lostQuote(bytes: Bytes, start: number, end: number, place: StringPlace): number | undefined {
  if (place.role === 'key') {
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

/** Whether a string of at most `longest` bytes, with no escape, stands at an offset with a colon right after it. */
export function startsKey(bytes: Bytes, start: number, longest: number): boolean {
  if (bytes.at(start) !== Char.Quote) return false;
  for (let offset = start + 1; offset < start + longest; offset++) {
    const byte = bytes.at(offset);
    if (byte === Char.Quote) return bytes.at(offset + 1) === Char.Colon;
    if (byte < Char.Space || byte === Char.Backslash) break;
  }
  return false;
}
