import * as vscode from 'vscode';
import { type Address, checkAddedSize, type Edit, Failure, formatCount, type KindName, plural } from '../../core/host';
import { nameOf } from '../../workbench/files';
import type { TreeTab } from '../../editor/tab';
import { KIND_ICONS } from '../../icons';
import { escapeMarkup, showStatus, showInfo, withProgress } from '../../workbench/messages';
import { pickOne } from '../../workbench/prompts';
import { setting } from '../../workbench/settings';
import { type Commands, contextOfTab, type CommandContexts } from '../context';

/** The edit commands that only JSON has, such as Change Type, Sort Keys, Repair and Apply JSON Patch. */

const JSON_KINDS: KindName[] = ['string', 'number', 'boolean', 'null', 'object', 'array'];

/** Adds a note member to the selected object, or else before the nearest member at or above the selection. */
async function addNote(tab: TreeTab): Promise<void> {
  const isObject = async (address: Address): Promise<boolean> =>
    (await tab.client.read.node(address))?.kind === 'object';
  let target = (await contextOfTab(tab)).focus;
  const placement = (await isObject(target)) ? 'inside' : 'before';
  while (placement === 'before' && !(await isObject(target.slice(0, -1)))) {
    if (target.length === 0) throw new Failure('A note is a member of an object, and no object holds this node.');
    target = target.slice(0, -1);
  }
  await tab.field.insert(
    { type: 'insert', placement, content: [{ json: '""' }], keyPrefix: setting('noteKeyPrefix') },
    [target],
  );
  await tab.webview.beginEdit.asEvent(['value']);
}

async function changeType(tab: TreeTab): Promise<void> {
  tab.editing.assertEditable();
  const items = JSON_KINDS.map((label) => ({ label, iconPath: new vscode.ThemeIcon(KIND_ICONS[label]) }));
  const picked = await pickOne(items, { title: 'Change Type' });
  if (picked) await tab.edit({ type: 'changeType', kind: picked.label });
}

async function applyPatch(tab: TreeTab): Promise<void> {
  tab.editing.assertEditable();
  const defaultUri = vscode.Uri.joinPath(tab.document.uri, '..');
  const file = (await vscode.window.showOpenDialog({ title: 'Apply JSON Patch', openLabel: 'Apply', defaultUri }))?.[0];
  if (!file) return;
  checkAddedSize((await vscode.workspace.fs.stat(file)).size);
  await tab.edit({
    type: 'patch',
    json: await vscode.workspace.decode(await vscode.workspace.fs.readFile(file), { uri: file }),
  });
  showStatus(`Applied ${nameOf(file)}`);
}

/** Deletes the selection's siblings. Asks first if a filter is on, since the filter hides most of them. */
async function keepOnly(tab: TreeTab): Promise<void> {
  tab.editing.assertEditable();
  const [{ selected }, { isFiltered }] = [await contextOfTab(tab), await tab.act([])];
  if (isFiltered && selected.length > 0) {
    const first = await tab.client.view.addressOf(tab.id, selected[0]);
    const others = (await tab.client.read.childCount(first.slice(0, -1))) - selected.length;
    const question = `Delete ${plural(others, 'other node')}, with those that the filter hides?`;
    const options = { modal: true, detail: `Only the ${formatCount(selected.length)} selected will stay.` };
    if (first.length > 0 && others > 0 && !(await vscode.window.showWarningMessage(question, options, 'Delete')))
      return;
  }
  await tab.edit({ type: 'keepOnly' }, isFiltered ? selected : undefined);
}

async function repair(tab: TreeTab): Promise<void> {
  tab.editing.assertEditable();
  await tab.field.flush();
  const name = nameOf(tab.document.uri);
  const { changes, drops, isLines } = await withProgress('Planning the repair', () => tab.client.change.planRepair());
  const { revision } = tab.client.status;
  const standard = isLines ? 'JSON Lines' : 'standard JSON';
  if (changes.length + drops.length === 0) return showInfo(`${name} is ${standard} already.`);
  const list = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [[title, ...lines.map((line) => `• ${line}`)].join('\n')] : [];
  const detail = [...list('It will:', changes), ...list('It must drop:', drops), 'One Undo takes it all back.'].join(
    '\n\n',
  );
  if (
    !(await vscode.window.showWarningMessage(
      escapeMarkup(`Repair ${name} into ${standard}?`),
      { modal: true, detail },
      'Repair',
    ))
  )
    return;
  if (tab.client.status.revision !== revision) throw new Failure('The document has changed meanwhile. Try again.');
  await tab.edit({ type: 'repair' });
}

export function jsonCommands(contexts: CommandContexts): Commands {
  const editing = (edit: Edit): Commands[string] => contexts.inTree((tab) => tab.edit(edit));
  const wrapping = (kind: 'object' | 'array'): Commands[string] =>
    contexts.inTree((tab) => tab.edit({ type: 'wrap', kind, keyPrefix: setting('newKeyPrefix') }));
  return {
    changeType: contexts.inTree(changeType),
    repair: contexts.inTree(repair),
    addNote: contexts.inTree(addNote),
    sortKeys: editing({ type: 'sort', recursive: false }),
    sortKeysRecursively: editing({ type: 'sort', recursive: true }),
    keepOnly: contexts.inTree(keepOnly),
    wrapInObject: wrapping('object'),
    wrapInArray: wrapping('array'),
    unwrap: editing({ type: 'unwrap' }),
    applyPatch: contexts.inTree(applyPatch),
  };
}
