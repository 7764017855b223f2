import * as vscode from 'vscode';
import { type ViewAction, ALL_LEVELS, quoted } from '../core/host';
import { escapeMarkup } from '../workbench/messages';
import { askForText, pickOne } from '../workbench/prompts';
import type { Commands, CommandContext, CommandContexts } from './context';

/** The commands that move through a tree or expand it: Go to Path, Expand All, Go Back, Next Problem and the like. */

/** The choices of Expand to Level. The index counts nodes this deep, so each opens at once in a file of any size. */
const LEVELS = [1, 2, 3, 4, 5, 6, 7].map((levels) => ({ label: String(levels), levels }));

async function goToPath({ client, focus, reveal }: CommandContext): Promise<void> {
  const path = await askForText({
    title: 'Go to Path',
    value: await client.read.pathOf(focus, 'display'),
    prompt:
      'A JSON Pointer, JSONPath, jq or JavaScript path, indices such as [2, 0], a line such as :2000, or an NLF pathname',
  });
  if (path === undefined) return;
  const { address, missing } = await client.read.resolvePath(path);
  await reveal(address);
  if (missing === undefined) return;
  const message = /^\s*\$.*(\.\.|\*|\[\?)/.test(path)
    ? 'This is a query, not the path of one node. Use Query with JSONPath.'
    : /^\s*:/.test(path) && missing.startsWith('line ')
      ? `The file ends before ${missing}.`
      : `There is no ${quoted(missing)} in ${quoted(await client.read.pathOf(address, 'display'))}.`;
  void vscode.window.showWarningMessage(escapeMarkup(message));
}

export function navigateCommands(contexts: CommandContexts): Commands {
  const acting = (action: ViewAction): Commands[string] => contexts.inTree((tab) => tab.perform(action));
  return {
    goToPath: contexts.anywhere(goToPath),
    expandAll: acting({ type: 'expand', levels: ALL_LEVELS, whole: true }),
    collapseAll: acting({ type: 'expand', levels: 1, whole: true }),
    expandRecursively: acting({ type: 'expand', levels: ALL_LEVELS }),
    collapseRecursively: acting({ type: 'collapse' }),
    expandToLevel: contexts.inTree(async (tab) => {
      const picked = await pickOne(LEVELS, { title: 'Expand to Level', placeHolder: 'How many levels to show' });
      if (picked) await tab.perform({ type: 'expand', levels: picked.levels, whole: true });
    }),
    goBack: acting({ type: 'retrace', direction: 'back' }),
    goForward: acting({ type: 'retrace', direction: 'forward' }),
    toggleFollow: acting({ type: 'follow' }),
    nextProblem: acting({ type: 'nextProblem', by: 1 }),
    previousProblem: acting({ type: 'nextProblem', by: -1 }),
    nextAlike: acting({ type: 'nextAlike', by: 1 }),
    previousAlike: acting({ type: 'nextAlike', by: -1 }),
  };
}
