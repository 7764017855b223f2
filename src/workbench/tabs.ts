import * as vscode from 'vscode';
import { fileTypeOf } from '../core/host';
import { isSameUri } from './files';

/** Finds VS Code's own tabs, and replaces the editor in a tab. `editor/tabs.ts` tracks the trees that tabs show. */

/**
 * `nlf` is the default editor of binary and compressed files. `json` is only an option, or it would take over
 * settings.json too. Both open byte documents, and hand a file over to `text` if it can be a view of text.
 */
export const VIEW_TYPES = { nlf: 'nestedTree.nlf', json: 'nestedTree.json', text: 'nestedTree.view' };
export const TEXT_EDITOR = 'default';

/** The view type under which a file opens as a byte document. */
export function byteViewType(uri: vscode.Uri): string {
  const unpacked = uri.path.replace(/\.(gz|zst)$/i, '');
  const isRotatedLog = /\.log\..*\.gz$/i.test(uri.path);
  const { holds, ending, opensCompressed } = fileTypeOf(unpacked) ?? {};
  const isDefault =
    unpacked === uri.path ? holds === 'nlf' : opensCompressed && unpacked.toLowerCase().endsWith(`.${ending}`);
  return isDefault || isRotatedLog ? VIEW_TYPES.nlf : VIEW_TYPES.json;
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

/** Resolves once the workbench has received our earlier messages, and its earlier events have arrived here. */
export async function roundTripToWorkbench(): Promise<void> {
  await vscode.commands.executeCommand('noop');
}

/** Before this minor version of VS Code, the command that reopens a tab is missing or asks whether to save. */
const REOPENS_UNSAVED_TEXT_SINCE = 133;

function inGroup(uri: vscode.Uri, editor: string | undefined, viewColumn: vscode.ViewColumn): vscode.Tab | undefined {
  return tabsOf(uri, editor).find(({ group }) => group.viewColumn === viewColumn);
}

/** Shows a tab's file in another editor, in the tab's place. Unsaved text is kept, without a prompt to save. */
export async function reopen(tab: vscode.Tab, editor: string): Promise<void> {
  const uri = uriOfTab(tab) as vscode.Uri;
  const [from, { viewColumn }] = [editorOfTab(tab), tab.group];
  const wouldAsk =
    tab.isDirty && uri.scheme !== 'untitled' && Number(vscode.version.split('.')[1]) < REOPENS_UNSAVED_TEXT_SINCE;
  if (!wouldAsk) {
    // Given a URI, the command would take the first tab that has it, in whichever group.
    const isActive = (): boolean => inGroup(uri, from, viewColumn) === (activeTab() ?? null);
    if (!isActive() && from) await vscode.commands.executeCommand('vscode.openWith', uri, from, viewColumn);
    else if (!isActive()) await vscode.commands.executeCommand('vscode.open', uri, viewColumn);
    if (isActive()) return vscode.commands.executeCommand('reopenActiveEditorWith', editor);
  }
  await vscode.commands.executeCommand('vscode.openWith', uri, editor, { viewColumn, preview: false });
  const old = inGroup(uri, from, viewColumn);
  if (!old || !from) return;
  if (!old.isDirty || tabsOf(uri, from).length > 1) return void (await vscode.window.tabGroups.close(old, true));
  await closeUnsaved(uri, from);
  await vscode.commands.executeCommand('vscode.openWith', uri, editor, viewColumn);
}

/**
 * Closes the only tab that an editor has for unsaved text, while another editor shows that text. VS Code asks whether to
 * save unless a second group has the same tab, so one is opened, and both are closed in a single command.
 */
async function closeUnsaved(uri: vscode.Uri, editor: string): Promise<void> {
  await vscode.commands.executeCommand('vscode.openWith', uri, editor, vscode.ViewColumn.Beside);
  const copies = tabsOf(uri, editor);
  if (copies.length > 1 && copies.includes(activeTab() as vscode.Tab))
    await vscode.commands.executeCommand('workbench.action.closeEditorInAllGroups');
}

/** Replaces a panel that has no unsaved edits by another editor, without moving the keyboard focus. */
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
