import { formatCount, plural } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { isContainer, Kind, type Node } from '../../tree/kind';
import { Flag } from '../../tree/decoded-block';

/** What Excel alters when it opens a CSV file. The file itself is exact. */

const MOST_DIGITS = 15;
const LONGEST_CELL = 32_767;
const MOST_ROWS = 1_048_576;
const MOST_COLUMNS = 16_384;
const [SMALLEST, LARGEST] = [2.2251e-308, 9.99999999999999e307];

/** A number loses digits, text becomes a number or a date, or a cell is too long. */
export type Alteration = 'rounded' | 'number' | 'date' | 'long';

const NUMBER = /^-?(?=\.?\d)(\d*)(?:\.(\d*))?(e[-+]?\d+)?$/i;
const MONTH =
  'jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?';
/** Such as `3-4`, `1/2` or the gene `SEPT2`. A whole date means the same afterwards. */
const LIKE_DATE = new RegExp(String.raw`^(\d\d?[-/]|(${MONTH})-?)\d\d?$`, 'i');
const LONGEST_LIKE_DATE = 'september-30'.length;
/** The most bytes that an escape takes for one character. */
const ESCAPE_BYTES = 6;
const BACKSLASH = 0x5c;

const tableOf = (characters: string): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(characters.includes(String.fromCharCode(byte))));
const IN_NUMBER = tableOf('0123456789.eE+-/');
const DIGIT = tableOf('0123456789');
const EXPONENT = tableOf('eE');
const BEGINS_MONTH = tableOf('JFMASONDjfmasond');

export function alterationOf(text: string, isString: boolean): Alteration | undefined {
  if (text.length > LONGEST_CELL) return 'long';
  const parts = NUMBER.exec(text);
  if (!parts) return LIKE_DATE.test(text) ? 'date' : undefined;
  const [, whole, fraction = '', exponent] = parts;
  if (isString && (exponent !== undefined || /^0\d/.test(whole))) return 'number';
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return undefined;
  const size = Math.abs(Number(text));
  return /[1-9]/.test(digits.slice(first + MOST_DIGITS)) || size < SMALLEST || size > LARGEST ? 'rounded' : undefined;
}

/** A quick look at a cell's bytes. False only if `alterationOf` would find nothing in its text. */
export function mayBeAltered(tree: Tree, cell: Node): boolean {
  const end = tree.end(cell);
  const row = tree.row(cell);
  const { raw, offset, kinds, flags, valueStarts } = tree.blockOf(cell);
  const size = end - valueStarts[row];
  if (isContainer(kinds[row])) {
    const isStandardJson = tree.index.irregular === 0 && tree.format.traits.isData;
    return size * (isStandardJson ? 1 : ESCAPE_BYTES) > LONGEST_CELL;
  }
  if (size > LONGEST_CELL || flags[row] & Flag.Loose) return true;
  const last = (end - 1 - offset) | 0;
  // An exponent that is out of range has three digits, which may follow a sign or zeros.
  if (kinds[row] === Kind.Number) {
    for (let at = last - 3; at > last - size; at--) if (EXPONENT[raw[at]]) return true;
    return size > MOST_DIGITS;
  }
  if (kinds[row] !== Kind.String) return false;
  let at = (valueStarts[row] + 1 - offset) | 0;
  if (size <= LONGEST_LIKE_DATE + 2 && BEGINS_MONTH[raw[at]] && DIGIT[raw[last - 1]]) return true;
  while (IN_NUMBER[raw[at]]) at++;
  if (!(flags[row] & Flag.Escaped)) return at === last;
  return raw[at] === BACKSLASH || size <= LONGEST_LIKE_DATE * ESCAPE_BYTES + 2;
}

/** One warning for all of it, or none. `rows` and `columns` include the headings. */
export function excelWarning(cells: Record<Alteration, number>, rows: number, columns: number): string | undefined {
  const counted: [count: number, noun: string, effect: string][] = [
    [cells.rounded, 'number', 'will be rounded'],
    [cells.number, 'string', 'like 00123 or 1E5 will turn into a number'],
    [cells.date, 'string', 'like 3-4 may turn into a date'],
    [cells.long, 'cell', `over ${formatCount(LONGEST_CELL)} characters will be cut`],
    [rows - MOST_ROWS, 'row', `past ${formatCount(MOST_ROWS)} will be left out`],
    [columns - MOST_COLUMNS, 'column', `past ${formatCount(MOST_COLUMNS)} will be left out`],
  ];
  const effects = counted
    .filter(([count]) => count > 0)
    .map(([count, noun, effect]) => `${plural(count, noun)} ${effect}`);
  return effects.length === 0 ? undefined : `Excel alters this file on opening: ${effects.join('; ')}.`;
}
