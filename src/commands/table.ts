import { Failure } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { escapeMarkup } from '../workbench/messages';
import { pickMany } from '../workbench/prompts';
import type { WebviewCalls } from '../protocol';
import type { Commands, CommandContexts } from './context';

/**
 * The commands that switch to the table, arrange its columns, and count or filter by a value. The webview does the
 * work.
 */

async function chooseColumns({ webview }: TreeTab): Promise<void> {
  const { columns } = await webview.visibleState();
  if (!columns) throw new Failure('This command needs the table. Show it with Show as Table.');
  const items = columns.map(({ id, heading, isShown }) => ({
    id,
    label: escapeMarkup(heading) || '""',
    picked: isShown,
  }));
  const picked = await pickMany(items, {
    title: 'Columns',
    placeHolder: 'The columns to show',
  });
  if (picked?.length) await webview.showColumns.asEvent(picked.map(({ id }) => id));
}

export function tableCommands(contexts: CommandContexts): Commands {
  const exploring =
    (action: Parameters<WebviewCalls['explore']>[0]): Commands[string] =>
    async (argument) => {
      const column = (argument as { nestedTreeColumn?: string } | undefined)?.nestedTreeColumn;
      await (await contexts.tab(argument)).webview.explore.asEvent(action, column);
    };
  return {
    showTable: contexts.inTree((tab) => tab.webview.showTable.asEvent(true)),
    showTree: contexts.inTree((tab) => tab.webview.showTree.asEvent()),
    chooseColumns: contexts.inTree(chooseColumns),
    showCounts: exploring('count'),
    keepValue: exploring('keep'),
    excludeValue: exploring('exclude'),
    pinColumn: exploring('pin'),
    hideColumn: exploring('hide'),
  };
}
