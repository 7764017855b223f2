import { escapeUnit, oneLine } from '../../basics/wording';
import { type Bytes, END } from '../../bytes/bytes';
import { Char, isSeparator, isSpace } from './characters';
import type { Fault, Report } from './faults';

/** How far ahead a repair looks for the quote that would make sense of a broken string. */
const LOOKAHEAD = 2 ** 16;
const SIMPLE_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));

export interface StringPlace {
  role: 'key' | 'member' | 'top';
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

/** The end of the string whose opening quote is at `start`. Reports its first fault, and guesses a lost end. */
export function stringEnd(bytes: Bytes, start: number, place: StringPlace, report: Report): number {
  const quote = bytes.at(start);
  let sound = true;
  const fault = (name: Fault, offset: number, detail?: string): void => {
    if (sound || name === 'cut-off') report(name, offset, detail);
    sound = false;
  };
  if (quote === Char.Apostrophe) fault('single-quotes', start);

  for (let offset = start + 1; ;) {
    offset = skipPlain(bytes, offset, quote);
    const byte = bytes.at(offset);
    if (byte === quote) {
      const next = bytes.at(offset + 1);
      if (place.role === 'top' || next === quote || isSpace(next) || isSeparator(next)) return offset + 1;
      // Text runs on after the quote. Either the quote opens the next string, or it lies inside this one.
      const lostAt = lostQuote(bytes, start, offset, place);
      if (lostAt !== undefined) {
        fault('missing-quote', start, 'closing');
        return lostAt;
      }
      if (place.role === 'key' || next === Char.Slash) return offset + 1;
      const closing = nextQuote(bytes, offset + 1, quote, true);
      if (closing === undefined) return offset + 1;
      fault('inner-quote', offset);
      if (endsValue(bytes, closing + 1)) return closing + 1;
      offset = closing + 1;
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
      fault('missing-quote', start, 'closing');
      return lostQuote(bytes, start, offset, place) ?? offset;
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

function nextQuote(bytes: Bytes, from: number, quote: number, sameLine: boolean): number | undefined {
  for (let offset = from; offset < from + LOOKAHEAD; offset++) {
    const byte = bytes.at(offset);
    if (byte === quote) return offset;
    if (byte === END || (sameLine && byte === Char.LineFeed)) break;
    if (byte === Char.Backslash) offset++;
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
