import type { Output } from '../../bytes/output';
import { compareNumbers } from '../../tree/values/numbers';
import { isFormula } from '../export/csv';
import type { Counted, Counter } from './counter';
import { type Sums, sumsOf } from './figures';
import { isNumber, MISSING } from './identity';

/** Counted values in some order, and as text. */

export interface CountsOrder {
  by: 'count' | keyof Sums;
  isAscending?: boolean;
}

const FIGURE_NAMES = ['sum', 'mean', 'min', 'max'] as const;

/** Values without the figure come last in both directions. */
export function inOrder(counter: Counter, { by, isAscending }: CountsOrder = { by: 'count' }): Counted[] {
  const sign = isAscending ? 1 : -1;
  if (by === 'count') return [...counter.all].sort((a, b) => sign * (a.count - b.count));
  const keyed = Array.from(counter.all, (row) => {
    const text = sumsOf(row.figures)[by];
    return { row, text, rough: Number(text) };
  });
  keyed.sort((a, b) => {
    if (a.text === undefined || b.text === undefined)
      return Number(a.text === undefined) - Number(b.text === undefined);
    return sign * (a.rough === b.rough ? compareNumbers(a.text, b.text) : a.rough - b.rough);
  });
  return keyed.map(({ row }) => row);
}

/** A value as a spreadsheet's cell. Strings that would be taken for something else keep their quotes. */
function cellOf(value: string): string {
  if (value === MISSING) return '(missing)';
  if (value[0] !== '"') return value;
  const text = JSON.parse(value) as string;
  return /^(|-?\d+(\.\d+)?|true|false|null|\(missing\))$/.test(text) ? value : text;
}

export function writeCounts(
  output: Output,
  rows: Counted[],
  by: string,
  of: string | undefined,
  comma: ',' | '\t',
): void {
  const field = (cell: string): string => {
    const text = isFormula(cell) && !(isNumber(cell) && Number.isFinite(Number(cell))) ? `'${cell}` : cell;
    return text.includes(comma) || /["\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const line = (cells: string[]): void => output.text(cells.map(field).join(comma) + (comma === ',' ? '\r\n' : '\n'));
  const nameOf = (path: string): string => path.replace(/^@\.?/, '') || 'value';
  const names = of === undefined ? [] : FIGURE_NAMES;
  line([nameOf(by), 'count', ...names.map((name) => `${name} of ${nameOf(of ?? '')}`)]);
  for (const { value, count, figures } of rows) {
    const sums = sumsOf(figures);
    line([cellOf(value), String(count), ...names.map((name) => sums[name] ?? '')]);
  }
}
