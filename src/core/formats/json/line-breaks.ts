import { type Bytes, END } from '../../bytes/bytes';
import { Char, isCloser, isOpener, isQuote } from './characters';
import { skipBlank } from './fillers';
import { PAST_LIMIT, isScalarWord, opensLikeJson, findValueEnd, trimmedEnd } from './lookahead';
import { commentEnd, startsComment, wordEnd } from './word-token';

/**
 * Decides what a line break inside a record means, in a file of lines. Either the record is printed over several lines,
 * or its writer died and the next line is another entry. The next line decides, so that a fragment never swallows its
 * neighbour: after `{"a":1,` the line `"b":2}` continues the record, but `{"a":2}` starts a new one.
 */

/** How many bytes after a line break can affect the decision. */
export const LINE_BREAK_LOOKAHEAD = 2 ** 16;
/** Indentation is counted only up to this width. */
export const MAX_INDENT = 64;

/** What is known of the record at a line break. */
export interface OpenRecord {
  /** The indentation of the record's first line. */
  indent: number;
  /** The last byte before the break, other than white space and comments. */
  lastByte: number;
  isInObject: boolean;
}

/** The number of blanks between an offset and the start of its line, or 0 if there is other text between them. */
export function indentBefore(bytes: Bytes, offset: number): number {
  for (let width = 0; width < MAX_INDENT; width++) {
    const byte = offset - width === 0 ? Char.LineFeed : bytes.at(offset - width - 1);
    if (byte !== Char.Space && byte !== Char.Tab) return byte === Char.LineFeed ? width : 0;
  }
  return MAX_INDENT;
}

/** Whether the slash at `offset` begins a line and only looks like a comment, as in `//host.com` or a file pattern. */
export function beginsLineAsPath(bytes: Bytes, offset: number): boolean {
  if (offset > 0 && bytes.at(offset - 1) !== Char.LineFeed && indentBefore(bytes, offset) === 0) return false;
  if (bytes.at(offset + 1) !== Char.Star) return /^\/\/[\w-]+[./]\w/.test(bytes.text(offset, offset + 64));
  return commentEnd(bytes, offset, bytes.find(Char.LineFeed, offset)) === undefined;
}

/** The offset of the next byte that is neither blank nor a line feed. No line feed at or after `limit` is skipped. */
export function nextVisible(bytes: Bytes, from: number, limit: number): number {
  let offset = skipBlank(bytes, from);
  while (bytes.at(offset) === Char.LineFeed && offset < limit) offset = skipBlank(bytes, offset + 1);
  return offset;
}

/** Whether the next line that is not blank continues the record. Always true where the record is valid JSON. */
export function continuesRecord(bytes: Bytes, lineFeed: number, { indent, lastByte, isInObject }: OpenRecord): boolean {
  const limit = lineFeed + LINE_BREAK_LOOKAHEAD / 2;
  const first = nextVisible(bytes, lineFeed, limit);
  const byte = bytes.at(first);
  if (byte === END || first >= limit) return false;
  if (isCloser(byte) || byte === Char.Comma || byte === Char.Colon) return true;
  const isIndented = indentBefore(bytes, first) > indent;
  if (startsComment(bytes, first) || (byte === Char.Hash && bytes.at(first + 1) === Char.Space)) return isIndented;
  if (isOpener(byte) && !opensLikeJson(bytes, first, isIndented, limit)) return false;
  const isInList = !isInObject && [Char.OpenArray, Char.OpenRound, Char.Comma].includes(lastByte);
  const expectsValue = lastByte === Char.Colon || isInList;
  if (isOpener(byte) && (isIndented || !expectsValue)) return isIndented;

  const isWord = !isOpener(byte) && !isQuote(byte);
  const end = isWord ? wordEnd(bytes, first) : findValueEnd(bytes, first, limit, true);
  if (end < 0) return isIndented || (end === PAST_LIMIT && (isQuote(byte) || lastByte !== Char.Colon) && !isInObject);
  const after = nextVisible(bytes, end, limit);
  const next = bytes.at(after);
  const isFollowed = next === Char.Comma || isCloser(next);
  if (isQuote(byte)) return isIndented || next === Char.Colon || (expectsValue && isFollowed);
  if (!isWord) return isFollowed;
  if (!isScalarWord(bytes, first, end)) {
    const expectsKey = isInObject && (lastByte === Char.OpenObject || lastByte === Char.Comma);
    return isIndented && (bytes.text(first, end) === '...' || (expectsKey && bytes.at(end) === Char.Colon));
  }
  const isAlone = after > skipBlank(bytes, end) || next === END || startsComment(bytes, after);
  return isIndented ? isFollowed || isAlone : expectsValue && isFollowed;
}

/** Like `continuesRecord`, for a container that opens at `opener` and is still open at the end of its line. */
export function continuesBelow(bytes: Bytes, lineStart: number, opener: number): boolean {
  const lineFeed = bytes.find(Char.LineFeed, opener);
  const lastByte = bytes.at(trimmedEnd(bytes, opener, lineFeed) - 1);
  const record = { indent: indentBefore(bytes, lineStart), lastByte, isInObject: lastByte === Char.OpenObject };
  return continuesRecord(bytes, lineFeed, record);
}
