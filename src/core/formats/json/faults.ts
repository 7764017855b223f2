import { MAX_DEPTH } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { Bytes } from '../../bytes/bytes';

/** What can be wrong in JSON text, in plain words. `%` stands for a detail. */
export const FAULTS = {
  empty: 'The file is empty: it holds no JSON value.',
  'cut-off': 'The file ends in the middle of %. It looks cut off.',
  'line-ends': 'The line ends in the middle of %.',
  'missing-comma': 'A comma is missing between two values.',
  'extra-comma': 'This comma has no value before it.',
  'missing-colon': 'A colon is missing after this key.',
  'stray-colon': 'A colon belongs only between a key and its value.',
  'missing-key': 'This value is in an object but has no key.',
  'missing-value': 'A value is missing here.',
  'missing-quote': 'The % quote of this string is missing.',
  'missing-bracket': 'A closing % is missing before this.',
  'wrong-bracket': 'This bracket does not match: % was expected.',
  'single-quotes': 'This string is in single quotes. JSON needs double quotes.',
  'inner-quote': 'A quote inside a string must be written as \\".',
  'unquoted-key': 'This key needs double quotes around it.',
  'line-break': 'This string has a raw line break in it. JSON needs \\n.',
  'control-character': 'This string has a raw control character in it. JSON needs %.',
  'bad-escape': 'JSON has no escape %. A backslash itself is written as \\\\.',
  'bad-utf8': 'These bytes are not valid UTF-8.',
  'bad-number': '% is not a number as JSON writes them.',
  'bad-literal': '% is not JSON, which has true, false and null in lower case.',
  'bad-value': '% is not a JSON value. A string needs double quotes.',
  'text-before': 'There is other text, such as a log line, before the JSON. It was skipped.',
  'text-after': 'There is other text after the end of the JSON value.',
  'closed-early': 'More members follow, but the object has ended. There may be one closing bracket too many.',
  'open-comment': 'This comment is never closed.',
  'too-deep': `The nesting is deeper than the limit of ${formatCount(MAX_DEPTH)} levels. The rest was not read.`,
  comment: 'Standard JSON has no comments.',
  'trailing-comma': 'Standard JSON allows no comma before a closing bracket.',
  'not-a-number': 'Standard JSON has no %. Python writes it, but most parsers refuse it.',
} as const;

export type Fault = keyof typeof FAULTS;

/** The forms that are read with no guessing. */
export const LENIENT_FORMS: ReadonlySet<Fault> = new Set(['comment', 'trailing-comma', 'not-a-number']);

const ODD_CHARACTERS: [RegExp, string][] = [
  [/^\u00a0/, 'This is a non-breaking space (U+00A0), as text from a web page often has. JSON needs plain spaces.'],
  [/^[\u2018-\u201f]/, 'These are typographic quotes. JSON needs straight double quotes.'],
  [/^\ufeff/, 'This is a byte-order mark inside the text, as when files are joined.'],
];

/** A better message, where the cause of a fault is a character that looks right or cannot be seen. */
export function oddCharacterAt(bytes: Bytes, fault: Fault, offset: number): string | undefined {
  if (
    bytes.at(offset) < 0x80 ||
    !['unquoted-key', 'missing-key', 'missing-comma', 'missing-quote', 'bad-value'].includes(fault)
  )
    return undefined;
  return ODD_CHARACTERS.find(([character]) => character.test(bytes.text(offset, offset + 3)))?.[1];
}

export type Report = (fault: Fault, offset: number, detail?: string) => void;
