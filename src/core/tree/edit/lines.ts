import { diffArrays } from 'diff';

/** Past this many changed lines, the text counts as written anew. */
const MOST_CHANGED_LINES = 2_000;

function linesOf(text: string): string[] {
  return text.split(/(?<=\n|\r(?!\n))/);
}

/**
 * What the user typed over `shown`, which is `old` with the same lines but less indentation or other line ends. Lines
 * that they left alone come back as they were, and the others get `indent` and the old text's first line end.
 */
export function withOldLines(old: string, shown: string, typed: string, indent = '', lineEnd = '\n'): string {
  // A text field turns every CR and CRLF into LF.
  const asTyped = (text: string): string[] => linesOf(text).map((line) => line.replace(/\r\n?$/, '\n'));
  const [oldLines, lines] = [linesOf(old), asTyped(typed)];
  const ending = /\r\n?|\n/.exec(old)?.[0] ?? lineEnd;
  const result = lines.map((line, index) => (index > 0 && line.trim() ? indent : '') + line.replace('\n', ending));
  let [from, to] = [0, 0];
  for (const { added, removed, count } of diffArrays(asTyped(shown), lines, { maxEditLength: MOST_CHANGED_LINES }) ??
    []) {
    if (!added && !removed) for (let line = 0; line < count; line++) result[to + line] = oldLines[from + line];
    if (!added) from += count;
    if (!removed) to += count;
  }
  return result.join('');
}
