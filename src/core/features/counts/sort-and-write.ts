import type { Output } from '../../bytes/output';
import { compareNumbers } from '../../tree/values/numbers';
import { isFormula } from '../export/csv';
import type { CountedValue, Counter } from './counter';
import { type FormattedStats, formatStats } from './number-stats';
import { isNumberIdentity, MISSING } from './identity';

/** Sorts counted values, and writes them as CSV or tab-separated text. */

export interface CountsOrder {
  by: 'count' | keyof FormattedStats;
  isAscending?: boolean;
}

const STAT_NAMES = ['sum', 'mean', 'min', 'max'] as const;

/** Values that lack the statistic to sort by come last in both directions. */
export function sortCounts(counter: Counter, { by, isAscending }: CountsOrder = { by: 'count' }): CountedValue[] {
  const sign = isAscending ? 1 : -1;
  if (by === 'count') return [...counter.all].sort((a, b) => sign * (a.count - b.count));
  const keyed = Array.from(counter.all, (row) => {
    const text = formatStats(row.stats)[by];
    return { row, text, approximate: Number(text) };
  });
  keyed.sort((a, b) => {
    if (a.text === undefined || b.text === undefined)
      return Number(a.text === undefined) - Number(b.text === undefined);
    return sign * (a.approximate === b.approximate ? compareNumbers(a.text, b.text) : a.approximate - b.approximate);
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
  rows: CountedValue[],
  by: string,
  of: string | undefined,
  delimiter: ',' | '\t',
): void {
  const field = (cell: string): string => {
    const text = isFormula(cell) && !(isNumberIdentity(cell) && Number.isFinite(Number(cell))) ? `'${cell}` : cell;
    return text.includes(delimiter) || /["\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const line = (cells: string[]): void =>
    output.text(cells.map(field).join(delimiter) + (delimiter === ',' ? '\r\n' : '\n'));
  const nameOf = (path: string): string => path.replace(/^@\.?/, '') || 'value';
  const names = of === undefined ? [] : STAT_NAMES;
  line([nameOf(by), 'count', ...names.map((name) => `${name} of ${nameOf(of ?? '')}`)]);
  for (const { value, count, stats } of rows) {
    const sums = formatStats(stats);
    line([cellOf(value), String(count), ...names.map((name) => sums[name] ?? '')]);
  }
}
