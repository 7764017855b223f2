import * as vscode from 'vscode';
import { ENCODINGS } from '../core/text/encodings';
import type { TreeTab } from '../editor/tab';
import type { Commands, Places } from './place';

/** The tie between a tree and its file: the encoding, and the answers to a conflict. */

async function reopenWithEncoding({ document, client }: TreeTab): Promise<void> {
  const items = Object.entries(ENCODINGS).map(([encoding, label]) => ({
    encoding,
    label,
    description: encoding === client.status.encoding ? 'current' : undefined,
  }));
  const picked = await vscode.window.showQuickPick(items, {
    title: 'Reopen with Encoding',
    placeHolder: 'The encoding that the file is in',
  });
  if (picked) await document.reopenWithEncoding(picked.encoding);
}

export function fileCommands(places: Places): Commands {
  return {
    reopenWithEncoding: places.inTree(reopenWithEncoding),
    overwrite: places.inTree(({ editing, document }) => {
      editing.mayOverwrite = true;
      return vscode.workspace.save(document.uri);
    }),
    reload: places.inTree(({ panel }) => {
      panel.reveal();
      return vscode.commands.executeCommand('workbench.action.files.revert');
    }),
    save: places.inTree(({ document }) => vscode.workspace.save(document.uri)),
    saveAs: places.inTree(({ document }) => vscode.workspace.saveAs(document.uri)),
    showAddedText: places.inTree(async ({ client }) => {
      const text = await vscode.workspace.openTextDocument({
        content: (await client.change.addedText()) || 'The edits only removed or moved content.',
      });
      await vscode.window.showTextDocument(text, vscode.ViewColumn.Beside);
    }),
    showProblems: async () => vscode.commands.executeCommand('workbench.actions.view.problems'),
  };
}
