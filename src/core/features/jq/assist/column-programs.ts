import { type PathStep, toJqPath } from '../../../tree/paths/write';
import type { TabProgram } from '../run/tab-program';

/** The programs that a table's menu writes. They are meant to be read, so that users learn jq from them. */

export interface ColumnPath {
  /** From a record to the column's cell. */
  steps: readonly PathStep[];
  /** Some records have another kind of value on the way, where the steps would fail. */
  isUneven: boolean;
}

/** A path that gives nothing where it would fail. */
const tolerant = ({ steps, isUneven }: ColumnPath): string => (isUneven ? `(${toJqPath(steps)})?` : toJqPath(steps));

/** A path that gives null there. */
const orNull = ({ steps, isUneven }: ColumnPath, start: PathStep[] = []): string => {
  const path = toJqPath([...start, ...steps]);
  return isUneven ? `(try ${path} catch null)` : path;
};

/** A copy of each record for each entry of the array in a column, with that entry in the array's place. */
export function rowForEachEntry(column: ColumnPath): TabProgram {
  return {
    program: column.steps.length === 0 ? 'arrays[]' : `${toJqPath(column.steps)} = (${tolerant(column)} | arrays[])`,
    input: 'each',
  };
}

/** Each record with the string in a column parsed. A string that is not JSON stays as it is. */
export function parseAsJson(column: ColumnPath): TabProgram {
  return { program: `(${tolerant(column)} | strings) |= (. as $text | try fromjson catch $text)`, input: 'each' };
}

/** A row for each combination of values in `keys`, with its count and the sums of `summed`. */
export function groupBy(keys: ColumnPath[], summed: ColumnPath[]): TabProgram {
  const names = new Set<string>();
  const member = (wanted: string, value: string): string => {
    let name = wanted;
    while (names.has(name)) name += '_';
    names.add(name);
    return `${/^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name)}: ${value}`;
  };
  const nameOf = (column: ColumnPath): string => column.steps.join('_') || 'value';
  const members = [
    ...keys.map((column) => member(nameOf(column), orNull(column, [0]))),
    member('count', 'length'),
    ...summed.map((column) => member(`sum_${nameOf(column)}`, `(map(${tolerant(column)} | numbers) | add)`)),
  ];
  return {
    program: `group_by(${keys.map((column) => orNull(column)).join(', ')}) | map({${members.join(', ')}})`,
    input: 'all',
  };
}
