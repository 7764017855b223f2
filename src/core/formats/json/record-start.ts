import { WHOLE_LINE_BYTES } from '../../basics/limits';
import type { Bytes } from '../../bytes/bytes';
import { Char, isCloser, isOpener, isQuote, isSpace } from './characters';
import { fillerLength, isLineEnd, skipBlank } from './fillers';
import { continuesBelow, indentBefore, LINE_BREAK_LOOKAHEAD, nextVisible } from './line-breaks';
import { openingLength, TYPOGRAPHIC_LENGTH } from './quotes';
import { endsLine, FAR, isJson, isScalarWord, OPEN, opensLikeJson, skim } from './skim';
import { startsKey } from './string-token';
import { wordEnd } from './word-token';

/** Finds the JSON in a line that may have other text before it, brackets and quotes included. */

/** Passing a bracket that proves not to be JSON costs up to a line, so only this many are tried. */
const MOST_SKIMS = 16;
const LONGEST_KEY = 256;
/** A member's key, or the entry before another in an array. assembly/prefix.ts leaves such prefixes to this file. */
const INSIDE_JSON = /(?:(?:^|[{,|\t]| {2}) ?"[^"]*" ?:|[\]}] ?,)\s*$/;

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

function followsJson(bytes: Bytes, first: number, opener: number): boolean {
  let last = opener - 1;
  while (last > first && isSpace(bytes.at(last))) last--;
  if (bytes.at(last) !== Char.Comma && bytes.at(last) !== Char.Colon) return false;
  return INSIDE_JSON.test(bytes.text(Math.max(first, last - LONGEST_KEY), opener));
}

/** Whether a container is followed by the rest of a value that began on an earlier line. */
function precedesJson(bytes: Bytes, first: number, opener: number, end: number): boolean {
  const next = bytes.at(end);
  if (next === Char.Comma) return /^, ?(["[{]|(-?[\d.]+|true|false|null)[,\]])/.test(bytes.text(end, end + 32));
  if (!isCloser(next)) return false;
  const prefix = bytes.text(first, opener);
  return prefix.split(/[[{]/).length <= prefix.split(/[\]}]/).length;
}

/** Whether a container after other text is a whole record: neither a part of a larger value, nor cut off. */
function standsAlone(bytes: Bytes, first: number, opener: number, limit: number): boolean {
  if (followsJson(bytes, first, opener)) return false;
  const end = skim(bytes, opener, limit);
  // Inside another language's string, as in Python's b'{…}', a backslash does not mean what it does in JSON.
  const isQuoted = end > 0 && isQuote(bytes.at(end)) && bytes.at(opener - 1) === bytes.at(end);
  if (isQuoted && bytes.find(Char.Backslash, opener, end) < end) return false;
  return end === OPEN ? continuesBelow(bytes, first, opener) : end === FAR || !precedesJson(bytes, first, opener, end);
}

/** Whether a bracket that its line leaves open begins a record. */
function opensOverLines(bytes: Bytes, first: number, opener: number, limit: number): boolean {
  let inner = opener;
  while (isOpener(bytes.at(inner)) && inner < limit) inner = skipBlank(bytes, inner + 1);
  // A line with more than brackets is a record, if a damaged one.
  if (opener === first) return !isLineEnd(bytes.at(inner)) || continuesBelow(bytes, first, opener);
  // Code and Node's errors have a brace at the end of a line too, but no key in quotes on the next.
  const next = nextVisible(bytes, inner, inner + LINE_BREAK_LOOKAHEAD / 2);
  const isCode = bytes.at(opener) === Char.OpenObject && bytes.at(next) !== Char.Quote;
  const isSetOff = (): boolean => {
    if (next === inner || indentBefore(bytes, next) > 0) return true;
    const end = skim(bytes, opener, inner + LINE_BREAK_LOOKAHEAD / 2, true);
    return end > 0 && isJson(bytes.text(opener, end));
  };
  return !isCode && isSetOff() && standsAlone(bytes, first, opener, limit);
}

/** After other text, `[]` and `[1234]` are a logger's empty context and a process's id. */
function isTrivialArray(bytes: Bytes, opener: number, end: number): boolean {
  return end - opener < 24 && /^\[[\s\d.]*\]$/.test(bytes.text(opener, end));
}

/**
 * Where the first value between an offset and the end of its line begins, or undefined if there is only text. With
 * `isDocument` it is the only value of the file, so it may be damaged or cut off and need not be told from its parts.
 */
export function findRecord(bytes: Bytes, from: number, isDocument = false): number | undefined {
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
    if (startsMember(bytes, offset)) {
      const start = around && offset < around.end ? around.start : offset;
      return start === first || isDocument || standsAlone(bytes, first, start, limit) ? start : undefined;
    }
    const isFirst = offset === first;
    if (skims >= MOST_SKIMS || (around && offset < around.end)) continue;
    if (!isFirst && !isAfterFiller && followsWord(bytes, offset)) continue;
    const isLikeJson = opensLikeJson(bytes, offset, isFirst, limit);
    const isPrinted = !isLikeJson && !isFirst && opensLikeJson(bytes, offset, true, limit);
    if (!isLikeJson && !isPrinted && !(isFirst && byte === Char.OpenObject)) continue;
    skims++;
    const end = skim(bytes, offset, limit);
    if (isPrinted) {
      // An object with bare keys, as Node and Python print them, is text, and so are the values in it.
      offset = Math.max(offset, end - 1);
      continue;
    }
    const isText = (): boolean =>
      isTrivialArray(bytes, offset, end) ||
      (!isDocument && (followsProse(bytes, first, offset) || followsJson(bytes, first, offset)));
    if (!isLikeJson) fallback = end < 0 ? offset : undefined;
    else if (end === FAR || (end === OPEN && (isDocument || opensOverLines(bytes, first, offset, limit))))
      return offset;
    else if (end === OPEN) around = byte === Char.OpenArray ? { start: offset, end: limit } : undefined;
    else if (isFirst ? endsLine(bytes, end) || runsOn(bytes, end, limit) : endsLine(bytes, end) && !isText())
      return offset;
    else around = { start: offset, end };
  }
  return fallback;
}
