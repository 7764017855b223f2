import type { Edit, Placement } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { savesAutomatically, setting } from '../workbench/settings';
import { addToNlf } from './formats/nlf';
import type { Commands, CommandContexts } from './context';

/** The edit commands that all formats share: edit a value, rename, insert, duplicate and move. */

/** Inserts a placeholder under an unused key, and opens a field for the user to type over it. */
async function insert(tab: TreeTab, placement: Placement): Promise<void> {
  if (tab.client.status.format.name === 'nlf') return addToNlf(tab, undefined, placement);
  const edit: Edit = { type: 'insert', placement, content: [{ json: 'null' }], keyPrefix: setting('newKeyPrefix') };
  // Auto save would write the placeholder to the file before the user has named it.
  await tab.field.insert(edit, undefined, savesAutomatically(tab.document.uri));
  await tab.webview.beginEdit.asEvent((await tab.act([])).focus?.hasKey ? ['key', 'value'] : ['value']);
}

export function editCommands(contexts: CommandContexts): Commands {
  const editing = (edit: Edit): Commands[string] => contexts.inTree((tab) => tab.edit(edit));
  return {
    editValue: contexts.inTree((tab) => tab.webview.beginEdit.asEvent(['value'])),
    rename: contexts.inTree((tab) => tab.webview.beginEdit.asEvent(['key'])),
    insertChild: contexts.inTree((tab) => insert(tab, 'inside')),
    insertSibling: contexts.inTree((tab) => insert(tab, 'after')),
    duplicate: editing({ type: 'duplicate' }),
    moveUp: editing({ type: 'shift', by: -1 }),
    moveDown: editing({ type: 'shift', by: 1 }),
  };
}
