import * as path from 'node:path';
import * as vscode from 'vscode';
import { type ChosenMembers, Failure, oneLine, type Role, ROLES, shorten } from '../core/host';
import { CombinedDocument } from '../editor/derived/combined-document';
import { derivedUri, filesRecipe, type FilesRecipe, filesOfRecipe } from '../editor/derived/recipe';
import type { TreeTab } from '../editor/tab';
import { escapeMarkup } from '../workbench/messages';
import { pickOne } from '../workbench/prompts';
import { byteViewType } from '../workbench/tabs';
import { type CommandContexts, type Commands, contextOfTab } from './context';
import { activeUri } from './open';

/** The commands that show several files as one document, Read as Log and Open as One Tree, and those for reading a log. */

async function openRecipe(recipe: FilesRecipe): Promise<void> {
  const uri = derivedUri(recipe);
  // Keeps a preview of the file, which the new tab would replace.
  await vscode.commands.executeCommand('workbench.action.keepEditor');
  await vscode.commands.executeCommand('vscode.openWith', uri, byteViewType(uri), { preview: false });
}

/** The Explorer passes the clicked file and all selected ones. The palette passes nothing, and a tree passes its tab. */
async function chosenFiles(
  contexts: CommandContexts,
  title: string,
  argument: unknown,
  all: unknown,
  takesActive: boolean,
): Promise<vscode.Uri[] | undefined> {
  if (Array.isArray(all) && all.length > 0 && all.every((each) => each instanceof vscode.Uri)) return all;
  if (argument instanceof vscode.Uri) return [argument];
  const active = takesActive ? (contexts.findTab(argument)?.document.uri ?? activeUri()) : undefined;
  if (active && (active.scheme === 'file' || argument !== undefined)) return [active];
  return vscode.window.showOpenDialog({ title, canSelectFiles: false, canSelectFolders: true, canSelectMany: true });
}

function logOf({ document }: TreeTab): CombinedDocument {
  if (document instanceof CombinedDocument && document.recipe.producer === 'logs') return document;
  throw new Failure('This command needs the entries of a log. Run Read as Log first.');
}

/**
 * A recipe is part of its tab's URI, so another recipe needs another tab. That gets the conditions of this one and, if the
 * entries keep their order, its selected entry.
 */
async function replaceRecipe({ tabs }: CommandContexts, tab: TreeTab, recipe: FilesRecipe): Promise<void> {
  const { recipe: earlier } = logOf(tab);
  if (JSON.stringify(recipe) === JSON.stringify(earlier)) return;
  await tab.webview.flushFind(false);
  const isFiltering = (await tab.act([])).result?.conditions.some(({ isTyped }) => isTyped);
  if (isFiltering) await tab.act([{ type: 'keepSearch' }]);
  const [{ conditions = [] } = {}, { focus }] = [await tab.savedView(), await contextOfTab(tab)];
  await openRecipe(recipe);
  tab.panel.dispose();
  const next = await tabs.opened(derivedUri(recipe));
  await next?.ready;
  for (const condition of conditions) await next?.perform({ type: 'addCondition', condition });
  const keepsOrder = recipe.names === earlier.names && recipe.members?.time === earlier.members?.time;
  if (keepsOrder && focus.length > 0) await next?.reveal(focus.slice(0, 1));
}

async function chooseMembers(contexts: CommandContexts, tab: TreeTab): Promise<void> {
  const { recipe } = logOf(tab);
  const { members = {} } = recipe;
  const roles = ROLES.map((role): vscode.QuickPickItem & { role: Role } => ({
    role,
    label: role[0].toUpperCase() + role.slice(1),
    description: escapeMarkup(members[role] ?? 'by the usual names'),
  }));
  const { role } =
    (await pickOne(roles, { title: 'Choose Members', placeHolder: 'What to take from another member' })) ?? {};
  if (!role) return;
  const names = await tab.client.features.logs.fieldNames((await tab.client.view.selection(tab.id))?.focus ?? []);
  const items = [
    ...names.map(({ name, example }) => ({
      name,
      label: escapeMarkup(oneLine(name)),
      description: escapeMarkup(oneLine(shorten(example, 80))),
    })),
    { name: undefined, label: 'The usual names', description: '' },
  ];
  const picked = await pickOne(items, {
    title: `The Member That Holds the ${role[0].toUpperCase()}${role.slice(1)}`,
    placeHolder: 'Records that lack it keep the usual names',
  });
  if (!picked) return;
  const chosen: ChosenMembers = { ...members, [role]: picked.name };
  await replaceRecipe(contexts, tab, { ...recipe, members: Object.values(chosen).some(Boolean) ? chosen : undefined });
}

export function combinedCommands(contexts: CommandContexts): Commands {
  const opening =
    (producer: FilesRecipe['producer'], title: string, takesActive: boolean): Commands[string] =>
    async (argument, all) => {
      const files = await chosenFiles(contexts, title, argument, all, takesActive);
      if (files?.length) await openRecipe(filesRecipe(producer, files));
    };
  const inLog = (run: (tab: TreeTab) => unknown): Commands[string] =>
    contexts.inTree((tab) => {
      logOf(tab);
      return run(tab);
    });
  return {
    readAsLog: opening('logs', 'Read as Log', true),
    readFolderAsLog: opening('logs', 'Read Folder as Log', false),
    openAsOneTree: opening('shards', 'Open as One Tree', false),
    readWholeFolder: inLog((tab) => {
      const { recipe } = logOf(tab);
      const folder = vscode.Uri.file(path.dirname(filesOfRecipe(recipe)[0]));
      return replaceRecipe(contexts, tab, { ...filesRecipe('logs', [folder]), members: recipe.members });
    }),
    chooseLogMembers: inLog((tab) => chooseMembers(contexts, tab)),
    goToTime: inLog((tab) => tab.webview.actInLog.asEvent('goToTime')),
    focusTimeline: inLog((tab) => tab.webview.actInLog.asEvent('focusTimeline')),
    toggleWarnings: inLog((tab) => tab.webview.actInLog.asEvent('toggleWarnings')),
    toggleLocalTime: inLog((tab) => tab.webview.actInLog.asEvent('toggleLocalTime')),
    countBySource: inLog((tab) => tab.webview.actInLog.asEvent('countBySource')),
    showSurrounding: contexts.inTree((tab) => tab.perform({ type: 'showSurrounding' })),
  };
}
