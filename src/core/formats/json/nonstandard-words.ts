import { type Bytes, END } from '../../bytes/bytes';
import { Kind } from '../../tree/kind';
import { Char, isCloser, isOpener, isQuote, isSpace } from './characters';
import type { ProblemCode } from './problem-codes';
import { skipBlank } from './fillers';

/**
 * Recognizes unquoted values that other languages have and JSON lacks: literals (`None`), numbers (`0xFF`, `.5`), sets,
 * regular expressions, calls (`new Date(1)`) and placeholders (`{{port}}`).
 */

/** The JSON value that a nonstandard literal or number stands for, and the problem to report for it. */
export interface WordValue {
  kind: Kind;
  /** The value in standard JSON, or in JavaScript for NaN and Infinity. */
  text: string;
  code: ProblemCode;
  isJson5: boolean;
}

/** Longer words are not interpreted. */
export const MAX_WORD_BYTES = 400;
const MAX_EXPRESSION_BYTES = 2 ** 12;
/** Compiled on first use, since its Unicode classes take milliseconds to build. */
let identifier: RegExp | undefined;

export function isIdentifier(word: string): boolean {
  identifier ??= new RegExp(
    String.raw`^(?:[\p{L}\p{Nl}$_]|\\u[\da-fA-F]{4})(?:[\p{L}\p{Nl}\p{Mn}\p{Mc}\p{Nd}\p{Pc}$\u200c\u200d]|\\u[\da-fA-F]{4})*$`,
    'u',
  );
  return identifier.test(word);
}

/** Interprets a literal or number such as `True`, `+1` or `0xFF`. Undefined if the word is neither. */
export function interpretWord(word: string): WordValue | undefined {
  const lower = word.toLowerCase();
  if (['true', 'false', 'null', 'none'].includes(lower)) {
    const kind = lower.startsWith('n') ? Kind.Null : Kind.Boolean;
    return { kind, text: kind === Kind.Null ? 'null' : lower, code: 'bad-literal', isJson5: false };
  }
  const body = word.replace(/^[-+]/, '');
  const sign = word.startsWith('-') ? '-' : '';
  if (['NaN', 'Infinity', 'nan', 'inf'].includes(body)) {
    const text = body.toLowerCase() === 'nan' ? 'NaN' : `${sign}Infinity`;
    return { kind: Kind.Number, text, code: 'not-a-number', isJson5: /^[NI]/.test(body) };
  }
  const decimal = /^(?=\.?\d)(0|[1-9]\d*)?(?:\.(\d*))?(e[-+]?\d+)?$/i.exec(body);
  const digits = decimal
    ? (decimal[1] ?? '0') + (decimal[2] ? `.${decimal[2]}` : '') + (decimal[3] ?? '')
    : /^0x[\da-f]+$/i.test(body) && BigInt(body).toString();
  return digits ? { kind: Kind.Number, text: sign + digits, code: 'bad-number', isJson5: true } : undefined;
}

/** Whether `{{port}}` or `{% if %}` begins at an offset, as opposed to an object or an object with an extra brace. */
export function startsPlaceholder(bytes: Bytes, offset: number): boolean {
  if (bytes.at(offset) !== Char.OpenObject) return false;
  const second = bytes.at(offset + 1);
  if (second !== Char.OpenObject && second !== Char.Percent) return false;
  return /^\{\{\{?[^"'{}\n:][^{}\n]*\}\}(?<!^\{\{\s+["'].*)|^\{%.*?%\}/.test(
    bytes.text(offset, offset + MAX_WORD_BYTES),
  );
}

const SET_ITEM = String.raw`(?:[ub]?'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|[-\w.]+|\([^()\n]*\))`;
const SET = new RegExp(String.raw`^\{ *(?!"[^"]*" *\})${SET_ITEM}(?:, *${SET_ITEM})* *\}`);
const REGEX = /^\/(?:[^/\\\n]|\\.)+\/[a-z]*(?= *(?:[,\]}\r\n]|$))/;

/** The length of a set such as `{1, 2}` at an offset, or 0. */
export function setLength(bytes: Bytes, offset: number): number {
  if (bytes.at(offset) !== Char.OpenObject) return 0;
  // A quick exit: nearly every object has a colon or a line end before its first comma.
  for (let at = offset + 1, byte; (byte = bytes.at(at)) !== Char.Comma && byte !== Char.CloseObject; at++)
    if (byte === Char.Colon || byte < Char.Space || at > offset + MAX_WORD_BYTES) return 0;
  return SET.exec(bytes.slice(offset, offset + MAX_EXPRESSION_BYTES).toString('latin1'))?.[0].length ?? 0;
}

/** The end of the bracketed group that opens at `start`, skipping the strings in it. Undefined if it is not closed. */
function groupEnd(bytes: Bytes, start: number, singleLine: boolean): number | undefined {
  const isAngled = bytes.at(start) === Char.Less;
  let depth = 0;
  let quote = 0;
  for (let offset = start; offset < start + MAX_EXPRESSION_BYTES; offset++) {
    const byte = bytes.at(offset);
    if (byte === END || (byte === Char.LineFeed && (singleLine || quote || isAngled))) break;
    if (quote) {
      if (byte === Char.Backslash) offset++;
      else if (byte === quote) quote = 0;
    } else if (isQuote(byte)) quote = byte;
    else if (isAngled ? byte === Char.Less : isOpener(byte) || byte === Char.OpenRound) depth++;
    else if ((isAngled ? byte === Char.Greater : isCloser(byte) || byte === Char.CloseRound) && --depth === 0)
      return offset + 1;
  }
  return undefined;
}

/**
 * Finds the end and the problem code of a set, a regular expression, a call such as `new Date(1, 2)`, or text with
 * placeholders such as `${HOST}:${PORT}`. The expression ends at the comma or bracket after it. Undefined for any other
 * word.
 */
export function expressionAt(
  bytes: Bytes,
  start: number,
  { isKey, singleLine }: { isKey: boolean; singleLine: boolean },
): { end: number; code: ProblemCode } | undefined {
  const set = setLength(bytes, start);
  if (set > 0) return { end: start + set, code: 'set' };
  const regex =
    bytes.at(start) === Char.Slash && REGEX.exec(bytes.slice(start, start + MAX_WORD_BYTES).toString('latin1'));
  if (regex) return { end: start + regex[0].length, code: 'regex' };
  let code: ProblemCode | undefined;
  let end = start;
  for (let offset = start; offset < start + MAX_EXPRESSION_BYTES;) {
    const byte = bytes.at(offset);
    const follows = offset > start && offset === end ? String.fromCharCode(bytes.at(offset - 1)) : '';
    const isCall = byte === Char.OpenRound && (/\w/.test(follows) || (isKey && offset === start));
    const isPlaceholder =
      byte === Char.Less ||
      startsPlaceholder(bytes, offset) ||
      ((byte === Char.OpenObject || byte === Char.OpenRound) && /[$#%@]/.test(follows));
    if (isCall || isPlaceholder) {
      const closed = groupEnd(bytes, offset, singleLine || isPlaceholder);
      if (closed === undefined) break;
      code ??= isCall ? 'call' : 'placeholder';
      offset = end = closed;
      // What follows a space is the next member, unless it is a placeholder too.
      const next = skipBlank(bytes, end);
      if (next > end && !/^[$<]|^\{[{%]/.test(bytes.text(next, next + 2))) break;
    } else if (byte < Char.Space || byte === Char.Comma || byte === Char.CloseRound || isQuote(byte)) break;
    else if (isOpener(byte) || isCloser(byte) || (byte === Char.Colon && (isKey || !code))) break;
    else if (isSpace(byte)) offset++;
    else end = ++offset;
  }
  return code && { end, code };
}
