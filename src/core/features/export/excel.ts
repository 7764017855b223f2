import { formatCount, plural } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { isContainer, Kind, type Node } from '../../tree/kind';
import { Flag } from '../../tree/decoded-block';

/**
 * Detects the cells that Excel alters when it opens a CSV file, and words the warning about them. The exported file
 * itself is exact.
 */

const MAX_DIGITS = 15;
const MAX_CELL_LENGTH = 32_767;
const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const [MIN_MAGNITUDE, MAX_MAGNITUDE] = [2.2251e-308, 9.99999999999999e307];

/** A number loses digits, text becomes a number or a date, or a cell is too long. */
export type Alteration = 'rounded' | 'number' | 'date' | 'long';

const NUMBER = /^-?(?=\.?\d)(\d*)(?:\.(\d*))?(e[-+]?\d+)?$/i;
const MONTH =
  'jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?';
/** Text that Excel turns into a date, such as `3-4`, `1/2` or the gene `SEPT2`. A full date keeps its meaning. */
const DATE_LIKE = new RegExp(String.raw`^(\d\d?[-/]|(${MONTH})-?)\d\d?$`, 'i');
const MAX_DATE_LIKE_LENGTH = 'september-30'.length;
/** The most bytes that an escape takes for one character. */
const ESCAPE_BYTES = 6;
const BACKSLASH = 0x5c;

const byteSetOf = (characters: string): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(characters.includes(String.fromCharCode(byte))));
const IN_NUMBER = byteSetOf('0123456789.eE+-/');
const DIGIT = byteSetOf('0123456789');
const EXPONENT = byteSetOf('eE');
const BEGINS_MONTH = byteSetOf('JFMASONDjfmasond');

/** How Excel would alter a cell with this text, or undefined if it would not. */
export function alterationOf(text: string, isString: boolean): Alteration | undefined {
  if (text.length > MAX_CELL_LENGTH) return 'long';
  const parts = NUMBER.exec(text);
  if (!parts) return DATE_LIKE.test(text) ? 'date' : undefined;
  const [, whole, fraction = '', exponent] = parts;
  if (isString && (exponent !== undefined || /^0\d/.test(whole))) return 'number';
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return undefined;
  const size = Math.abs(Number(text));
  return /[1-9]/.test(digits.slice(first + MAX_DIGITS)) || size < MIN_MAGNITUDE || size > MAX_MAGNITUDE
    ? 'rounded'
    : undefined;
}

/** A fast filter on a cell's raw bytes. False only if `alterationOf` would find nothing in the cell's text. */
export function mayBeAltered(tree: Tree, cell: Node): boolean {
  const end = tree.end(cell);
  const row = tree.row(cell);
  const { raw, offset, kinds, flags, valueStarts } = tree.blockOf(cell);
  const size = end - valueStarts[row];
  if (isContainer(kinds[row])) {
    const isStandardJson = tree.index.irregular === 0 && tree.format.traits.isData;
    return size * (isStandardJson ? 1 : ESCAPE_BYTES) > MAX_CELL_LENGTH;
  }
  if (size > MAX_CELL_LENGTH || flags[row] & Flag.Loose) return true;
  const last = (end - 1 - offset) | 0;
  // An exponent that is out of range has three digits, which may follow a sign or zeros.
  if (kinds[row] === Kind.Number) {
    for (let at = last - 3; at > last - size; at--) if (EXPONENT[raw[at]]) return true;
    return size > MAX_DIGITS;
  }
  if (kinds[row] !== Kind.String) return false;
  let at = (valueStarts[row] + 1 - offset) | 0;
  if (size <= MAX_DATE_LIKE_LENGTH + 2 && BEGINS_MONTH[raw[at]] && DIGIT[raw[last - 1]]) return true;
  while (IN_NUMBER[raw[at]]) at++;
  if (!(flags[row] & Flag.Escaped)) return at === last;
  return raw[at] === BACKSLASH || size <= MAX_DATE_LIKE_LENGTH * ESCAPE_BYTES + 2;
}

/**
 * One warning that lists every alteration, or undefined if there is none. `rows` and `columns` include the headings.
 */
export function excelWarning(cells: Record<Alteration, number>, rows: number, columns: number): string | undefined {
  const counted: [count: number, noun: string, effect: string][] = [
    [cells.rounded, 'number', 'will be rounded'],
    [cells.number, 'string', 'like 00123 or 1E5 will turn into a number'],
    [cells.date, 'string', 'like 3-4 may turn into a date'],
    [cells.long, 'cell', `over ${formatCount(MAX_CELL_LENGTH)} characters will be cut`],
    [rows - MAX_ROWS, 'row', `past ${formatCount(MAX_ROWS)} will be left out`],
    [columns - MAX_COLUMNS, 'column', `past ${formatCount(MAX_COLUMNS)} will be left out`],
  ];
  const effects = counted
    .filter(([count]) => count > 0)
    .map(([count, noun, effect]) => `${plural(count, noun)} ${effect}`);
  return effects.length === 0 ? undefined : `Excel alters this file on opening: ${effects.join('; ')}.`;
}
