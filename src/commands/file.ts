import * as vscode from 'vscode';
import { ENCODINGS, Failure, unpackedName } from '../core/host';
import { ByteDocument } from '../editor/bytes/document';
import { ByteEditing } from '../editor/bytes/editing';
import { describeEdit } from '../editor/edit-labels';
import { isSameUri, nameOf, unsavedBuffer } from '../workbench/files';
import type { TreeTab } from '../editor/tab';
import { tabsOf, TEXT_EDITOR } from '../workbench/tabs';
import { escapeMarkup, withProgress } from '../workbench/messages';
import { pickOne } from '../workbench/prompts';
import { openTree } from './open';
import type { Commands, CommandContexts } from './context';

/** The commands about a tree's file: save, reload, change the encoding, and the buttons of the conflict banners. */

async function reopenWithEncoding({ editing, client }: TreeTab): Promise<void> {
  const items = Object.entries(ENCODINGS).map(([encoding, label]) => ({
    encoding,
    label,
    description: encoding === client.status.encoding ? 'current' : undefined,
  }));
  const picked = await pickOne(items, {
    title: 'Reopen with Encoding',
    placeHolder: 'The encoding that the file is in',
  });
  if (picked) await editing.reopenWithEncoding(picked.encoding);
}

async function save(tab: TreeTab, overwrite: boolean): Promise<void> {
  await tab.activate();
  await tab.editing.saveActive(overwrite);
}

async function runOn(tab: TreeTab, command: string): Promise<void> {
  await tab.activate();
  await vscode.commands.executeCommand(command);
}

/** Reverts the text editor's unsaved changes. Revert acts on the active editor, so the text is shown first. */
async function discardText(tab: TreeTab): Promise<void> {
  const text = unsavedBuffer(tab.document.uri);
  if (!text) return;
  const viewColumn = tabsOf(text.uri, TEXT_EDITOR).at(0)?.group.viewColumn;
  await vscode.commands.executeCommand('vscode.openWith', text.uri, TEXT_EDITOR, viewColumn);
  if (vscode.window.activeTextEditor?.document === text)
    await vscode.commands.executeCommand('workbench.action.files.revert');
  await tab.activate();
}

/** Lists the unsaved or unapplied edits in a new text editor. */
async function showAddedText({ client, document }: TreeTab): Promise<void> {
  const unappliedEdits = document instanceof ByteDocument ? document.unappliedEdits?.edits : undefined;
  const edits = unappliedEdits ?? (await client.change.unsavedEdits());
  const hasUnknown = !unappliedEdits && edits.some(({ action }) => action.type === 'unknown');
  const parts = [...edits.map(describeEdit), ...(hasUnknown ? [await client.change.addedText()] : [])];
  const text = await vscode.workspace.openTextDocument({ content: parts.join('\n') || 'There are no unsaved edits.' });
  await vscode.window.showTextDocument(text, vscode.ViewColumn.Beside);
}

/** Save As for a compressed file. VS Code's own dialog would suggest the compressed file's name. */
async function saveUnpacked({ client, document }: TreeTab): Promise<void> {
  const { uri } = document;
  const unpacked = unpackedName(uri.path);
  const defaultUri = uri.with({
    path: unpacked === uri.path ? uri.path.replace(/(\.\w+)?$/, '.unpacked$1') : unpacked,
  });
  const target = await vscode.window.showSaveDialog({ title: 'Save Unpacked As', defaultUri });
  if (!target) return;
  if (isSameUri(target, uri)) throw new Failure('The unpacked content needs another name.');
  await withProgress(`Saving ${nameOf(target)}`, async (options) => {
    if (target.scheme === 'file') return client.task((task) => client.file.save(task, target.fsPath), options);
    await vscode.workspace.fs.writeFile(target, await client.file.storedBytes());
  });
  await openTree(target);
  const damage = (await client.read.problems()).find(({ code }) => code === 'archive');
  if (damage)
    void vscode.window.showWarningMessage(
      escapeMarkup(`${nameOf(target)} is not the whole content. ${damage.message}`),
    );
}

export function fileCommands(contexts: CommandContexts): Commands {
  return {
    reopenWithEncoding: contexts.inTree(reopenWithEncoding),
    save: contexts.inTree((tab) => save(tab, false)),
    overwrite: contexts.inTree((tab) => save(tab, true)),
    saveAs: contexts.inTree((tab) => runOn(tab, 'workbench.action.files.saveAs')),
    saveUnpacked: contexts.inTree(saveUnpacked),
    reload: contexts.inTree((tab) => runOn(tab, 'workbench.action.files.revert')),
    applyAgain: contexts.inTree(({ editing }) => editing instanceof ByteEditing && editing.applyAgain()),
    saveText: contexts.inTree(({ document }) => unsavedBuffer(document.uri)?.save()),
    discardText: contexts.inTree(discardText),
    showAddedText: contexts.inTree(showAddedText),
    dismissNotice: contexts.inTree(({ document }) => {
      document.notice = undefined;
      if (document instanceof ByteDocument) document.unappliedEdits = undefined;
      document.notifyChanged();
    }),
    showProblems: async () => vscode.commands.executeCommand('workbench.actions.view.problems'),
  };
}
