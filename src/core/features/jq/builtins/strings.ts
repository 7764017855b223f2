import { fail, failOn } from '../values/error';
import { charge, checkEntryCount, checkStringLength, collect } from '../values/memory';
import { parseNumber } from '../values/number';
import { codePointLength } from '../values/text';
import { toJson, toText } from '../values/to-json';
import { doubleOf, JqArray, typeOf, type Value } from '../values/value';
import type { NativeFunctions } from './builtin';
import { parseJson } from './parse-json';

/** The builtins that convert, trim, split and search strings without a regular expression. */

const WHITE_SPACE = /\p{White_Space}/u;
const NON_ASCII = /[^\0-\x7f]/;
const REPLACEMENT_CHARACTER = 0xfffd;
/** A call takes only so many arguments. */
const CODE_POINTS_PER_CALL = 4096;

function toNumber(input: Value): Value {
  if (typeOf(input) === 'number') return input;
  return (typeof input === 'string' ? parseNumber(input) : undefined) ?? failOn(input, 'cannot be parsed as a number');
}

function toBoolean(input: Value): boolean {
  if (input === true || input === 'true') return true;
  if (input === false || input === 'false') return false;
  return failOn(input, 'cannot be parsed as a boolean');
}

function startsWith(input: Value, prefix: Value): boolean {
  if (typeof input !== 'string' || typeof prefix !== 'string') fail('startswith() requires string inputs');
  return input.startsWith(prefix);
}

function endsWith(input: Value, suffix: Value): boolean {
  if (typeof input !== 'string' || typeof suffix !== 'string') fail('endswith() requires string inputs');
  return input.endsWith(suffix);
}

function withoutPrefix(input: Value, prefix: Value): Value {
  return startsWith(input, prefix) ? (input as string).slice((prefix as string).length) : input;
}

function withoutSuffix(input: Value, suffix: Value): Value {
  return endsWith(input, suffix) && suffix !== '' ? (input as string).slice(0, -(suffix as string).length) : input;
}

/** JavaScript's own `trim` differs from jq's: it removes U+FEFF and keeps U+0085. */
function trim(input: Value, side: 'start' | 'end' | 'both'): string {
  if (typeof input !== 'string') fail('trim input must be a string');
  let start = 0;
  let end = input.length;
  if (side !== 'end') while (start < end && WHITE_SPACE.test(input[start])) start++;
  if (side !== 'start') while (start < end && WHITE_SPACE.test(input[end - 1])) end--;
  return input.slice(start, end);
}

function explode(input: Value): JqArray {
  if (typeof input !== 'string') fail('explode input must be a string');
  const codePoints: Value[] = [];
  for (let at = 0; at < input.length;) {
    const codePoint = input.codePointAt(at) as number;
    collect(codePoints, codePoint);
    at += codePoint > 0xffff ? 2 : 1;
  }
  return JqArray.of(codePoints);
}

function implode(input: Value): string {
  if (!(input instanceof JqArray)) fail('implode input must be an array');
  let text = '';
  const pending: number[] = [];
  input.forEach((item) => {
    const code = Math.trunc(doubleOf(item) ?? NaN);
    if (Number.isNaN(code)) failOn(item, "can't be imploded, unicode codepoint needs to be numeric");
    const isCharacter = code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
    if (pending.push(isCharacter ? code : REPLACEMENT_CHARACTER) < CODE_POINTS_PER_CALL) return;
    text += String.fromCodePoint(...pending.splice(0));
    checkStringLength(text.length);
    charge(CODE_POINTS_PER_CALL);
  });
  return text + String.fromCodePoint(...pending);
}

function split(input: Value, separator: Value): JqArray {
  if (typeof input !== 'string' || typeof separator !== 'string') fail('split input and separator must be strings');
  const parts: Value[] = [];
  if (separator === '' || input === '') {
    for (const character of input) collect(parts, character);
    return JqArray.of(parts);
  }
  let start = 0;
  for (let end; (end = input.indexOf(separator, start)) >= 0; start = end + separator.length)
    collect(parts, input.slice(start, end));
  checkEntryCount(parts.push(input.slice(start)));
  return JqArray.of(parts);
}

/** Applies `convert` to the ASCII characters only. */
function changeAsciiCase(input: Value, convert: (text: string) => string): string {
  // jq defines both case functions through `explode`, and so gives its message.
  if (typeof input !== 'string') fail('explode input must be a string');
  charge(input.length >> 3);
  if (!NON_ASCII.test(input)) return convert(input);
  let result = '';
  // A `replace` holds all its matches at once, so a long string goes in pieces.
  for (let at = 0; at < input.length; at += 2 ** 16)
    result += input.slice(at, at + 2 ** 16).replace(/[\0-\x7f]+/g, convert);
  return result;
}

/** Every offset, in code points, at which `needle` starts. Occurrences may overlap. */
function indicesOf(input: Value, needle: Value): JqArray {
  if (typeof input !== 'string') failOn(input, 'cannot be searched, as it is not a string');
  if (typeof needle !== 'string') failOn(needle, 'is not a string');
  const offsets: Value[] = [];
  if (needle === '') return JqArray.of(offsets);
  let previous = 0;
  let offset = 0;
  for (let at = input.indexOf(needle); at >= 0; at = input.indexOf(needle, at + 1)) {
    offset += codePointLength(input.slice(previous, at));
    previous = at;
    collect(offsets, offset);
  }
  return JqArray.of(offsets);
}

export const STRING_FUNCTIONS: NativeFunctions = {
  'tostring/0': (input) => toText(input),
  'tojson/0': (input) => toJson(input),
  'fromjson/0': (input) => (typeof input === 'string' ? parseJson(input) : failOn(input, 'only strings can be parsed')),
  'tonumber/0': toNumber,
  'toboolean/0': toBoolean,
  'utf8bytelength/0': (input) =>
    typeof input === 'string' ? Buffer.byteLength(input) : failOn(input, 'only strings have UTF-8 byte length'),
  'startswith/1': startsWith,
  'endswith/1': endsWith,
  'ltrimstr/1': withoutPrefix,
  'rtrimstr/1': withoutSuffix,
  'trimstr/1': (input, affix) => withoutSuffix(withoutPrefix(input, affix), affix),
  'trim/0': (input) => trim(input, 'both'),
  'ltrim/0': (input) => trim(input, 'start'),
  'rtrim/0': (input) => trim(input, 'end'),
  'explode/0': explode,
  'implode/0': implode,
  'split/1': split,
  'ascii_downcase/0': (input) => changeAsciiCase(input, (text) => text.toLowerCase()),
  'ascii_upcase/0': (input) => changeAsciiCase(input, (text) => text.toUpperCase()),
  '_strindices/1': indicesOf,
};
