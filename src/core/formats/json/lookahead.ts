import { type Bytes, END } from '../../bytes/bytes';
import { Char, isCloser, isOpener, isQuote, isSpace } from './characters';
import { isLineEnd, skipBlank } from './fillers';
import { MAX_WORD_BYTES, interpretWord } from './nonstandard-words';
import { openingLength } from './quotes';
import { standardKind, startsComment, wordEnd } from './word-token';

/**
 * Cheap checks of text that may be JSON, for the heuristics that find records in logs. They use only brackets, quotes
 * and first tokens, and build no nodes.
 */

/** From `findValueEnd`: the line or the file ends before the value does. */
export const UNCLOSED = -1;
/** From `findValueEnd`: the limit was reached before the value's end. */
export const PAST_LIMIT = -2;

/**
 * The end of the container or string at `start`, or `UNCLOSED` or `PAST_LIMIT`. With `overLines` a container may span
 * lines, but its strings must be undamaged.
 */
export function findValueEnd(bytes: Bytes, start: number, limit: number, overLines = false): number {
  let depth = 0;
  let quote = 0;
  for (let offset = start; offset < limit; offset++) {
    const byte = bytes.at(offset);
    if (byte > Char.Backslash + 1 && byte < Char.OpenObject) continue;
    if (byte === END || (byte === Char.LineFeed && (quote || !overLines))) return UNCLOSED;
    if (quote) {
      if (byte === Char.Backslash && !isLineEnd(bytes.at(offset + 1))) offset++;
      else if (byte === quote && overLines && /\w/.test(String.fromCharCode(bytes.at(offset + 1)))) return UNCLOSED;
      else if (byte === quote) quote = 0;
    } else if (isQuote(byte)) quote = byte;
    else if (isOpener(byte)) depth++;
    else if (isCloser(byte)) depth--;
    if (depth === 0 && !quote) return offset + 1;
  }
  return PAST_LIMIT;
}

/** Whether nothing but punctuation or a comment is left on the line. */
export function endsLine(bytes: Bytes, from: number): boolean {
  let offset = skipBlank(bytes, from);
  if (bytes.at(offset) === Char.CloseRound) offset++;
  if (bytes.at(offset) === Char.Comma || bytes.at(offset) === Char.Semicolon) offset = skipBlank(bytes, offset + 1);
  return isLineEnd(bytes.at(offset)) || startsComment(bytes, offset);
}

/** The end of a range without its trailing white space. */
export function trimmedEnd(bytes: Bytes, start: number, end: number): number {
  let offset = end;
  while (offset > start && isSpace(bytes.at(offset - 1))) offset--;
  return offset;
}

/** Whether a range is a number or a literal, standard or not. */
export function isScalarWord(bytes: Bytes, start: number, end: number): boolean {
  if (end === start) return false;
  if (standardKind(bytes, start, end) !== undefined) return true;
  return end - start <= MAX_WORD_BYTES && interpretWord(bytes.text(start, end)) !== undefined;
}

/** Whether what follows an opening bracket is what JSON would have there. */
export function opensLikeJson(bytes: Bytes, opener: number, allowsBareKey: boolean, limit: number): boolean {
  let offset = opener;
  while (bytes.at(offset) === Char.OpenArray && offset < limit) offset = skipBlank(bytes, offset + 1);
  const isObject = bytes.at(offset) === Char.OpenObject;
  if (isObject) offset = skipBlank(bytes, offset + 1);
  const byte = bytes.at(offset);
  if (offset >= limit || isLineEnd(byte) || isCloser(byte)) return true;
  if (openingLength(bytes, offset) > 0 || startsComment(bytes, offset)) return true;
  const end = wordEnd(bytes, offset);
  const after = skipBlank(bytes, end);
  const next = bytes.at(after);
  if (isObject) return allowsBareKey && end > offset && (next === Char.Colon || next === Char.Quote);
  const isParted = next === Char.Comma || isCloser(next) || isLineEnd(next) || startsComment(bytes, after);
  return isScalarWord(bytes, offset, end) && (isParted || isScalarWord(bytes, after, wordEnd(bytes, after)));
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
