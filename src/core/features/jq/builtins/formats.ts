import { fail, failOn } from '../values/error';
import { charge, checkStringLength } from '../values/memory';
import { toJson, toText } from '../values/to-json';
import { doubleOf, JqArray, JqObject, type Value } from '../values/value';
import type { NativeFunctions } from './builtin';

/** The formats such as `@csv` and `@base64`, which turn a value into a string. */

const PIECE_LENGTH = 2 ** 16;

/** Converts a long text in pieces, so that a result that is too long is noticed before it is built. */
function convertInPieces(text: string, convert: (piece: string) => string): string {
  if (text.length <= PIECE_LENGTH) return convert(text);
  let result = '';
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE_LENGTH;
    // A surrogate pair stays in one piece.
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    result += convert(text.slice(start, end));
    checkStringLength(result.length);
    charge(PIECE_LENGTH);
  }
  return result;
}

/** Makes a function that replaces the given characters. As in jq, it also writes U+0000 as `\0`. */
function escaperFor(replacements: Record<string, string>): (text: string) => string {
  const all: Record<string, string> = { ...replacements, '\0': '\\0' };
  const special = new RegExp(`[${Object.keys(all).join('').replace('\\', '\\\\')}]`, 'g');
  const escape = (piece: string): string => piece.replace(special, (character) => all[character]);
  return (text) => (text.search(special) < 0 ? text : convertInPieces(text, escape));
}

const escapeHtml = escaperFor({ '<': '&lt;', '>': '&gt;', '&': '&amp;', "'": '&apos;', '"': '&quot;' });
const escapeCsv = escaperFor({ '"': '""' });
const escapeTsv = escaperFor({ '\t': '\\t', '\r': '\\r', '\n': '\\n', '\\': '\\\\' });
const escapeShell = escaperFor({ "'": "'\\''" });

function joinFields(fields: JqArray, separator: string, format: (field: Value) => string): string {
  let line: string | undefined;
  fields.forEach((field) => {
    line = line === undefined ? format(field) : line + separator + format(field);
    checkStringLength(line.length);
    charge(1);
  });
  return line ?? '';
}

function formatRow(row: Value, name: string, separator: string, formatString: (text: string) => string): string {
  if (!(row instanceof JqArray)) failOn(row, `cannot be ${name}-formatted, only array`);
  return joinFields(row, separator, (field) => {
    if (typeof field === 'string') return formatString(field);
    // jq says "csv" for `@tsv` too.
    if (field instanceof JqArray || field instanceof JqObject) failOn(field, 'is not valid in a csv row');
    return field === null || Number.isNaN(doubleOf(field)) ? '' : toJson(field);
  });
}

function formatShellWord(word: Value): string {
  if (word instanceof JqArray || word instanceof JqObject) failOn(word, 'can not be escaped for shell');
  return typeof word === 'string' ? `'${escapeShell(word)}'` : toJson(word);
}

function encodeUri(text: string): string {
  const percentEncode = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text.toWellFormed()).replace(/[!'()*]/g, percentEncode);
}

function decodeUri(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return failOn(text, 'is not a valid uri encoding');
  }
}

function encodeBase64(text: string): string {
  const bytes = Buffer.from(text);
  checkStringLength(Math.ceil(bytes.length / 3) * 4);
  charge(bytes.length >> 3);
  return bytes.toString('base64');
}

/** Padding is optional, and whatever follows the first `=` is ignored. */
function decodeBase64(text: string): string {
  const [digits] = text.split('=', 1);
  if (/[^A-Za-z\d+/]/.test(digits)) failOn(text, 'is not valid base64 data');
  if (digits.length % 4 === 1) failOn(text, 'trailing base64 byte found');
  charge(digits.length >> 3);
  return Buffer.from(digits, 'base64').toString();
}

const FORMATS = new Map<string, (value: Value) => string>([
  ['text', toText],
  ['json', toJson],
  ['html', (value) => escapeHtml(toText(value))],
  ['uri', (value) => convertInPieces(toText(value), encodeUri)],
  ['urid', (value) => decodeUri(toText(value))],
  ['csv', (value) => formatRow(value, 'csv', ',', (text) => `"${escapeCsv(text)}"`)],
  ['tsv', (value) => formatRow(value, 'tsv', '\t', escapeTsv)],
  ['sh', (value) => (value instanceof JqArray ? joinFields(value, ' ', formatShellWord) : formatShellWord(value))],
  ['base64', (value) => encodeBase64(toText(value))],
  ['base64d', (value) => decodeBase64(toText(value))],
]);

/** `name` comes without its `@`. */
function applyFormat(name: string, value: Value): string {
  const format = FORMATS.get(name) ?? fail(`${name} is not a valid format`);
  return format(value);
}

export const FORMAT_FUNCTIONS: NativeFunctions = {
  'format/1': (input, name) =>
    typeof name === 'string' ? applyFormat(name, input) : failOn(name, 'is not a valid format'),
};
