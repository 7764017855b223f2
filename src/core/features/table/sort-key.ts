import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';

/** Makes a string of a cell that sorts, by code units, as the cell should. */

const COMPARED_CHARACTERS = 100;
const LONGEST_NUMBER = 1000;
const RANKS: Partial<Record<Kind, number>> = { [Kind.Number]: 0, [Kind.String]: 1, [Kind.Boolean]: 2, [Kind.Null]: 4 };
const OTHER_RANK = 3;
const MISSING_RANK = 5;
const MIDDLE = 0x8000;

/** Exact: the sign, then the power of ten, then the digits. Below zero both run the other way. */
function numberKey(spelled: string): string {
  const parts = /^(-?)(\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(spelled);
  if (!parts) return spelled === 'NaN' ? '5' : spelled.startsWith('-') ? '0' : '4';
  const [, minus, whole, fraction = '', power = '0'] = parts;
  const all = whole + fraction;
  let [first, end] = [0, all.length];
  while (all[first] === '0') first++;
  while (end > first && all[end - 1] === '0') end--;
  if (first === end) return '2';
  const exponent = Math.max(1 - MIDDLE, Math.min(MIDDLE - 1, Number(power) + whole.length - first));
  const digits = all.slice(first, end);
  if (!minus) return `3${String.fromCharCode(MIDDLE + exponent)}${digits}`;
  return `1${String.fromCharCode(MIDDLE - exponent)}${digits.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}

/** As people order text: case and accents count last, and `a2` comes before `a10`. */
function textKey(text: string): string {
  const plain = /^[ -~]*$/.test(text) ? text : text.normalize('NFD').replace(/\p{M}/gu, '');
  const natural = plain
    .toLowerCase()
    .replace(/0*(\d+)/g, (_, digits: string) => `0${String.fromCharCode(digits.length)}${digits}`);
  return natural === text ? text : `${natural}\0${text}`;
}

/** Numbers come before text, and nulls and gaps last. Keys are then to be taken in reverse where `descending` is set. */
export function sortKeyOf(tree: Tree, cell: Node, descending: boolean): string {
  const rank = cell === NO_NODE ? MISSING_RANK : (RANKS[tree.kind(cell)] ?? OTHER_RANK);
  const lead = String(descending ? MISSING_RANK - rank : rank);
  if (cell === NO_NODE) return lead;
  if (tree.isContainer(cell)) return lead + numberKey(String(tree.childCount(cell)));
  if (rank === 0) return lead + numberKey(tree.text(cell, LONGEST_NUMBER).slice(0, LONGEST_NUMBER));
  return lead + textKey(tree.text(cell, COMPARED_CHARACTERS).slice(0, COMPARED_CHARACTERS));
}
