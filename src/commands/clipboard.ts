import * as vscode from 'vscode';
import { type Entry, Failure, type Target } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { copyText } from '../messages';
import { setting } from '../settings';
import { type Commands, inTab, type Places } from './place';

/** The clipboard gets plain JSON. While it still holds that, a paste also knows the keys that the values had. */
let copied: { text: string; entries: Entry[]; source: string } | undefined;

async function copy(tab: TreeTab): Promise<Target[]> {
  const { selected } = await inTab(tab);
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

async function cut(tab: TreeTab): Promise<void> {
  tab.editing.assertEditable();
  const { selected } = await inTab(tab);
  if (!tab.client.status.format.isData && (await tab.client.read.hasProblems(selected)))
    throw new Failure('This has problems, so it could not be pasted as it is. Drag it, or copy it and then delete it.');
  await tab.edit({ type: 'delete' }, await copy(tab));
}

/** Into an open or empty container, else after the selection, which is where the new rows would be looked for. */
async function paste(tab: TreeTab): Promise<void> {
  tab.editing.assertEditable();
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

export function clipboardCommands(places: Places): Commands {
  return { copy: places.inTree(copy), cut: places.inTree(cut), paste: places.inTree(paste) };
}
