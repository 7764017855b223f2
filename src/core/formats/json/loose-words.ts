import { type Bytes, END } from '../../bytes/bytes';
import { Kind } from '../../tree/kind';
import { Char, isCloser, isOpener, isQuote, isSpace } from './characters';
import type { Fault } from './faults';
import { skipBlank } from './fillers';

/** What other languages write without quotes, and JSON does not: more literals and numbers, calls and placeholders. */

export interface Meaning {
  kind: Kind;
  /** As standard JSON spells it, or as JavaScript does for what is not a number. */
  text: string;
  fault: Fault;
  isJson5: boolean;
}

/** A longer word has no meaning. */
export const LONGEST_WORD = 400;
const LONGEST_EXPRESSION = 2 ** 12;
/** Made when it is first needed, since its classes take milliseconds to build. */
let identifier: RegExp | undefined;

export function isIdentifier(word: string): boolean {
  identifier ??= new RegExp(
    String.raw`^(?:[\p{L}\p{Nl}$_]|\\u[\da-fA-F]{4})(?:[\p{L}\p{Nl}\p{Mn}\p{Mc}\p{Nd}\p{Pc}$\u200c\u200d]|\\u[\da-fA-F]{4})*$`,
    'u',
  );
  return identifier.test(word);
}

export function meaningOf(word: string): Meaning | undefined {
  const lower = word.toLowerCase();
  if (['true', 'false', 'null', 'none'].includes(lower)) {
    const kind = lower.startsWith('n') ? Kind.Null : Kind.Boolean;
    return { kind, text: kind === Kind.Null ? 'null' : lower, fault: 'bad-literal', isJson5: false };
  }
  const body = word.replace(/^[-+]/, '');
  const sign = word.startsWith('-') ? '-' : '';
  if (['NaN', 'Infinity', 'nan', 'inf'].includes(body)) {
    const text = body.toLowerCase() === 'nan' ? 'NaN' : `${sign}Infinity`;
    return { kind: Kind.Number, text, fault: 'not-a-number', isJson5: /^[NI]/.test(body) };
  }
  const decimal = /^(?=\.?\d)(0|[1-9]\d*)?(?:\.(\d*))?(e[-+]?\d+)?$/i.exec(body);
  const digits = decimal
    ? (decimal[1] ?? '0') + (decimal[2] ? `.${decimal[2]}` : '') + (decimal[3] ?? '')
    : /^0x[\da-f]+$/i.test(body) && BigInt(body).toString();
  return digits ? { kind: Kind.Number, text: sign + digits, fault: 'bad-number', isJson5: true } : undefined;
}

/** `{{port}}` and `{% if %}`, as opposed to an object, or to one with a bracket too many. */
export function startsPlaceholder(bytes: Bytes, offset: number): boolean {
  if (bytes.at(offset) !== Char.OpenObject) return false;
  const second = bytes.at(offset + 1);
  if (second !== Char.OpenObject && second !== Char.Percent) return false;
  return /^\{\{\{?[^"'{}\n:][^{}\n]*\}\}(?<!^\{\{\s+["'].*)|^\{%.*?%\}/.test(bytes.text(offset, offset + LONGEST_WORD));
}

const SET_ITEM = String.raw`(?:[ub]?'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|[-\w.]+|\([^()\n]*\))`;
const SET = new RegExp(String.raw`^\{ *(?!"[^"]*" *\})${SET_ITEM}(?:, *${SET_ITEM})* *\}`);
const REGEX = /^\/(?:[^/\\\n]|\\.)+\/[a-z]*(?= *(?:[,\]}\r\n]|$))/;

/** The length of a set such as `{1, 2}` at an offset, or 0. */
export function setLength(bytes: Bytes, offset: number): number {
  if (bytes.at(offset) !== Char.OpenObject) return 0;
  // Nearly every object shows itself by a colon or a line end before its first comma.
  for (let at = offset + 1, byte; (byte = bytes.at(at)) !== Char.Comma && byte !== Char.CloseObject; at++)
    if (byte === Char.Colon || byte < Char.Space || at > offset + LONGEST_WORD) return 0;
  return SET.exec(bytes.slice(offset, offset + LONGEST_EXPRESSION).toString('latin1'))?.[0].length ?? 0;
}

/** The end of the brackets that open at an offset, with the strings in them. Undefined if they stay open. */
function groupEnd(bytes: Bytes, start: number, singleLine: boolean): number | undefined {
  const isAngled = bytes.at(start) === Char.Less;
  let depth = 0;
  let quote = 0;
  for (let offset = start; offset < start + LONGEST_EXPRESSION; offset++) {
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
 * A call such as `new Date(1, 2)`, or text with placeholders such as `${HOST}:${PORT}`, up to the comma or bracket after
 * it. Undefined for words that have no brackets of their own.
 */
export function expressionAt(
  bytes: Bytes,
  start: number,
  { isKey, singleLine }: { isKey: boolean; singleLine: boolean },
): { end: number; fault: Fault } | undefined {
  const set = setLength(bytes, start);
  if (set > 0) return { end: start + set, fault: 'set' };
  const regex =
    bytes.at(start) === Char.Slash && REGEX.exec(bytes.slice(start, start + LONGEST_WORD).toString('latin1'));
  if (regex) return { end: start + regex[0].length, fault: 'regex' };
  let fault: Fault | undefined;
  let end = start;
  for (let offset = start; offset < start + LONGEST_EXPRESSION;) {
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
      fault ??= isCall ? 'call' : 'placeholder';
      offset = end = closed;
      // What follows a space is the next member, unless it is a placeholder too.
      const next = skipBlank(bytes, end);
      if (next > end && !/^[$<]|^\{[{%]/.test(bytes.text(next, next + 2))) break;
    } else if (byte < Char.Space || byte === Char.Comma || byte === Char.CloseRound || isQuote(byte)) break;
    else if (isOpener(byte) || isCloser(byte) || (byte === Char.Colon && (isKey || !fault))) break;
    else if (isSpace(byte)) offset++;
    else end = ++offset;
  }
  return fault && { end, fault };
}
