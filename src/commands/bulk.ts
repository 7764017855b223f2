import type * as vscode from 'vscode';
import { Failure, formatCount } from '../core/host';
import type { TreeTab } from '../editor/tab';
import type { BulkTarget } from '../protocol';
import { escapeMarkup, withProgress } from '../workbench/messages';
import { askForText, pickOne } from '../workbench/prompts';
import { confirmAndApply } from './confirm-bulk-edit';
import type { Commands, CommandContexts } from './context';

/**
 * The Edit All commands, which change every match or record at once. Each shows what it will change, and asks first.
 */

const RESULT = { result: true } as const;

/** What a context menu was opened on: a column, a line of the shape or a bar of the counts. */
async function targetOfMenu(tab: TreeTab, argument: unknown): Promise<BulkTarget | undefined> {
  const { nestedTreeColumn: column, nestedTreeSubject: given } = (argument ?? {}) as Record<string, string | undefined>;
  if (given) return JSON.parse(given) as BulkTarget;
  return column ? tab.webview.bulkTargetOfColumn(column) : undefined;
}

/** Asks which member of each record to edit. `whole` is the label for choosing the records themselves, if allowed. */
async function pickTarget(tab: TreeTab, title: string, whole?: string): Promise<BulkTarget | undefined> {
  const { result } = tab.client.featuresFor({ view: tab.id });
  const { matches } = await withProgress('Searching', () => result.totals());
  const members = (await result.members()).filter(({ steps }) => steps.length > 0);
  const { result: shown } = await tab.act([]);
  const hasMatches = matches > 0 && !whole;
  const own = hasMatches
    ? {
        label: 'The matches',
        description: formatCount(matches),
        target: { rows: { matches: true } as const, steps: [], name: '' },
      }
    : (whole || members.length === 0) && {
        label: whole ?? 'The records',
        target: { rows: RESULT, steps: [], name: '' },
      };
  const items = members.map(({ path, steps }) => ({
    label: escapeMarkup(path),
    target: { rows: RESULT, steps, name: path },
  }));
  // The matches of a query are mostly whole records, which people seldom mean to replace.
  const ownFirst = !hasMatches || !shown?.conditions.some(({ isTyped }) => isTyped) || items.length === 0;
  const all = own ? (ownFirst ? [own, ...items] : [...items, own]) : items;
  return (
    await pickOne<vscode.QuickPickItem & { target: BulkTarget }>(all, {
      title,
      placeHolder: 'Which member of each record',
    })
  )?.target;
}

/** Typed text as JSON. Other text becomes a string, unless it begins like JSON, which gives undefined. */
function jsonOf(text: string): string | undefined {
  try {
    JSON.parse(text);
    return text.trim();
  } catch {
    return /^\s*["[{]/.test(text) ? undefined : JSON.stringify(text);
  }
}

type BulkAction = (tab: TreeTab, given: BulkTarget | undefined) => Promise<void>;

function onMatches(type: 'removeAll' | 'removeOthers'): BulkAction {
  return async (tab, given) => {
    const rows = given?.rows ?? RESULT;
    const { result } = await tab.act([]);
    if (!('and' in rows) && !result?.conditions.length)
      throw new Failure('Nothing narrows the records yet. Find or keep something first.');
    await confirmAndApply(tab, { type, rows, steps: [] });
  };
}

const ACTIONS: Record<string, { title: string; description: string; filters?: boolean; act: BulkAction }> = {
  deleteMatches: {
    title: 'Delete Matches',
    description: 'the records that the search and the conditions leave',
    filters: true,
    act: onMatches('removeAll'),
  },
  keepOnlyMatches: {
    title: 'Keep Only Matches',
    description: 'deletes all other records',
    filters: true,
    act: onMatches('removeOthers'),
  },
  setValueInAll: {
    title: 'Set Value in All',
    description: 'of one member, or of the matches',
    async act(tab, given) {
      const target = given ?? (await pickTarget(tab, this.title));
      if (!target) return;
      const { isData } = tab.client.status.format;
      const text = await askForText({
        title: escapeMarkup(`Set ${target.name || 'the matches'} to`),
        prompt: isData ? 'A JSON value, such as 12, null or "12". Other text becomes a string.' : undefined,
        validateInput: (typed) => (isData && jsonOf(typed) === undefined ? 'This is not valid JSON.' : undefined),
      });
      const json = text === undefined ? text : isData ? jsonOf(text) : JSON.stringify(text);
      if (json !== undefined)
        await confirmAndApply(
          tab,
          { type: 'setAll', rows: target.rows, steps: target.steps, json, fills: true },
          target.name,
        );
    },
  },
  renameKeyEverywhere: {
    title: 'Rename Key Everywhere',
    description: 'in every record of the result',
    async act(tab, given) {
      const target = given ?? (await pickTarget(tab, this.title));
      if (!target) return;
      const { rows, steps, name } = target;
      const old = steps.at(-1);
      const key = await askForText({
        title: escapeMarkup(`Rename ${name || 'the keys'} to`),
        value: typeof old === 'string' ? old : '',
      });
      if (key !== undefined) await confirmAndApply(tab, { type: 'renameAll', rows, steps, key }, name);
    },
  },
  deleteKeyEverywhere: {
    title: 'Delete Key Everywhere',
    description: 'in every record of the result',
    async act(tab, given) {
      const target = given ?? (await pickTarget(tab, this.title));
      if (target)
        await confirmAndApply(tab, { type: 'removeAll', rows: target.rows, steps: target.steps }, target.name);
    },
  },
  removeDuplicates: {
    title: 'Remove Duplicates',
    description: 'whole records, or by a member',
    async act(tab, given) {
      const target = given ?? (await pickTarget(tab, this.title, 'Whole records'));
      if (!target) return;
      // In the shape of a subtree, the steps up to the first "every child" lead to the records. The remaining steps
      // lead to the member to compare.
      const lead =
        'node' in target.rows
          ? target.steps.findIndex((step) => step === true || (typeof step === 'object' && 'every' in step)) + 1
          : 0;
      const [records, by] = [target.steps.slice(0, lead), target.steps.slice(lead)];
      await confirmAndApply(
        tab,
        { type: 'removeDuplicates', rows: target.rows, steps: records, by: by.length > 0 ? by : undefined },
        target.name,
      );
    },
  },
};

async function act(tab: TreeTab, name: string, argument: unknown): Promise<void> {
  tab.editing.assertEditable();
  await tab.webview.flushFind(ACTIONS[name].filters ?? false);
  await ACTIONS[name].act(tab, await targetOfMenu(tab, argument));
}

export function bulkCommands(contexts: CommandContexts): Commands {
  const commands = Object.keys(ACTIONS).map((name): [string, Commands[string]] => [
    name,
    async (argument) => act(await contexts.tab(argument), name, argument),
  ]);
  return {
    ...Object.fromEntries(commands),
    async editAll(argument) {
      const tab = await contexts.tab(argument);
      const items = Object.entries(ACTIONS).map(([name, { title, description }]) => ({
        name,
        label: title,
        description,
      }));
      const picked = await pickOne(items, { title: 'Edit All' });
      if (picked) await act(tab, picked.name, argument);
    },
  };
}
