import { type PathStep, toJqPath } from '../../../tree/paths/write';
import type { TabProgram } from '../run/tab-program';

/** The programs that a table's menu writes. They are meant to be read, so that users learn jq from them. */

/** The steps from a record to a column's cell. */
export type ColumnPath = readonly PathStep[];

/** A copy of each record for each entry of the array in a column, with that entry in the array's place. */
export function rowForEachEntry(column: ColumnPath): TabProgram {
  const path = toJqPath(column);
  return { program: column.length === 0 ? 'arrays[]' : `${path} = (${path} | arrays[])`, input: 'each' };
}

/** Each record with the string in a column parsed. A string that is not JSON stays as it is. */
export function parseAsJson(column: ColumnPath): TabProgram {
  return { program: `(${toJqPath(column)} | strings) |= (. as $text | try fromjson catch $text)`, input: 'each' };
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
  const nameOf = (column: ColumnPath): string => column.join('_') || 'value';
  const members = [
    ...keys.map((column) => member(nameOf(column), toJqPath([0, ...column]))),
    member('count', 'length'),
    ...summed.map((column) => member(`sum_${nameOf(column)}`, `(map(${toJqPath(column)} | numbers) | add)`)),
  ];
  return { program: `group_by(${keys.map(toJqPath).join(', ')}) | map({${members.join(', ')}})`, input: 'all' };
}
