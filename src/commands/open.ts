import * as fs from 'node:fs/promises';
import * as os from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { Failure, formatSize } from '../core/host';
import { ByteDocument } from '../editor/bytes/document';
import { CombinedDocument } from '../editor/derived/combined-document';
import { embeddedUri } from '../language/embedded';
import { isSameUri, nameOf } from '../workbench/files';
import type { TreeTab } from '../editor/tab';
import { isBetterAsBytes, MAX_TEXT_MODEL_BYTES } from '../editor/document-kind';
import { TextTreeDocument } from '../editor/text/document';
import { activeTab, byteViewType, isTreeTab, reopen, tabsOf, TEXT_EDITOR, VIEW_TYPES } from '../workbench/tabs';
import { listingUri, sourceOf } from '../language/languages';
import { rangesOf } from '../workbench/ranges';
import { escapeMarkup, showFailure, showInfo } from '../workbench/messages';
import { type Commands, contextOfTab, type CommandContexts } from './context';

/** The commands that open a file as a tree, as text or as a listing, and keep the user at the same node. */

const JSON_PATTERN = '*.json';

export function activeUri(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as
    { uri?: vscode.Uri; modified?: vscode.Uri } | undefined;
  return input?.uri ?? input?.modified;
}

export async function openTree(uri: vscode.Uri): Promise<void> {
  await vscode.commands.executeCommand('vscode.openWith', uri, byteViewType(uri));
}

/** Opens a file as a tree, at the node that the cursor is on if it is in a text editor. */
export async function openAsTree(
  contexts: CommandContexts,
  argument?: unknown,
  where: 'in place' | 'beside' = 'in place',
): Promise<TreeTab | undefined> {
  const chosen =
    argument instanceof vscode.Uri
      ? argument
      : (activeUri() ?? (await vscode.window.showOpenDialog({ title: 'Open as Tree' }))?.[0]);
  if (!chosen) return undefined;
  const editor = vscode.window.activeTextEditor;
  const cursor = editor && isSameUri(editor.document.uri, chosen) ? editor.selection.start : undefined;
  const uri = sourceOf(chosen);
  const textTab = tabsOf(uri, TEXT_EDITOR).find(({ group }) => group.isActive);
  const open = async (): Promise<TreeTab | undefined> => {
    const viewType = await contexts.handovers.viewTypeFor(uri);
    const isText = viewType === VIEW_TYPES.text;
    // Holding the text keeps VS Code from dropping it, with its undo steps, between the two tabs.
    if (isText) await vscode.workspace.openTextDocument(uri);
    const viewColumn = where === 'beside' ? vscode.ViewColumn.Beside : undefined;
    if (where === 'in place' && textTab && (isText || !textTab.isDirty)) await reopen(textTab, viewType);
    else await vscode.commands.executeCommand('vscode.openWith', uri, viewType, viewColumn);
    return contexts.tabs.opened(uri);
  };
  const asBytes = isBetterAsBytes(uri, where === 'in place' ? textTab : undefined);
  const tab = await (asBytes ? contexts.handovers.openAsBytes(uri, open) : open());
  if (tab && cursor && !cursor.isEqual(new vscode.Position(0, 0))) {
    const address = await tab.client.features.outline.addressAt({ line: cursor.line, character: cursor.character });
    if (address) await tab.reveal(address);
  }
  return tab;
}

/** Asks to save a byte document's unsaved edits, which a text editor would not show. False if they stay unsaved. */
async function saveForText(tab: TreeTab): Promise<boolean> {
  const { client, document, editing } = tab;
  if (!(document instanceof ByteDocument) || !client.status.isDirty) return true;
  const detail = 'The text editor shows the file as it is saved. Editing there too would make two unsaved versions.';
  const question = escapeMarkup(`Save ${nameOf(document.uri)} first?`);
  if (!(await vscode.window.showWarningMessage(question, { modal: true, detail }, 'Save'))) return false;
  await tab.activate();
  await editing.saveActive(false);
  return !client.status.isDirty;
}

/** No file holds the document's content as text. */
function hasNoText({ client, document }: TreeTab): boolean {
  return client.status.packing !== undefined || document instanceof CombinedDocument;
}

async function openAsText(tab: TreeTab): Promise<void> {
  const { format, hasRoot, size } = tab.client.status;
  if (!format.isText && hasRoot) return openListing(tab);
  await tab.field.flush();
  const isTooLarge = size > MAX_TEXT_MODEL_BYTES && tab.document instanceof ByteDocument;
  return hasRoot && (isTooLarge || hasNoText(tab)) ? openNodeAsText(tab) : openFileAsText(tab);
}

async function openNodeAsText(tab: TreeTab): Promise<void> {
  const { client, document } = tab;
  const { size } = client.status;
  const { focus } = await contextOfTab(tab);
  const name = nameOf(document.uri);
  const isShown = focus.length > 0 || size <= MAX_TEXT_MODEL_BYTES;
  if (isShown) {
    // Reading it first turns a node past the limit into a message instead of a broken tab.
    await client.read.source(focus);
    const uri = embeddedUri(document.uri, focus, focus.length > 0 ? await client.read.label(focus) : 'root', true);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside });
  }
  if (hasNoText(tab) && isShown) return;
  const outcome = isShown ? 'This is the text of the selected node.' : 'Select a node to see its text.';
  const message = escapeMarkup(`${name} is ${formatSize(size)}, which is large for a text editor. ${outcome}`);
  void vscode.window
    .showInformationMessage(message, ...(hasNoText(tab) ? [] : ['Open the Whole File']))
    .then((answer) => (answer ? openFileAsText(tab).catch(showFailure) : undefined));
}

async function openFileAsText(tab: TreeTab): Promise<void> {
  const { client, document } = tab;
  if (!(await saveForText(tab))) return;
  const { focus } = await contextOfTab(tab);
  const problem = document.problems.find(({ severity }) => severity === 'error')?.position;
  const span =
    focus.length > 0
      ? await client.features.outline.spanOf(focus)
      : problem && { start: problem, nameEnd: problem, end: problem };
  if (document instanceof TextTreeDocument) await vscode.workspace.openTextDocument(document.uri);
  await tab.activate();
  const own = activeTab();
  if (own && isTreeTab(own)) await reopen(own, TEXT_EDITOR);
  const selection = span && rangesOf(span).name;
  await vscode.commands.executeCommand('vscode.openWith', document.uri, TEXT_EDITOR, { selection });
}

async function openListing(tab: TreeTab): Promise<void> {
  const { name } = rangesOf(await tab.client.features.outline.spanOf((await contextOfTab(tab)).focus));
  await vscode.window.showTextDocument(listingUri(tab.document.uri), { selection: name, preview: false });
}

/** Opens a temporary copy of the sample, so that the user can edit it freely. */
async function openSample(): Promise<void> {
  const copy = path.join(await fs.mkdtemp(path.join(os.tmpdir(), 'nested-tree-')), 'devices.json');
  await fs.writeFile(copy, await fs.readFile(path.join(__dirname, '../samples/devices.json')));
  await vscode.commands.executeCommand(
    'vscode.openWith',
    vscode.Uri.file(copy),
    VIEW_TYPES.text,
    vscode.ViewColumn.Beside,
  );
}

async function toggleDefault(): Promise<void> {
  const configuration = vscode.workspace.getConfiguration('workbench');
  const { [JSON_PATTERN]: current, ...others } =
    configuration.inspect<Record<string, string>>('editorAssociations')?.globalValue ?? {};
  const makesDefault = current !== VIEW_TYPES.json;
  const associations = makesDefault ? { ...others, [JSON_PATTERN]: VIEW_TYPES.json } : others;
  await configuration.update(
    'editorAssociations',
    Object.keys(associations).length > 0 ? associations : undefined,
    vscode.ConfigurationTarget.Global,
  );
  showInfo(
    makesDefault
      ? 'JSON files now open as trees. Run this command again to undo that.'
      : 'JSON files open as text again.',
  );
}

export function openCommands(contexts: CommandContexts): Commands {
  return {
    openAsTree: (argument) => openAsTree(contexts, argument),
    openTreeToSide: (argument) => openAsTree(contexts, argument, 'beside'),
    openAsText: contexts.inTree(openAsText),
    toggleDefaultForJson: toggleDefault,
    openSample,
    help: async () =>
      vscode.commands.executeCommand('markdown.showPreview', vscode.Uri.file(path.join(__dirname, 'manual/index.md'))),
    async openAsListing(argument) {
      const tab = await contexts.awaitTab(argument);
      if (tab) return tab.ready.then(() => openListing(tab));
      if (!(argument instanceof vscode.Uri)) throw new Failure('Open a Nested List File first.');
      await vscode.window.showTextDocument(listingUri(argument), { preview: false });
    },
    openEmbedded: contexts.anywhere(async ({ uri, client, focus }) => {
      // Reading it first turns a value that holds no JSON into a message instead of a broken tab.
      await client.features.inspect.embeddedJson(focus);
      await openTree(embeddedUri(uri, focus, await client.read.label(focus)));
    }),
  };
}
