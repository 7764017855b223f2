import * as vscode from 'vscode';
import {
  type BulkEdit,
  Failure,
  formatCount,
  type Frame,
  labelOfCondition,
  plural,
  type Preview,
  quoted,
} from '../core/host';
import { BULK_LABELS } from '../editor/edit-labels';
import type { TreeTab } from '../editor/tab';
import { escapeMarkup, showStatus, showInfo, withProgress } from '../workbench/messages';
import { askForText, pickOne } from '../workbench/prompts';
import type { BulkTarget } from '../protocol';
import { NO_BACKUP_WARNING } from '../editor/editing';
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

/** The confirmation's question. `hasInnerRows` is set if a query's rows are not the children of one container. */
function questionOf(edit: BulkEdit, { changed, added }: Preview, name: string, hasInnerRows: boolean): string {
  const [records, of] = [plural(changed, 'record'), name && ` of ${name}`];
  switch (edit.type) {
    case 'removeAll':
      return edit.steps.length > 0
        ? `Delete ${name} in ${plural(changed, 'place')}?`
        : `Delete ${'result' in edit.rows && !hasInnerRows ? records : plural(changed, 'match', 'matches')}?`;
    case 'removeOthers':
      return hasInnerRows
        ? `Delete the ${records} without any match inside?`
        : `Delete the ${records} that ${changed === 1 ? 'does' : 'do'} not match?`;
    case 'removeDuplicates':
      return `Delete ${plural(changed, 'duplicate')}${name && ` by ${name}`}, and keep the first of each?`;
    case 'renameAll':
      return `Rename ${name || 'the key'} to ${quoted(edit.key)} in ${plural(changed, 'place')}?`;
    case 'setAll':
      return `Set ${plural(changed, 'value')}${of} to ${edit.json.length > 60 ? quoted(edit.json) : edit.json}${added > 0 ? `, ${formatCount(added)} of them new` : ''}?`;
  }
}

/** The confirmation's sentence about which records the edit covers. */
function scopeOf(result: Frame['result'], { rows, type }: BulkEdit): string {
  if ('node' in rows) return 'This goes through all that the line of the shape stands for.';
  if (!('result' in rows) || !result) return '';
  const conditions = [
    ...result.conditions.map(({ label }) => label),
    ...(rows.and ? [labelOfCondition(rows.and)] : []),
  ];
  const { container } = result;
  const records = container
    ? `records${container.path === '$' ? '' : ` of ${container.path}`}`
    : 'matches of the query';
  if (conditions.length === 0) return `This goes through all ${records}.`;
  const which = `the ${records} that meet:\n${conditions.map((label) => `• ${label}`).join('\n')}`;
  if (type !== 'removeOthers') return `It changes only ${which}`;
  return container
    ? `It keeps ${which}`
    : `A record stays whole, with all else that is in it, if it holds one of ${which}`;
}

/** Previews an edit, asks for confirmation, and applies the edit as one undo step. */
async function confirmAndApply(tab: TreeTab, edit: BulkEdit, name = ''): Promise<void> {
  const { client, id, editing } = tab;
  const label = BULK_LABELS[edit.type];
  await tab.field.flush();
  try {
    const preview = await withProgress('Finding what to change', (options) =>
      client.task((task) => client.bulk.preview(task, edit, id), options),
    );
    const left = preview.skipped > 0 ? `${plural(preview.skipped, 'node')} cannot be changed. ${preview.reason}` : '';
    if (preview.changed === 0) return showInfo(`There is nothing to change. ${left}`.trim());
    const { result } = await tab.act([]);
    const question = questionOf(edit, preview, name, !result?.container);
    const detail = [
      scopeOf(result, edit),
      left,
      preview.isVolatile && NO_BACKUP_WARNING,
      'One Undo takes it all back.',
    ];
    const button = edit.type === 'renameAll' ? 'Rename' : edit.type === 'setAll' ? 'Set' : 'Delete';
    const options = { modal: true, detail: escapeMarkup(detail.filter(Boolean).join('\n\n')) };
    if (!(await vscode.window.showWarningMessage(escapeMarkup(question), options, button))) return;
    await editing.perform(label, async () => {
      const apply = (task: number): Promise<number> => client.bulk.apply(task, edit, id, preview);
      return (await withProgress(label, (each) => client.task(apply, each))) > 0;
    });
    showStatus(`Changed ${plural(preview.changed, 'node')}`);
  } finally {
    await client.bulk.discard().catch(() => undefined);
  }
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
