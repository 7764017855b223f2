import { MAX_DEPTH } from '../../basics/limits';
import { formatCount } from '../../basics/wording';

/** The codes and messages of the problems that the JSON scanner reports, and the classes that the codes fall into. */

/** The message for each code. `%` is replaced by a detail, such as the offending word. */
export const PROBLEM_MESSAGES = {
  empty: 'The file is empty: it holds no JSON value.',
  'cut-off': 'The file ends in the middle of %. It looks cut off.',
  'line-ends': 'The line ends in the middle of %.',
  fragment: 'This record is cut off, and another begins on the same line.',
  tail: 'This line is the end of a record whose start is missing.',
  'missing-comma': 'A comma is missing between two values.',
  'extra-comma': 'This comma has no value before it.',
  'missing-colon': 'A colon is missing after this key.',
  'equals-sign': 'JSON has a colon between a key and its value, not an equals sign or an arrow.',
  'stray-colon': 'A colon belongs only between a key and its value.',
  'missing-key': 'This value is in an object but has no key.',
  'missing-value': 'A value is missing here.',
  'missing-quote': 'The % quote of this string is missing.',
  'missing-bracket': 'A closing % is missing before this.',
  'wrong-bracket': 'This bracket does not match: % was expected.',
  'single-quotes': 'This string is in single quotes. JSON needs double quotes.',
  'typographic-quotes': 'These are typographic quotes. JSON needs straight double quotes.',
  'string-prefix': 'This string has a letter before it, as in Python. JSON has only the quotes.',
  'inner-quote': 'A quote inside a string must be written as \\".',
  'unquoted-key': 'This key needs double quotes around it.',
  'line-break': 'This string has a raw line break in it. JSON needs \\n.',
  'control-character': 'This string has a raw control character in it. JSON needs %.',
  'bad-escape': 'JSON has no escape %. A backslash itself is written as \\\\.',
  'bad-utf8': 'These bytes are not valid UTF-8.',
  'bad-number': '% is not a number as JSON writes them.',
  'bad-literal': '% is not JSON, which has true, false and null in lower case.',
  'bad-value': '% is not a JSON value. A string needs double quotes.',
  tuple: 'This is a tuple, as Python writes them. A JSON array has square brackets.',
  set: '% is a set, as Python writes them. JSON has only arrays.',
  regex: '% is a regular expression, which JSON can hold only as a string.',
  call: '% is a call, as a shell or a program prints them. JSON has only plain values.',
  placeholder: '% is a placeholder, not a JSON value.',
  'stray-control': 'There is a control character between the values.',
  'text-before': 'There is other text, such as a log line, before the JSON. It is shown dimmed.',
  'text-after': 'There is other text after the end of the JSON value.',
  'closed-early': 'More members follow this bracket. There may be one closing bracket too many, here or earlier.',
  'hash-comment': 'JSON has no comments that begin with #.',
  ellipsis: 'These dots stand for something that was left out.',
  'open-comment': 'This comment is never closed.',
  'too-deep': `The nesting is deeper than the limit of ${formatCount(MAX_DEPTH)} levels. The rest was not read.`,
  comment: 'Standard JSON has no comments.',
  'trailing-comma': 'Standard JSON allows no comma before a closing bracket.',
  'not-a-number': 'Standard JSON has no %. Python writes it, but most parsers refuse it.',
  'odd-space': 'This is %. JSON needs plain spaces.',
  'record-comma': 'JSON Lines has no comma after a record.',
  'shared-line': 'JSON Lines has one record on each line.',
  'log-text': 'This file has other text around its JSON. It is shown dimmed, beside the records or in rows of its own.',
  'record-marks':
    'There are record separators, byte-order marks or NUL bytes between the values. They are passed over.',
  'colour-codes': 'This text has the colour codes of a terminal in it. They are passed over.',
  'json5-form': 'Only JSON5 allows this.',
  'several-lines': 'This record is printed over several lines.',
} as const;

export type ProblemCode = keyof typeof PROBLEM_MESSAGES;

/** Nonstandard syntax that is read without guessing. It is reported as a warning, not an error. */
export const LENIENT_FORMS: ReadonlySet<ProblemCode> = new Set([
  'comment',
  'trailing-comma',
  'not-a-number',
  'odd-space',
  'record-comma',
  'shared-line',
]);

/** Syntax that makes a block irregular, since only the plain scanner reads it, but is never reported. */
export const UNREPORTED: ReadonlySet<ProblemCode> = new Set(['json5-form', 'several-lines']);

/** Problems that recur throughout a file, and so are reported only once. */
export const ASIDES: ReadonlySet<ProblemCode> = new Set(['log-text', 'record-marks', 'colour-codes']);

/** Errors that leave no doubt about where a token begins and ends. */
export const SINGLE_TOKEN_ERRORS: ReadonlySet<string> = new Set<ProblemCode>([
  'bad-number',
  'bad-literal',
  'bad-value',
  'bad-escape',
  'bad-utf8',
  'control-character',
  'single-quotes',
  'typographic-quotes',
  'string-prefix',
  'unquoted-key',
  'tuple',
  'set',
  'regex',
  'call',
  'placeholder',
  'text-before',
  'hash-comment',
]);

/** Errors that are only another language's spelling of something that JSON has too, such as `None` or `'a'`. */
export const MISSPELLINGS: ReadonlySet<string> = new Set<ProblemCode>([
  'bad-escape',
  'bad-literal',
  'bad-number',
  'control-character',
  'equals-sign',
  'hash-comment',
  'json5-form',
  'single-quotes',
  'string-prefix',
  'tuple',
  'typographic-quotes',
  'unquoted-key',
]);

export function describeSpace(character: string): string {
  if (character === '\u00a0') return 'a non-breaking space (U+00A0), as text from a web page often has';
  if (character === '\ufeff') return 'a byte-order mark inside the text, as when files are joined';
  return `an unusual space (U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')})`;
}

/** Receives a problem at a byte offset. `detail` replaces the `%` in its message. */
export type ReportProblem = (code: ProblemCode, offset: number, detail?: string) => void;
