import { WHOLE_LINE_BYTES } from '../../basics/limits';
import type { Bytes } from '../../bytes/bytes';
import { Char, isCloser, isOpener, isQuote, isSpace } from './characters';
import { fillerLength, isLineEnd, skipBlank } from './fillers';
import { LONGEST_WORD, meaningOf } from './loose-words';
import { openingLength, TYPOGRAPHIC_LENGTH } from './quotes';
import { startsKey } from './string-token';
import { standardKind, startsComment, wordEnd } from './word-token';

/** Finds the JSON in a line that may have other text before it, brackets and quotes included. */

/** Passing a bracket that proves not to be JSON costs up to a line, so only this many are tried. */
const MOST_SKIMS = 16;
const LONGEST_KEY = 256;
/** In place of an end: the line ends first, or is too long to tell. */
const OPEN = -1;
const FAR = -2;

/** The end of the container or string at an offset, by its brackets and quotes alone. */
function skim(bytes: Bytes, start: number, limit: number): number {
  let depth = 0;
  let quote = 0;
  for (let offset = start; offset < limit; offset++) {
    const byte = bytes.at(offset);
    if (isLineEnd(byte)) return OPEN;
    if (quote) {
      if (byte === Char.Backslash && !isLineEnd(bytes.at(offset + 1))) offset++;
      else if (byte === quote) quote = 0;
    } else if (isQuote(byte)) quote = byte;
    else if (isOpener(byte)) depth++;
    else if (isCloser(byte)) depth--;
    if (depth === 0 && !quote) return offset + 1;
  }
  return FAR;
}

/** Nothing but punctuation or a comment is left on the line. */
function endsLine(bytes: Bytes, from: number): boolean {
  let offset = skipBlank(bytes, from);
  if (bytes.at(offset) === Char.CloseRound) offset++;
  if (bytes.at(offset) === Char.Comma || bytes.at(offset) === Char.Semicolon) offset = skipBlank(bytes, offset + 1);
  return isLineEnd(bytes.at(offset)) || startsComment(bytes, offset);
}

/** An object that begins with a quoted key, which no other text has. */
function startsMember(bytes: Bytes, opener: number): boolean {
  if (bytes.at(opener) !== Char.OpenObject) return false;
  const key = skipBlank(bytes, opener + 1);
  const opening = openingLength(bytes, key);
  if (opening === 0 || opening === TYPOGRAPHIC_LENGTH) return opening > 0;
  const end = skim(bytes, key + opening - 1, key + LONGEST_KEY);
  if (end < 0) return end === FAR || bytes.at(bytes.find(Char.LineFeed, key)) !== Char.LineFeed;
  const next = bytes.at(skipBlank(bytes, end));
  return next === Char.Colon || isLineEnd(next);
}

function isScalarWord(bytes: Bytes, start: number, end: number): boolean {
  if (end === start) return false;
  if (standardKind(bytes, start, end) !== undefined) return true;
  return end - start <= LONGEST_WORD && meaningOf(bytes.text(start, end)) !== undefined;
}

/** Whether what follows an opening bracket is what JSON would have there. */
function opensLikeJson(bytes: Bytes, opener: number, isFirst: boolean, limit: number): boolean {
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
  if (isObject) return isFirst && end > offset && (next === Char.Colon || next === Char.Quote);
  const isParted = next === Char.Comma || isCloser(next) || isLineEnd(next) || startsComment(bytes, after);
  return isScalarWord(bytes, offset, end) && (isParted || isScalarWord(bytes, after, wordEnd(bytes, after)));
}

function isWholeScalar(bytes: Bytes, start: number, limit: number): boolean {
  const opening = openingLength(bytes, start);
  if (opening === 0) {
    const end = wordEnd(bytes, start);
    return endsLine(bytes, end) && isScalarWord(bytes, start, end);
  }
  const end = opening === 1 ? skim(bytes, start, limit) : OPEN;
  return end === FAR || (end !== OPEN && endsLine(bytes, end));
}

/** As in `[1],[2]` and `{}{}`. */
function runsOn(bytes: Bytes, end: number, limit: number): boolean {
  const next = bytes.at(end) === Char.Comma ? skipBlank(bytes, end + 1) : end;
  const isAlike = bytes.at(next) === bytes.at(end - 1) - 2;
  return isAlike && opensLikeJson(bytes, next, false, limit) && !hasLaterMember(bytes, next, limit);
}

/** Whether an array is followed on its line by an object, and so is more likely part of the text before that. */
function hasLaterMember(bytes: Bytes, opener: number, limit: number): boolean {
  const end = bytes.at(opener) === Char.OpenArray ? skim(bytes, opener, limit) : OPEN;
  return end >= 0 && !endsLine(bytes, end) && bytes.at(end) !== Char.Comma && bytes.at(end) !== Char.OpenArray;
}

/** Code and prose in a stack trace, as in `x = {}` and `bad ids [1, 2]`. */
function followsProse(bytes: Bytes, first: number, opener: number): boolean {
  const before = bytes.text(Math.max(first, opener - 40), opener);
  return /([=(,]|\breturn) ?$/.test(before) || (bytes.at(opener) === Char.OpenArray && /[a-z] [a-z]+ $/.test(before));
}

function followsWord(bytes: Bytes, offset: number): boolean {
  return /[\w\])]/.test(String.fromCharCode(bytes.at(offset - 1)));
}

/**
 * Where the first value between an offset and the end of its line begins, or undefined if there is only text. With
 * `spansLines`, a container after some text may go on in the next line.
 */
export function findRecord(bytes: Bytes, from: number, spansLines = false): number | undefined {
  const first = skipBlank(bytes, from);
  const limit = first + WHOLE_LINE_BYTES;
  if (!isOpener(bytes.at(first)) && isWholeScalar(bytes, first, limit)) return first;
  // A member of some value that spans lines is no record.
  if (startsKey(bytes, first, LONGEST_KEY)) return undefined;
  let fallback: number | undefined;
  let around: { start: number; end: number } | undefined;
  let skims = 0;
  let isAfterFiller = false;
  for (let offset = first; offset < limit; offset++) {
    const byte = bytes.at(offset);
    if (isLineEnd(byte)) break;
    if (!isOpener(byte)) {
      const filler = byte < Char.Space && !isSpace(byte) ? fillerLength(bytes, offset) : 0;
      isAfterFiller = filler > 0;
      offset += Math.max(0, filler - 1);
      continue;
    }
    if (startsMember(bytes, offset)) return around && offset < around.end ? around.start : offset;
    const isFirst = offset === first;
    if (skims >= MOST_SKIMS || (around && offset < around.end)) continue;
    if (!isFirst && !isAfterFiller && followsWord(bytes, offset)) continue;
    const isProse = !isFirst && !spansLines && followsProse(bytes, first, offset);
    const isLikeJson = opensLikeJson(bytes, offset, isFirst, limit);
    if (!isLikeJson && !(isFirst && byte === Char.OpenObject)) continue;
    skims++;
    const end = skim(bytes, offset, limit);
    if (!isLikeJson) fallback = end < 0 ? offset : undefined;
    else if (end === FAR || (end === OPEN && (isFirst || spansLines))) return offset;
    else if (end === OPEN) around = byte === Char.OpenArray ? { start: offset, end: limit } : undefined;
    else if ((!isProse && endsLine(bytes, end)) || (isFirst && runsOn(bytes, end, limit))) return offset;
    else around = { start: offset, end };
  }
  return fallback;
}
