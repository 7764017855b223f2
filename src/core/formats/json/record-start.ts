import { WHOLE_LINE_BYTES } from '../../basics/limits';
import type { Bytes } from '../../bytes/bytes';
import { Char, isCloser, isOpener, isQuote, isSpace } from './characters';
import { fillerLength, isLineEnd, skipBlank } from './fillers';
import { continuesBelow, indentBefore, LINE_BREAK_LOOKAHEAD, nextVisible } from './line-breaks';
import { openingLength, TYPOGRAPHIC_LENGTH } from './quotes';
import { endsLine, PAST_LIMIT, isJson, isScalarWord, UNCLOSED, opensLikeJson, findValueEnd } from './lookahead';
import { startsKey } from './string-token';
import { wordEnd } from './word-token';

/**
 * Finds where the record begins in a log's line. The prefix may have brackets and quotes of its own: in `[12:00] [main]
 * sent {"id":1}` the record begins at the brace. `findRecord` is the entry point, and the other functions are its
 * heuristics.
 */

/** Trying a bracket that proves not to be JSON can cost a scan of the whole line, so the tries are limited. */
const MAX_BRACKET_TRIES = 16;
const MAX_KEY_BYTES = 256;
/**
 * Matches a prefix that ends inside JSON: with a member's key, or with an array's previous entry.
 * kernel/assembly/prefix.ts leaves these prefixes to this file.
 */
const INSIDE_JSON = /(?:(?:^|[{,|\t]| {2}) ?"[^"]*" ?:|[\]}] ?,)\s*$/;

/** Whether an object with a quoted key begins at `opener`. That is a sure sign of JSON, since no other text has one. */
function startsMember(bytes: Bytes, opener: number): boolean {
  if (bytes.at(opener) !== Char.OpenObject) return false;
  const key = skipBlank(bytes, opener + 1);
  const opening = openingLength(bytes, key);
  if (opening === 0 || opening === TYPOGRAPHIC_LENGTH) return opening > 0;
  const end = findValueEnd(bytes, key + opening - 1, key + MAX_KEY_BYTES);
  if (end < 0) return end === PAST_LIMIT || bytes.at(bytes.find(Char.LineFeed, key)) !== Char.LineFeed;
  const next = bytes.at(skipBlank(bytes, end));
  return next === Char.Colon || isLineEnd(next);
}

/** Whether the rest of the line is one string, number or literal. */
function isWholeScalar(bytes: Bytes, start: number, limit: number): boolean {
  const opening = openingLength(bytes, start);
  if (opening === 0) {
    const end = wordEnd(bytes, start);
    return endsLine(bytes, end) && isScalarWord(bytes, start, end);
  }
  const end = opening === 1 ? findValueEnd(bytes, start, limit) : UNCLOSED;
  return end === PAST_LIMIT || (end !== UNCLOSED && endsLine(bytes, end));
}

/** Whether another container of the same kind directly follows `end`, as in `[1],[2]` and `{}{}`. */
function hasAdjacentContainer(bytes: Bytes, end: number, limit: number): boolean {
  const next = bytes.at(end) === Char.Comma ? skipBlank(bytes, end + 1) : end;
  const isAlike = bytes.at(next) === bytes.at(end - 1) - 2;
  return isAlike && opensLikeJson(bytes, next, false, limit) && !isFollowedByText(bytes, next, limit);
}

/**
 * Whether an array is followed on its line by other text, such as an object, and so is more likely part of a prefix.
 */
function isFollowedByText(bytes: Bytes, opener: number, limit: number): boolean {
  const end = bytes.at(opener) === Char.OpenArray ? findValueEnd(bytes, opener, limit) : UNCLOSED;
  return end >= 0 && !endsLine(bytes, end) && bytes.at(end) !== Char.Comma && bytes.at(end) !== Char.OpenArray;
}

/** Whether a bracket follows code or prose, as in a stack trace's `x = {}` and `bad ids [1, 2]`. */
function followsProse(bytes: Bytes, first: number, opener: number): boolean {
  const before = bytes.text(Math.max(first, opener - 40), opener);
  return /([=(,]|\breturn) ?$/.test(before) || (bytes.at(opener) === Char.OpenArray && /[a-z] [a-z]+ $/.test(before));
}

function followsWord(bytes: Bytes, offset: number): boolean {
  return /[\w\])]/.test(String.fromCharCode(bytes.at(offset - 1)));
}

/** Whether the text before a bracket ends with a key or an array's entry, so that the bracket opens an inner value. */
function followsJson(bytes: Bytes, first: number, opener: number): boolean {
  let last = opener - 1;
  while (last > first && isSpace(bytes.at(last))) last--;
  if (bytes.at(last) !== Char.Comma && bytes.at(last) !== Char.Colon) return false;
  return INSIDE_JSON.test(bytes.text(Math.max(first, last - MAX_KEY_BYTES), opener));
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
  const end = findValueEnd(bytes, opener, limit);
  // Inside another language's string, as in Python's b'{…}', a backslash does not mean what it does in JSON.
  const isQuoted = end > 0 && isQuote(bytes.at(end)) && bytes.at(opener - 1) === bytes.at(end);
  if (isQuoted && bytes.find(Char.Backslash, opener, end) < end) return false;
  return end === UNCLOSED
    ? continuesBelow(bytes, first, opener)
    : end === PAST_LIMIT || !precedesJson(bytes, first, opener, end);
}

/** Whether a bracket that is not closed on its line begins a record of several lines. */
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
    const end = findValueEnd(bytes, opener, inner + LINE_BREAK_LOOKAHEAD / 2, true);
    return end > 0 && isJson(bytes.text(opener, end));
  };
  return !isCode && isSetOff() && standsAlone(bytes, first, opener, limit);
}

/** Whether an array is like `[]` or `[1234]`. After other text, those are a logger's empty context and a process id. */
function isTrivialArray(bytes: Bytes, opener: number, end: number): boolean {
  return end - opener < 24 && /^\[[\s\d.]*\]$/.test(bytes.text(opener, end));
}

/**
 * The start of the first value between `from` and the end of its line, or undefined if there is only text. With
 * `isDocument` the value is the only one in the file, so it may be damaged or cut off, and is not checked for being
 * part of a larger value.
 */
export function findRecord(bytes: Bytes, from: number, isDocument = false): number | undefined {
  const first = skipBlank(bytes, from);
  const limit = first + WHOLE_LINE_BYTES;
  if (!isOpener(bytes.at(first)) && isWholeScalar(bytes, first, limit)) return first;
  // A member of some value that spans lines is no record.
  if (startsKey(bytes, first, MAX_KEY_BYTES)) return undefined;
  let fallback: number | undefined;
  let enclosing: { start: number; end: number } | undefined;
  let tries = 0;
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
      const start = enclosing && offset < enclosing.end ? enclosing.start : offset;
      return start === first || isDocument || standsAlone(bytes, first, start, limit) ? start : undefined;
    }
    const isFirst = offset === first;
    if (tries >= MAX_BRACKET_TRIES || (enclosing && offset < enclosing.end)) continue;
    if (!isFirst && !isAfterFiller && followsWord(bytes, offset)) continue;
    const isLikeJson = opensLikeJson(bytes, offset, isFirst, limit);
    const isPrinted = !isLikeJson && !isFirst && opensLikeJson(bytes, offset, true, limit);
    if (!isLikeJson && !isPrinted && !(isFirst && byte === Char.OpenObject)) continue;
    tries++;
    const end = findValueEnd(bytes, offset, limit);
    if (isPrinted) {
      // An object with bare keys, as Node and Python print them, is text, and so are the values in it.
      offset = Math.max(offset, end - 1);
      continue;
    }
    const isText = (): boolean =>
      isTrivialArray(bytes, offset, end) ||
      (!isDocument && (followsProse(bytes, first, offset) || followsJson(bytes, first, offset)));
    if (!isLikeJson) fallback = end < 0 ? offset : undefined;
    else if (end === PAST_LIMIT || (end === UNCLOSED && (isDocument || opensOverLines(bytes, first, offset, limit))))
      return offset;
    else if (end === UNCLOSED) enclosing = byte === Char.OpenArray ? { start: offset, end: limit } : undefined;
    else if (
      isFirst ? endsLine(bytes, end) || hasAdjacentContainer(bytes, end, limit) : endsLine(bytes, end) && !isText()
    )
      return offset;
    else enclosing = { start: offset, end };
  }
  return fallback;
}
