import * as vscode from 'vscode';
import { fileTypeOf } from '../core/host';
import { isSameUri } from './files';

/** VS Code's own tabs, and swapping the editor in one. */

/**
 * Binary and compressed files open as trees by default. JSON is an option, or it would take over settings.json too. No file is
 * associated with `text`: the others hand a file over to it where the tree can be a view of the text.
 */
export const VIEW_TYPES = { nlf: 'nestedTree.nlf', json: 'nestedTree.json', text: 'nestedTree.view' };
export const TEXT_EDITOR = 'default';

const COMPRESSED_NAME = /\.((json|jsonl|ndjson|nlf|log)\.(gz|zst)|log\..*\.gz)$/i;
const REOPEN_COMMAND = 'reopenActiveEditorWith';

export function byteViewType(uri: vscode.Uri): string {
  return fileTypeOf(uri.path)?.holds === 'nlf' || COMPRESSED_NAME.test(uri.path) ? VIEW_TYPES.nlf : VIEW_TYPES.json;
}

export function uriOfTab(tab: vscode.Tab | undefined): vscode.Uri | undefined {
  return (tab?.input as { uri?: vscode.Uri } | undefined)?.uri;
}

export function editorOfTab({ input }: vscode.Tab): string | undefined {
  if (input instanceof vscode.TabInputText) return TEXT_EDITOR;
  return input instanceof vscode.TabInputCustom ? input.viewType : undefined;
}

export function isTreeTab(tab: vscode.Tab): boolean {
  return Object.values(VIEW_TYPES).includes(editorOfTab(tab) ?? '');
}

export function activeTab(): vscode.Tab | undefined {
  return vscode.window.tabGroups.activeTabGroup.activeTab;
}

export function tabsOf(uri: vscode.Uri, editor?: string): vscode.Tab[] {
  return vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .filter((tab) => uriOfTab(tab)?.toString() === uri.toString() && (!editor || editorOfTab(tab) === editor));
}

/** Resolves once all that the workbench has sent so far has arrived. */
export async function workbenchHeard(): Promise<void> {
  await vscode.commands.executeCommand('noop');
}

let canReopen: Thenable<boolean> | undefined;

/** Shows a tab's file in another editor, in the tab's place. Unsaved text goes along, without a question. */
export async function reopen(tab: vscode.Tab, editor: string): Promise<void> {
  const uri = uriOfTab(tab) as vscode.Uri;
  const [from, { viewColumn }] = [editorOfTab(tab), tab.group];
  canReopen ??= vscode.commands.getCommands().then((commands) => commands.includes(REOPEN_COMMAND));
  if (await canReopen) {
    // Given a URI, the command would take the first tab that has it, in whichever group.
    const isActive = (): boolean =>
      activeTab()?.group.viewColumn === viewColumn && tabsOf(uri, from).includes(activeTab() as vscode.Tab);
    if (!isActive() && from) await vscode.commands.executeCommand('vscode.openWith', uri, from, viewColumn);
    else if (!isActive()) await vscode.commands.executeCommand('vscode.open', uri, viewColumn);
    if (isActive()) return vscode.commands.executeCommand(REOPEN_COMMAND, editor);
  }
  await vscode.commands.executeCommand('vscode.openWith', uri, editor, viewColumn);
  const old = tabsOf(uri, from).filter((each) => each.group.viewColumn === viewColumn && !each.isDirty);
  await vscode.window.tabGroups.close(old, true);
}

/** Puts another editor where a panel without unsaved edits is, and leaves the keyboard where the user has it. */
export async function replacePanel(
  panel: vscode.WebviewPanel,
  shown: vscode.Uri,
  uri: vscode.Uri,
  editor: string,
): Promise<void> {
  const { viewColumn, viewType } = panel;
  const tab = tabsOf(shown, viewType).find(({ group }) => group.viewColumn === viewColumn);
  if (!tab) return;
  // A preview is what one click in the Explorer opens, which keeps the keyboard there.
  const preview = tab.isPreview;
  const preserveFocus = preview || !tab.group.isActive;
  await vscode.commands.executeCommand('vscode.openWith', uri, editor, { viewColumn, preview, preserveFocus });
  if (tab.isPinned && tab.group.isActive && isSameUri(uriOfTab(activeTab()) ?? shown, uri)) {
    await vscode.commands.executeCommand('workbench.action.pinEditor');
  }
  panel.dispose();
}
