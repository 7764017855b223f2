import * as vscode from 'vscode';
import { Failure, quoted } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { openAsTree } from './open';
import { type Commands, contextOfTab, type CommandContexts } from './context';

/** Follow Link: opens the URL, or reveals the node, that the focused value refers to, as in `other.json#/a/b`. */

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

async function treeOfFile(contexts: CommandContexts, from: TreeTab, name: string): Promise<TreeTab | undefined> {
  const uri = vscode.Uri.joinPath(from.document.uri, '..', name);
  const stat = await vscode.workspace.fs.stat(uri).then(undefined, () => undefined);
  if (!stat || !(stat.type & vscode.FileType.File))
    throw new Failure(`There is no file ${quoted(name)} beside this one.`);
  return openAsTree(contexts, uri);
}

/** A web address goes to VS Code, which asks before it opens a browser on a domain that the user has not trusted. */
async function followLink(contexts: CommandContexts, from: TreeTab): Promise<void> {
  const { is, text, record } = await from.client.features.inspect.link((await contextOfTab(from)).focus);
  if (is === 'url') return void (await vscode.commands.executeCommand('vscode.open', text));
  const [name, pointer = ''] = text.split('#').map(decoded);
  const tab = name === '' ? from : await treeOfFile(contexts, from, name);
  if (!tab) return;
  const path = name === '' && record !== undefined ? `/${record}${pointer}` : pointer;
  const { address, missing } =
    path === '' ? { address: [], missing: undefined } : await tab.client.read.resolvePath(path);
  if (missing !== undefined) throw new Failure(`${quoted(text)} leads to nothing: there is no ${quoted(missing)}.`);
  await tab.reveal(address);
}

export function linkCommands(contexts: CommandContexts): Commands {
  return { followLink: contexts.inTree((tab) => followLink(contexts, tab)) };
}
