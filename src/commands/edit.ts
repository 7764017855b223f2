import * as vscode from 'vscode';
import type { Target } from '../core/document/model';
import type { Edit, Entry, Placement } from '../core/edit/edit';
import { checkAddedSize } from '../core/edit/transaction';
import { Failure } from '../core/failure';
import type { Address, KindName } from '../core/tree/kind';
import { nameOf } from '../editor/subjects';
import type { TreeTab } from '../editor/tab';
import { KIND_ICONS } from '../icons';
import { copyText, mention } from '../messages';
import { setting } from '../settings';
import { addToNlf } from './nlf';
import { type Commands, inTab, type Places } from './place';

const JSON_KINDS: KindName[] = ['string', 'number', 'boolean', 'null', 'object', 'array'];

/** The clipboard gets plain JSON. While it still holds that, a paste also knows the keys that the values had. */
let copied: { text: string; entries: Entry[]; source: string } | undefined;

async function copy(tab: TreeTab): Promise<Target[]> {
  const { selected } = await inTab(tab);
  if (selected.length === 0) throw new Failure('No visible row is selected.');
  const entries = await tab.client.read.entries(selected);
  const keyed = entries.every(({ key }) => key !== undefined) && tab.client.status.format === 'json';
  const lines = entries.map(
    ({ key, json }) => `\n  ${keyed ? `${JSON.stringify(key)}: ` : ''}${json.replaceAll('\n', '\n  ')}`,
  );
  const text = entries.length === 1 ? entries[0].json : keyed ? `{${lines.join(',')}\n}` : `[${lines.join(',')}\n]`;
  copied = { text, entries, source: tab.document.uri.toString() };
  await copyText(text, entries.length === 1 ? 'the node' : `${entries.length} nodes`);
  return selected;
}

function assertCanPaste(tab: TreeTab): void {
  tab.editing.assertEditable();
  if (tab.client.status.format === 'json') return;
  throw new Failure('Chunks cannot be pasted. Drag them, or move them with Alt and the arrow keys.');
}

async function cut(tab: TreeTab): Promise<void> {
  assertCanPaste(tab);
  await tab.edit({ type: 'delete' }, await copy(tab));
}

/** Into an open or empty container, else after the selection, which is where the new rows would be looked for. */
async function paste(tab: TreeTab): Promise<void> {
  assertCanPaste(tab);
  const text = await vscode.env.clipboard.readText();
  const isOurs = text.replaceAll('\r\n', '\n') === copied?.text.replaceAll('\r\n', '\n');
  const keepsLayout = copied?.source === tab.document.uri.toString();
  const { rows, focus } = await tab.act([]);
  const placement = rows.find(({ node }) => node === focus?.node)?.expanded === false ? 'after' : 'inside';
  await tab.edit({
    type: 'insert',
    placement,
    content: isOurs && copied ? copied.entries.map((entry) => ({ ...entry, keepsLayout })) : text,
    keyPrefix: setting('newKeyPrefix'),
  });
}

/** The new member appears at once under a free key, and the user types over what they want to change. */
async function insert(tab: TreeTab, placement: Placement): Promise<void> {
  if (tab.client.status.format === 'nlf') return addToNlf(tab, undefined, placement);
  await tab.field.insert({
    type: 'insert',
    placement,
    content: [{ json: 'null' }],
    keyPrefix: setting('newKeyPrefix'),
  });
  await tab.webview.beginEdit.asEvent((await tab.act([])).focus?.hasKey ? ['key', 'value'] : ['value']);
}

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

export function editCommands(places: Places): Commands {
  const editing = (edit: Edit): Commands[string] => places.inTree((tab) => tab.edit(edit));
  const wrapping = (kind: 'object' | 'array'): Commands[string] =>
    places.inTree((tab) => tab.edit({ type: 'wrap', kind, keyPrefix: setting('newKeyPrefix') }));
  return {
    editValue: places.inTree((tab) => tab.webview.beginEdit.asEvent(['value'])),
    rename: places.inTree((tab) => tab.webview.beginEdit.asEvent(['key'])),
    changeType: places.inTree(changeType),
    insertChild: places.inTree((tab) => insert(tab, 'inside')),
    insertSibling: places.inTree((tab) => insert(tab, 'after')),
    addNote: places.inTree(addNote),
    duplicate: editing({ type: 'duplicate' }),
    delete: editing({ type: 'delete' }),
    moveUp: editing({ type: 'shift', by: -1 }),
    moveDown: editing({ type: 'shift', by: 1 }),
    copy: places.inTree(copy),
    cut: places.inTree(cut),
    paste: places.inTree(paste),
    sortKeys: editing({ type: 'sort', recursive: false }),
    sortKeysRecursively: editing({ type: 'sort', recursive: true }),
    keepOnly: editing({ type: 'keepOnly' }),
    wrapInObject: wrapping('object'),
    wrapInArray: wrapping('array'),
    unwrap: editing({ type: 'unwrap' }),
    applyPatch: places.inTree(applyPatch),
  };
}
