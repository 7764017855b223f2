import * as vscode from 'vscode';
import { Failure, nlfFiles } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { TextTreeDocument } from '../editor/text/document';
import type { Commands, CommandContexts } from './context';

/** The commands that give an empty file its first content. */

/** Writes to the text or the file directly, since the core's edits need an existing node. */
async function start({ document, editing, client }: TreeTab, content: string | Uint8Array): Promise<void> {
  editing.assertEditable();
  const { uri } = document;
  if (client.status.hasRoot) return;
  if (content.length === 0) throw new Failure('The clipboard is empty.');
  if (document instanceof TextTreeDocument && typeof content === 'string') {
    const last = document.text.lineAt(document.text.lineCount - 1);
    const edit = new vscode.WorkspaceEdit();
    edit.insert(uri, last.range.end, last.isEmptyOrWhitespace ? content : `\n${content}`);
    await vscode.workspace.applyEdit(edit);
  } else if ((await vscode.workspace.fs.stat(uri)).size === 0) {
    await vscode.workspace.fs.writeFile(uri, Buffer.from(content));
    document.sync();
  } else {
    throw new Failure('The file holds white space or comments. Open it as text to write its first value.');
  }
}

export function emptyFileCommands(contexts: CommandContexts): Commands {
  return {
    startWithObject: contexts.inTree((tab) => start(tab, '{}\n')),
    startWithArray: contexts.inTree((tab) => start(tab, '[]\n')),
    startWithClipboard: contexts.inTree(async (tab) => start(tab, await vscode.env.clipboard.readText())),
    startWithList: contexts.inTree((tab) => start(tab, nlfFiles.newFile('root'))),
  };
}
