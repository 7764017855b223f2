import * as vscode from 'vscode';
import { Failure, quoted } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { openAsTree } from './open';
import { type Commands, inTab, type CommandContexts } from './context';

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

async function treeOfFile(places: CommandContexts, from: TreeTab, name: string): Promise<TreeTab | undefined> {
  const uri = vscode.Uri.joinPath(from.document.uri, '..', name);
  const stat = await vscode.workspace.fs.stat(uri).then(undefined, () => undefined);
  if (!stat || !(stat.type & vscode.FileType.File))
    throw new Failure(`There is no file ${quoted(name)} beside this one.`);
  return openAsTree(places, uri);
}

/** A web address goes to VS Code, which asks before it opens a browser on a domain that the user has not trusted. */
async function followLink(places: CommandContexts, from: TreeTab): Promise<void> {
  const { is, text, record } = await from.client.features.inspect.link((await inTab(from)).focus);
  if (is === 'url') return void (await vscode.commands.executeCommand('vscode.open', text));
  const [name, pointer = ''] = text.split('#').map(decoded);
  const tab = name === '' ? from : await treeOfFile(places, from, name);
  if (!tab) return;
  const path = name === '' && record !== undefined ? `/${record}${pointer}` : pointer;
  const { address, missing } =
    path === '' ? { address: [], missing: undefined } : await tab.client.read.resolvePath(path);
  if (missing !== undefined) throw new Failure(`${quoted(text)} leads to nothing: there is no ${quoted(missing)}.`);
  await tab.reveal(address);
}

export function linkCommands(places: CommandContexts): Commands {
  return { followLink: places.inTree((tab) => followLink(places, tab)) };
}
