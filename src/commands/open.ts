import * as fs from 'node:fs/promises';
import * as os from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { Failure } from '../core/failure';
import { isNamedAsNlf } from '../core/nlf/dialect';
import { embeddedUri } from '../editor/embedded';
import { VIEW_TYPES } from '../editor/provider';
import { isSameUri, isUntitled, nameOf, textUriOf, treeUriOf } from '../editor/subjects';
import type { TreeTab } from '../editor/tab';
import { listingUri, rangesOf, sourceOf } from '../language/languages';
import { inert, tell } from '../messages';
import { type Commands, inTab, type Places } from './place';

const JSON_PATTERN = '*.json';

function activeUri(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as
    { uri?: vscode.Uri; modified?: vscode.Uri } | undefined;
  return input?.uri ?? input?.modified;
}

export async function openTree(uri: vscode.Uri): Promise<void> {
  await vscode.commands.executeCommand(
    'vscode.openWith',
    uri,
    isNamedAsNlf(uri.path) ? VIEW_TYPES.nlf : VIEW_TYPES.json,
    isUntitled(uri) ? vscode.ViewColumn.Beside : undefined,
  );
}

/** Opens a file as a tree, at the node that the cursor is on if it is in a text editor. */
export async function openAsTree(places: Places, argument?: unknown): Promise<TreeTab | undefined> {
  const chosen =
    argument instanceof vscode.Uri
      ? argument
      : (activeUri() ?? (await vscode.window.showOpenDialog({ title: 'Open as Tree' }))?.[0]);
  if (!chosen) return undefined;
  const editor = places.textEditor;
  const isAtNode =
    editor && isSameUri(editor.document.uri, chosen) && !editor.selection.start.isEqual(new vscode.Position(0, 0));
  const focus = isAtNode ? await places.use(undefined, async (place) => place.focus) : undefined;
  const uri = treeUriOf(sourceOf(chosen));
  await openTree(uri);
  const tab = await places.tabs.opened(uri);
  // Pending edits in the tree can have removed the node.
  if (focus) await tab?.reveal(focus).catch(() => undefined);
  return tab;
}

async function openAsText(tab: TreeTab): Promise<void> {
  const { client, document } = tab;
  const { format, hasRoot, isDirty } = client.status;
  if (format === 'nlf' && hasRoot) return openListing(tab);
  if (isDirty) {
    const detail = 'The text editor shows the file as it is saved. Editing there too would make two unsaved versions.';
    const answer = await vscode.window.showWarningMessage(
      inert(`Save ${nameOf(document.uri)} first?`),
      { modal: true, detail },
      'Save',
    );
    if (!answer || !(await vscode.workspace.save(document.uri))) return;
  }
  const { focus } = await inTab(tab);
  const problem = document.problems.find(({ severity }) => severity === 'error')?.position;
  const span =
    focus.length > 0 ? await client.read.spanOf(focus) : problem && { start: problem, nameEnd: problem, end: problem };
  await vscode.commands.executeCommand('vscode.openWith', textUriOf(document.uri), 'default', {
    selection: span && rangesOf(span).name,
  });
}

async function openListing(tab: TreeTab): Promise<void> {
  const { name } = rangesOf(await tab.client.read.spanOf((await inTab(tab)).focus));
  await vscode.window.showTextDocument(listingUri(tab.document.uri), { selection: name, preview: false });
}

/** A copy, so that the user can edit it freely. */
async function openSample(): Promise<void> {
  const copy = path.join(await fs.mkdtemp(path.join(os.tmpdir(), 'nested-tree-')), 'devices.json');
  await fs.writeFile(copy, await fs.readFile(path.join(__dirname, '../samples/devices.json')));
  await vscode.commands.executeCommand(
    'vscode.openWith',
    vscode.Uri.file(copy),
    VIEW_TYPES.json,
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
  tell(
    makesDefault
      ? 'JSON files now open as trees. Run this command again to undo that.'
      : 'JSON files open as text again.',
  );
}

export function openCommands(places: Places): Commands {
  return {
    openAsTree: (argument) => openAsTree(places, argument),
    openAsText: places.inTree(openAsText),
    toggleDefaultForJson: toggleDefault,
    openSample,
    async openAsListing(argument) {
      const tab = places.findTab(argument);
      if (tab) return tab.ready.then(() => openListing(tab));
      if (!(argument instanceof vscode.Uri)) throw new Failure('Open a Nested List File first.');
      await vscode.window.showTextDocument(listingUri(argument), { preview: false });
    },
    openEmbedded: places.anywhere(async ({ uri, client, focus }) => {
      // Reading it first turns a value that holds no JSON into a message instead of a broken tab.
      await client.read.embeddedJson(focus);
      await openTree(embeddedUri(uri, focus, await client.read.label(focus)));
    }),
  };
}
