import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';

/** Encodes a cell as a string, so that comparing those strings by code units sorts the cells. */

const COMPARED_CHARACTERS = 100;
const MAX_NUMBER_LENGTH = 1000;
const RANKS: Partial<Record<Kind, number>> = { [Kind.Number]: 0, [Kind.String]: 1, [Kind.Boolean]: 2, [Kind.Null]: 4 };
const OTHER_RANK = 3;
const MISSING_RANK = 5;
const EXPONENT_BIAS = 0x8000;

/** An exact key for a number: its sign, power of ten and digits. For a negative number the last two are inverted. */
function numberKey(spelled: string): string {
  const parts = /^(-?)(\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(spelled);
  if (!parts) return spelled === 'NaN' ? '5' : spelled.startsWith('-') ? '0' : '4';
  const [, minus, whole, fraction = '', power = '0'] = parts;
  const all = whole + fraction;
  let [first, end] = [0, all.length];
  while (all[first] === '0') first++;
  while (end > first && all[end - 1] === '0') end--;
  if (first === end) return '2';
  const exponent = Math.max(1 - EXPONENT_BIAS, Math.min(EXPONENT_BIAS - 1, Number(power) + whole.length - first));
  const digits = all.slice(first, end);
  if (!minus) return `3${String.fromCharCode(EXPONENT_BIAS + exponent)}${digits}`;
  return `1${String.fromCharCode(EXPONENT_BIAS - exponent)}${digits.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}

/** A key for natural order: case and accents only break ties, and `a2` comes before `a10`. */
function textKey(text: string): string {
  const plain = /^[ -~]*$/.test(text) ? text : text.normalize('NFD').replace(/\p{M}/gu, '');
  const natural = plain
    .toLowerCase()
    .replace(/0*(\d+)/g, (_, digits: string) => `0${String.fromCharCode(digits.length)}${digits}`);
  return natural === text ? text : `${natural}\0${text}`;
}

/**
 * Numbers come before text, and nulls and missing cells last, in both directions. With `descending`, the caller must
 * sort the keys in reverse.
 */
export function sortKeyOf(tree: Tree, cell: Node, descending: boolean): string {
  const rank = cell === NO_NODE ? MISSING_RANK : (RANKS[tree.kind(cell)] ?? OTHER_RANK);
  const prefix = String(descending ? MISSING_RANK - rank : rank);
  if (cell === NO_NODE) return prefix;
  if (tree.isContainer(cell)) return prefix + numberKey(String(tree.childCount(cell)));
  if (rank === 0) return prefix + numberKey(tree.text(cell, MAX_NUMBER_LENGTH).slice(0, MAX_NUMBER_LENGTH));
  return prefix + textKey(tree.text(cell, COMPARED_CHARACTERS).slice(0, COMPARED_CHARACTERS));
}
