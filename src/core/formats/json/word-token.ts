import { type Bytes, END } from '../../bytes/bytes';
import { Kind } from '../../tree/kind';
import { Char, isDigit, isOpener, isSeparator, isSpace } from './characters';
import type { ProblemCode } from './problem-codes';
import { fillerLength } from './fillers';

/**
 * Finds the ends of unquoted tokens (numbers, literals, stray words and comments), and recognizes the standard ones.
 */

const LITERALS = new Map([
  ['true', Kind.Boolean],
  ['false', Kind.Boolean],
  ['null', Kind.Null],
]);

export function startsComment(bytes: Bytes, offset: number): boolean {
  return bytes.at(offset) === Char.Slash && (bytes.at(offset + 1) === Char.Slash || bytes.at(offset + 1) === Char.Star);
}

/** Like `startsComment`, for inside a container, where `#` begins a comment too. Every `#` in a gap there is one. */
export function startsInnerComment(bytes: Bytes, offset: number): boolean {
  return bytes.at(offset) === Char.Hash || startsComment(bytes, offset);
}

/** Whether a gap between top-level values has anything but white space and comments. */
export function holdsText(bytes: Bytes, start: number, end: number): boolean {
  for (let offset = start; offset < end;) {
    if (isSpace(bytes.at(offset))) offset++;
    else if (startsComment(bytes, offset)) offset = commentEnd(bytes, offset, end) ?? end;
    else return true;
  }
  return false;
}

export function wordEnd(bytes: Bytes, start: number, inTuple = false): number {
  for (let offset = start; ; offset++) {
    const byte = bytes.at(offset);
    if (isDigit(byte)) continue;
    if (isSeparator(byte) || isSpace(byte) || isOpener(byte) || byte === Char.Quote) return offset;
    if (startsComment(bytes, offset) || fillerLength(bytes, offset) > 0) return offset;
    if (inTuple && byte === Char.CloseRound) return offset;
  }
}

/** Where a run of unquoted words ends: at a comma, a closing bracket, a quote, the line's end or a limit. */
export function phraseEnd(bytes: Bytes, start: number, limit: number, inTuple: boolean): number {
  let end = start;
  for (let offset = start; ; offset++) {
    const byte = bytes.at(offset);
    if (byte === Char.Quote) return offset;
    if (offset === limit || byte === END || byte === Char.LineFeed || (isSeparator(byte) && byte !== Char.Colon))
      return end;
    if (byte === Char.Nul || (inTuple && byte === Char.CloseRound)) return end;
    if (!isSpace(byte)) end = offset + 1;
  }
}

/** The kind of a number or literal of standard JSON. Undefined for any other word. */
export function standardKind(bytes: Bytes, start: number, end: number): Kind | undefined {
  if (numberEnd(bytes, start) === end) return Kind.Number;
  return end - start <= 5 ? LITERALS.get(bytes.text(start, end)) : undefined;
}

/** The problem code for a word that `interpretWord` does not recognize. */
export function problemOfWord(word: string): ProblemCode {
  if (/^(nil|undefined)$/i.test(word)) return 'bad-literal';
  return /^[-+.\d]/.test(word) ? 'bad-number' : 'bad-value';
}

/** The end of the number at an offset, or -1. */
function numberEnd(bytes: Bytes, start: number): number {
  const digits = (from: number): number => {
    let offset = from;
    while (isDigit(bytes.at(offset))) offset++;
    return offset > from ? offset : -1;
  };
  let offset = bytes.at(start) === Char.Minus ? start + 1 : start;
  offset = bytes.at(offset) === Char.Zero ? offset + 1 : digits(offset);
  if (offset > 0 && bytes.at(offset) === Char.Dot) offset = digits(offset + 1);
  if (offset > 0 && (bytes.at(offset) === Char.E || bytes.at(offset) === Char.UpperE)) {
    const sign = bytes.at(offset + 1);
    offset = digits(offset + (sign === Char.Plus || sign === Char.Minus ? 2 : 1));
  }
  return offset;
}

/** The end of the comment at an offset, or undefined if it is not closed before `limit`. */
export function commentEnd(bytes: Bytes, start: number, limit = Infinity, json5 = false): number | undefined {
  if (bytes.at(start) === Char.Hash || bytes.at(start + 1) === Char.Slash) {
    let end = start;
    for (let byte; (byte = bytes.at(end)) !== END && byte !== Char.LineFeed && byte !== Char.Return; end++)
      if (json5 && byte === 0xe2 && /[\u2028\u2029]/.test(bytes.text(end, end + 3))) break;
    return end;
  }
  for (let star = start + 2; ; star++) {
    star = bytes.find(Char.Star, star, limit);
    if (star === limit || bytes.at(star) === END) return undefined;
    if (bytes.at(star + 1) === Char.Slash) return star + 2;
  }
}
