import { diffArrays } from 'diff';

/** With more changed lines than this, the diff gives up and every line counts as changed. */
const MAX_CHANGED_LINES = 2_000;

function linesOf(text: string): string[] {
  return text.split(/(?<=\n|\r(?!\n))/);
}

/**
 * Restores the original indentation and line endings in multi-line text that the user has edited. `old` is the text in
 * the file, `shown` is the same lines with less indentation or other line endings, and `typed` is the user's version of
 * `shown`. Unchanged lines come back as they were in `old`. Changed lines get `indent` and the first line ending of
 * `old`.
 */
export function restoreLineFormatting(old: string, shown: string, typed: string, indent = '', lineEnd = '\n'): string {
  // A text field turns every CR and CRLF into LF.
  const asTyped = (text: string): string[] => linesOf(text).map((line) => line.replace(/\r\n?$/, '\n'));
  const [oldLines, lines] = [linesOf(old), asTyped(typed)];
  const ending = /\r\n?|\n/.exec(old)?.[0] ?? lineEnd;
  const result = lines.map((line, index) => (index > 0 && line.trim() ? indent : '') + line.replace('\n', ending));
  let [from, to] = [0, 0];
  for (const { added, removed, count } of diffArrays(asTyped(shown), lines, { maxEditLength: MAX_CHANGED_LINES }) ??
    []) {
    if (!added && !removed) for (let line = 0; line < count; line++) result[to + line] = oldLines[from + line];
    if (!added) from += count;
    if (!removed) to += count;
  }
  return result.join('');
}
