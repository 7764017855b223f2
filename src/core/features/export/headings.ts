import { type Column, headingsOf } from '../table/columns';

/** The heading for the names of records, and the same where a record has a member of that name. */
const NAME_HEADING = 'key';
const OTHER_NAME_HEADING = '_key';

/**
 * The headings of an export, as `spell` writes them. Two are the same only where a record repeats a key. With `named`, the
 * first is for the records' names.
 */
export function distinctHeadings(
  columns: readonly Column[],
  named = false,
  spell = (heading: string): string => heading,
): string[] {
  // Half a surrogate pair is written as U+FFFD.
  const written = (heading: string): string => Buffer.from(heading).toString();
  const wanted = headingsOf(columns).map(spell);
  const reserved = new Set(wanted.map(written));
  const taken = new Set<string>();
  const free = (heading: string): string => {
    let result = heading;
    for (let number = 2; taken.has(written(result)); number++)
      if (!reserved.has(written(`${heading}_${number}`))) result = `${heading}_${number}`;
    taken.add(written(result));
    return result;
  };
  const byPath = new Map<string, string>();
  const headings = columns.map((column, index) => {
    const path = JSON.stringify(column.map(([key]) => key));
    if (!byPath.has(path)) byPath.set(path, free(wanted[index]));
    return byPath.get(path) as string;
  });
  return named ? [free(taken.has(NAME_HEADING) ? OTHER_NAME_HEADING : NAME_HEADING), ...headings] : headings;
}
