import { type CellRange, type Grid, plural } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { copyText, showInfo, withProgress } from '../workbench/messages';
import type { TableSelection } from '../protocol';

/** Copying, pasting and clearing what is selected in the table. */

export async function putInCells(tab: TreeTab, range: CellRange, content: string | Grid): Promise<void> {
  const { table } = tab.client.featuresFor({ view: tab.id });
  const { edit, targets } = await table.editOfCells(range, content);
  if (targets.length > 0) await tab.edit(edit, targets);
}

/** Deletes whole rows, and clears other cells. */
export async function deleteCells(tab: TreeTab, { range, isRows }: TableSelection): Promise<void> {
  if (!isRows) return putInCells(tab, range, [[null]]);
  const targets = await tab.client.featuresFor({ view: tab.id }).table.recordsIn(range);
  if (targets.length > 0) await tab.edit({ type: 'delete', keepsSelection: true }, targets);
  const left = range.count - targets.length;
  if (left > 0)
    showInfo(`Deleted ${plural(targets.length, 'row')}, and left ${plural(left, 'marked row')} outside the result.`);
}

/** Copies the selected cells. Returns the clipboard's text, and the cells' JSON values if they are available. */
export async function copyCells(
  tab: TreeTab,
  { range, withHeadings }: TableSelection,
): Promise<{ text: string; grid?: Grid }> {
  const { client, id } = tab;
  const { first, count, columns, width } = range;
  const grid = withHeadings
    ? undefined
    : await client
        .featuresFor({ view: id })
        .table.valuesIn(range)
        .catch(() => undefined);
  const only = count * width === 1 ? grid?.[0][0] : undefined;
  if (only) {
    // A single value is copied as it is, without the quoting and escaping that a range gets.
    const text = only.startsWith('"') ? (JSON.parse(only) as string) : only;
    await copyText(text, 'the value');
    return { text, grid };
  }
  const ids = columns.slice(0, width).map((column) => column.id);
  const text = await withProgress('Copying', (options) =>
    client.featuresFor({ ...options, view: id }).export.range(first, count, ids, withHeadings),
  );
  await copyText(text, 'the cells');
  return { text, grid };
}
