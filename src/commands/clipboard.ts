import * as vscode from 'vscode';
import { type CopiedEntry, Failure, type Grid, type Target } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { copyText } from '../workbench/messages';
import type { TableSelection } from '../protocol';
import { setting } from '../workbench/settings';
import { copyCells, deleteCells, putInCells } from './cells';
import { type Commands, contextOfTab, type CommandContexts } from './context';

/** Copy, Cut, Paste and Delete, for nodes in the tree and cells in the table. */

/**
 * The last copy. The clipboard gets only plain text. While it still holds that text, a paste uses this to restore the
 * values' keys and the cells' types.
 */
let copied: { text: string; entries?: CopiedEntry[]; grid?: Grid; source?: string } | undefined;

async function copy(tab: TreeTab): Promise<Target[]> {
  const { selected } = await contextOfTab(tab);
  if (selected.length === 0) throw new Failure('No visible row is selected.');
  const entries = await tab.client.read.entries(selected);
  const keyed = entries.every(({ key }) => key !== undefined) && tab.client.status.format.isData;
  const lines = entries.map(
    ({ key, json }) => `\n  ${keyed ? `${JSON.stringify(key)}: ` : ''}${json.replaceAll('\n', '\n  ')}`,
  );
  const text = entries.length === 1 ? entries[0].json : keyed ? `{${lines.join(',')}\n}` : `[${lines.join(',')}\n]`;
  copied = { text, entries, source: tab.document.uri.toString() };
  await copyText(text, entries.length === 1 ? 'the node' : `${entries.length} nodes`);
  return selected;
}

async function copyInTable(tab: TreeTab, cells: TableSelection): Promise<void> {
  const { text, grid } = await copyCells(tab, cells);
  const only = grid?.length === 1 && grid[0].length === 1 && tab.client.status.format.isData ? grid[0][0] : null;
  copied = { text, grid, entries: only === null ? undefined : [{ json: only }] };
}

async function cut(tab: TreeTab, cells?: TableSelection): Promise<void> {
  tab.editing.assertEditable();
  if (cells) return copyInTable(tab, cells).then(() => deleteCells(tab, cells));
  const { selected } = await contextOfTab(tab);
  if (!tab.client.status.format.isData && (await tab.client.read.hasProblems(selected)))
    throw new Failure('This has problems, so it could not be pasted as it is. Drag it, or copy it and then delete it.');
  await tab.edit({ type: 'delete' }, await copy(tab));
}

/** Pastes into an expanded or empty container, or else after the selection, where the user expects the new rows. */
async function paste(tab: TreeTab, cells?: TableSelection): Promise<void> {
  tab.editing.assertEditable();
  const text = await vscode.env.clipboard.readText();
  const isOurs = text.replaceAll('\r\n', '\n') === copied?.text.replaceAll('\r\n', '\n');
  if (cells) {
    const { isData } = tab.client.status.format;
    const own = copied?.grid ?? (isData ? copied?.entries?.map(({ json }) => [json]) : undefined);
    return putInCells(tab, cells.range, isOurs && own ? own : text);
  }
  const keepsLayout = copied?.source === tab.document.uri.toString();
  const { rows, focus } = await tab.act([]);
  const placement = rows.find(({ node }) => node === focus?.node)?.expanded === false ? 'after' : 'inside';
  await tab.edit({
    type: 'insert',
    placement,
    content: isOurs && copied?.entries ? copied.entries.map((entry) => ({ ...entry, keepsLayout })) : text,
    keyPrefix: setting('newKeyPrefix'),
  });
}

export function clipboardCommands(contexts: CommandContexts): Commands {
  const onSelection = (run: (tab: TreeTab, cells?: TableSelection) => Promise<unknown>): Commands[string] =>
    contexts.inTree(async (tab) => {
      const { selected, columns } = await tab.webview.visibleState();
      if (columns && !selected) throw new Failure('Choose a cell first.');
      return run(tab, selected);
    });
  return {
    copy: onSelection((tab, cells) => (cells ? copyInTable(tab, cells) : copy(tab))),
    cut: onSelection(cut),
    paste: onSelection(paste),
    delete: onSelection((tab, cells) => (cells ? deleteCells(tab, cells) : tab.edit({ type: 'delete' }))),
  };
}
