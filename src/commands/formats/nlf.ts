import * as vscode from 'vscode';
import { checkAddedSize, Failure, messageOf, nlfFiles, type Placement } from '../../core/host';
import type { TreeTab } from '../../editor/tab';
import { KIND_ICONS } from '../../icons';
import { inert, mention } from '../../workbench/messages';
import { askForText, pickOne } from '../../workbench/prompts';
import { exportTo } from '../export';
import { openTree } from '../open';
import { type Commands, inTab, type CommandContext, type CommandContexts } from '../context';

const NEW_KINDS = ['chunk', 'list', 'attribute'] as const;

/** An input box that checks the format's rules as the user types. */
function ask(options: vscode.InputBoxOptions, check: (text: string) => unknown): Thenable<string | undefined> {
  const validateInput = async (text: string): Promise<string | undefined> => {
    try {
      return void (await check(text));
    } catch (error) {
      return inert(messageOf(error));
    }
  };
  return askForText({ ...options, validateInput });
}

async function newFile(): Promise<void> {
  const root = await ask(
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
  const { focus } = await inTab(tab);
  const name = await ask(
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
  const place = await inTab(tab);
  if ((await tab.client.read.node(place.focus))?.kind !== 'chunk')
    throw new Failure('Select a chunk. Only chunks have payloads.');
  return place;
}

async function setNamespace(tab: TreeTab): Promise<void> {
  const { focus } = await inTab(tab);
  const node = await tab.client.read.node(focus);
  if (node?.kind !== 'list') throw new Failure('Select a list. Only lists have namespaces of their own.');
  const options = {
    title: 'Set Namespace',
    value: node.chunk?.ownNamespace,
    prompt: "A URI. Leave it empty to use the parent's namespace",
  };
  const namespace = await ask(options, (text) =>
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
  const place = await focusedChunk(tab);
  const name = (await tab.client.read.label(place.focus)).replace(/[^\p{L}\p{N}_.-]/gu, '_').slice(0, 60);
  await exportTo(place, { root: place.focus }, { format: 'payload' }, `${name}.bin`);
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
  mention(`The size fields are ${picked.label.toLowerCase()}`);
}

export function nlfCommands(places: CommandContexts): Commands {
  return {
    newNlfFile: newFile,
    addChunk: places.inTree((tab) => addToNlf(tab, 'chunk', 'inside')),
    addList: places.inTree((tab) => addToNlf(tab, 'list', 'inside')),
    addAttribute: places.inTree((tab) => addToNlf(tab, 'attribute', 'inside')),
    sortByIdentifier: places.inTree((tab) => tab.edit({ type: 'sort', recursive: false })),
    setNamespace: places.inTree(setNamespace),
    replacePayloadFromFile: places.inTree(replacePayloadFromFile),
    replacePayloadWithText: places.inTree(replacePayloadWithText),
    extractPayload: places.inTree(extractPayload),
    convertByteOrder: places.inTree(convertByteOrder),
  };
}
