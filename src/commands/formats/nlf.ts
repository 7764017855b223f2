import * as vscode from 'vscode';
import { checkAddedSize, Failure, messageOf, nlfFiles, type Placement } from '../../core/host';
import type { TreeTab } from '../../editor/tab';
import { KIND_ICONS } from '../../icons';
import { escapeMarkup, showStatus } from '../../workbench/messages';
import { askForText, pickOne } from '../../workbench/prompts';
import { exportTo } from '../export';
import { openTree } from '../open';
import { type Commands, contextOfTab, type CommandContext, type CommandContexts } from '../context';

/** The commands that only NLF has: create a file, add chunks, and edit payloads, namespaces and the byte order. */

const NEW_KINDS = ['chunk', 'list', 'attribute'] as const;

/** An input box that checks the format's rules as the user types. */
function askForValidText(
  options: vscode.InputBoxOptions,
  check: (text: string) => unknown,
): Thenable<string | undefined> {
  const validateInput = async (text: string): Promise<string | undefined> => {
    try {
      return void (await check(text));
    } catch (error) {
      return escapeMarkup(messageOf(error));
    }
  };
  return askForText({ ...options, validateInput });
}

async function newFile(): Promise<void> {
  const root = await askForValidText(
    { title: 'New NLF File', prompt: 'The identifier of the root list', value: 'root' },
    nlfFiles.checkIdentifier,
  );
  if (root === undefined) return;
  const folder = vscode.workspace.workspaceFolders?.[0].uri;
  const target = await vscode.window.showSaveDialog({
    title: 'New NLF File',
    saveLabel: 'Create',
    defaultUri: folder && vscode.Uri.joinPath(folder, `${root}.nlf`),
  });
  if (!target) return;
  await vscode.workspace.fs.writeFile(target, nlfFiles.newFile(root));
  await openTree(target);
}

export async function addToNlf(
  tab: TreeTab,
  wanted: (typeof NEW_KINDS)[number] | undefined,
  placement: Placement,
): Promise<void> {
  tab.editing.assertEditable();
  const items = NEW_KINDS.map((label) => ({ label, iconPath: new vscode.ThemeIcon(KIND_ICONS[label]) }));
  const kind = wanted ?? (await pickOne(items, { title: 'Add' }))?.label;
  if (!kind) return;
  const { focus } = await contextOfTab(tab);
  const name = await askForValidText(
    {
      title: `Add ${kind[0].toUpperCase()}${kind.slice(1)}`,
      prompt: kind === 'attribute' ? 'Its name' : 'Its identifier',
    },
    (text) => tab.client.change.checkEdit({ type: 'add', kind, placement, name: text }, focus),
  );
  if (name === undefined) return;
  await tab.edit({ type: 'add', kind, placement, name }, [focus]);
  if (kind === 'attribute') await tab.webview.beginEdit.asEvent(['value']);
}

async function focusedChunk(tab: TreeTab): Promise<CommandContext> {
  const context = await contextOfTab(tab);
  if ((await tab.client.read.node(context.focus))?.kind !== 'chunk')
    throw new Failure('Select a chunk. Only chunks have payloads.');
  return context;
}

async function setNamespace(tab: TreeTab): Promise<void> {
  const { focus } = await contextOfTab(tab);
  const node = await tab.client.read.node(focus);
  if (node?.kind !== 'list') throw new Failure('Select a list. Only lists have namespaces of their own.');
  const options = {
    title: 'Set Namespace',
    value: node.chunk?.ownNamespace,
    prompt: "A URI. Leave it empty to use the parent's namespace",
  };
  const namespace = await askForValidText(options, (text) =>
    tab.client.change.checkEdit({ type: 'setNamespace', namespace: text }, focus),
  );
  if (namespace !== undefined) await tab.edit({ type: 'setNamespace', namespace }, [focus]);
}

async function replacePayloadFromFile(tab: TreeTab): Promise<void> {
  const { focus, uri } = await focusedChunk(tab);
  const file = (
    await vscode.window.showOpenDialog({
      title: 'Replace Payload from File',
      defaultUri: vscode.Uri.joinPath(uri, '..'),
    })
  )?.[0];
  if (!file) return;
  checkAddedSize((await vscode.workspace.fs.stat(file)).size);
  await tab.edit({ type: 'setPayload', payload: new Uint8Array(await vscode.workspace.fs.readFile(file)) }, [focus]);
}

async function replacePayloadWithText(tab: TreeTab): Promise<void> {
  const { focus } = await focusedChunk(tab);
  const text = await askForText({
    title: 'Replace Payload with Text',
    prompt: 'It is stored as UTF-8',
  });
  if (text !== undefined) await tab.edit({ type: 'setPayload', payload: new TextEncoder().encode(text) }, [focus]);
}

async function extractPayload(tab: TreeTab): Promise<void> {
  const context = await focusedChunk(tab);
  const name = (await tab.client.read.label(context.focus)).replace(/[^\p{L}\p{N}_.-]/gu, '_').slice(0, 60);
  await exportTo(context, { root: context.focus }, { format: 'payload' }, `${name}.bin`);
}

async function convertByteOrder(tab: TreeTab): Promise<void> {
  const orders = [
    { label: 'Big-endian', littleEndian: false },
    { label: 'Little-endian', littleEndian: true },
  ];
  const picked = await pickOne(orders, {
    title: 'Convert Byte Order',
    placeHolder: 'Of the size fields. Payloads stay as they are',
  });
  if (!picked) return;
  await tab.edit({ type: 'setByteOrder', littleEndian: picked.littleEndian });
  showStatus(`The size fields are ${picked.label.toLowerCase()}`);
}

export function nlfCommands(contexts: CommandContexts): Commands {
  return {
    newNlfFile: newFile,
    addChunk: contexts.inTree((tab) => addToNlf(tab, 'chunk', 'inside')),
    addList: contexts.inTree((tab) => addToNlf(tab, 'list', 'inside')),
    addAttribute: contexts.inTree((tab) => addToNlf(tab, 'attribute', 'inside')),
    sortByIdentifier: contexts.inTree((tab) => tab.edit({ type: 'sort', recursive: false })),
    setNamespace: contexts.inTree(setNamespace),
    replacePayloadFromFile: contexts.inTree(replacePayloadFromFile),
    replacePayloadWithText: contexts.inTree(replacePayloadWithText),
    extractPayload: contexts.inTree(extractPayload),
    convertByteOrder: contexts.inTree(convertByteOrder),
  };
}
