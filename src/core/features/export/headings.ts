import { type Column, headingsOf } from '../table/columns';

/** The heading for the column of record keys, and its replacement if another column has that heading. */
const NAME_HEADING = 'key';
const OTHER_NAME_HEADING = '_key';

/**
 * Makes the column headings of an export distinct, by appending `_2`, `_3` and so on after applying `format`. Two
 * headings are the same only where a record repeats a key. With `named`, a first heading is added for the records'
 * keys.
 */
export function distinctHeadings(
  columns: readonly Column[],
  named = false,
  format = (heading: string): string => heading,
): string[] {
  // Half a surrogate pair is written as U+FFFD.
  const written = (heading: string): string => Buffer.from(heading).toString();
  const wanted = headingsOf(columns).map(format);
  const reserved = new Set(wanted.map(written));
  const taken = new Set<string>();
  const claimUnique = (heading: string): string => {
    let result = heading;
    for (let number = 2; taken.has(written(result)); number++)
      if (!reserved.has(written(`${heading}_${number}`))) result = `${heading}_${number}`;
    taken.add(written(result));
    return result;
  };
  const byPath = new Map<string, string>();
  const headings = columns.map((column, index) => {
    const path = JSON.stringify(column.map(([key]) => key));
    if (!byPath.has(path)) byPath.set(path, claimUnique(wanted[index]));
    return byPath.get(path) as string;
  });
  return named ? [claimUnique(taken.has(NAME_HEADING) ? OTHER_NAME_HEADING : NAME_HEADING), ...headings] : headings;
}
