import * as vscode from 'vscode';
import { type Address, checkAddedSize, type Edit, Failure, type KindName } from '../../core/host';
import { nameOf } from '../../editor/subjects';
import type { TreeTab } from '../../editor/tab';
import { KIND_ICONS } from '../../icons';
import { mention } from '../../messages';
import { setting } from '../../settings';
import { type Commands, inTab, type Places } from '../place';

const JSON_KINDS: KindName[] = ['string', 'number', 'boolean', 'null', 'object', 'array'];

/** Into the selected object, else before the nearest member at or above the selection. */
async function addNote(tab: TreeTab): Promise<void> {
  const isObject = async (address: Address): Promise<boolean> =>
    (await tab.client.read.node(address))?.kind === 'object';
  let target = (await inTab(tab)).focus;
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
  const picked = await vscode.window.showQuickPick(items, { title: 'Change Type' });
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
  mention(`Applied ${nameOf(file)}`);
}

export function jsonCommands(places: Places): Commands {
  const editing = (edit: Edit): Commands[string] => places.inTree((tab) => tab.edit(edit));
  const wrapping = (kind: 'object' | 'array'): Commands[string] =>
    places.inTree((tab) => tab.edit({ type: 'wrap', kind, keyPrefix: setting('newKeyPrefix') }));
  return {
    changeType: places.inTree(changeType),
    addNote: places.inTree(addNote),
    sortKeys: editing({ type: 'sort', recursive: false }),
    sortKeysRecursively: editing({ type: 'sort', recursive: true }),
    keepOnly: editing({ type: 'keepOnly' }),
    wrapInObject: wrapping('object'),
    wrapInArray: wrapping('array'),
    unwrap: editing({ type: 'unwrap' }),
    applyPatch: places.inTree(applyPatch),
  };
}
