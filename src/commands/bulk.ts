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
import { inert, mention, tell, withProgress } from '../workbench/messages';
import { askForText, pickOne } from '../workbench/prompts';
import type { BulkTarget } from '../protocol';
import { VOLATILE } from '../editor/editing';
import type { Commands, CommandContexts } from './context';

/** The edits of all matches. Each says what it will change before it does. */

const RESULT = { result: true } as const;

/** What a menu was opened on: a column, a line of the shape or a bar of the counts. */
async function subjectAt(tab: TreeTab, argument: unknown): Promise<BulkTarget | undefined> {
  const { nestedTreeColumn: column, nestedTreeSubject: given } = (argument ?? {}) as Record<string, string | undefined>;
  if (given) return JSON.parse(given) as BulkTarget;
  return column ? tab.webview.bulkTargetOfColumn(column) : undefined;
}

/** `whole` names the choice of the rows themselves, if that is one. */
async function pickSubject(tab: TreeTab, title: string, whole?: string): Promise<BulkTarget | undefined> {
  const { result } = tab.client.featuresFor({ view: tab.id });
  const { matches } = await withProgress('Searching', () => result.totals());
  const members = (await result.members()).filter(({ steps }) => steps.length > 0);
  const { result: shown } = await tab.act([]);
  const hasMatches = matches > 0 && !whole;
  const own = hasMatches
    ? {
        label: 'The matches',
        description: formatCount(matches),
        subject: { rows: { matches: true } as const, steps: [], name: '' },
      }
    : (whole || members.length === 0) && {
        label: whole ?? 'The records',
        subject: { rows: RESULT, steps: [], name: '' },
      };
  const items = members.map(({ path, steps }) => ({
    label: inert(path),
    subject: { rows: RESULT, steps, name: path },
  }));
  // The matches of a query are mostly whole records, which people seldom mean to replace.
  const ownFirst = !hasMatches || !shown?.conditions.some(({ isTyped }) => isTyped) || items.length === 0;
  const all = own ? (ownFirst ? [own, ...items] : [...items, own]) : items;
  return (
    await pickOne<vscode.QuickPickItem & { subject: BulkTarget }>(all, {
      title,
      placeHolder: 'Which member of each record',
    })
  )?.subject;
}

/** `hasInnerRows` is set where a query has chosen rows that are not the children of one container. */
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

async function run(tab: TreeTab, edit: BulkEdit, name = ''): Promise<void> {
  const { client, id, editing } = tab;
  const label = BULK_LABELS[edit.type];
  await tab.field.flush();
  try {
    const preview = await withProgress('Finding what to change', (options) =>
      client.task((task) => client.bulk.preview(task, edit, id), options),
    );
    const left = preview.skipped > 0 ? `${plural(preview.skipped, 'node')} cannot be changed. ${preview.reason}` : '';
    if (preview.changed === 0) return tell(`There is nothing to change. ${left}`.trim());
    const { result } = await tab.act([]);
    const question = questionOf(edit, preview, name, !result?.container);
    const detail = [scopeOf(result, edit), left, preview.isVolatile && VOLATILE, 'One Undo takes it all back.'];
    const button = edit.type === 'renameAll' ? 'Rename' : edit.type === 'setAll' ? 'Set' : 'Delete';
    const options = { modal: true, detail: inert(detail.filter(Boolean).join('\n\n')) };
    if (!(await vscode.window.showWarningMessage(inert(question), options, button))) return;
    await editing.perform(label, async () => {
      const apply = (task: number): Promise<number> => client.bulk.apply(task, edit, id, preview);
      return (await withProgress(label, (each) => client.task(apply, each))) > 0;
    });
    mention(`Changed ${plural(preview.changed, 'node')}`);
  } finally {
    await client.bulk.discard().catch(() => undefined);
  }
}

/** Text that is not meant as JSON is a string. */
function jsonOf(text: string): string | undefined {
  try {
    JSON.parse(text);
    return text.trim();
  } catch {
    return /^\s*["[{]/.test(text) ? undefined : JSON.stringify(text);
  }
}

type Action = (tab: TreeTab, given: BulkTarget | undefined) => Promise<void>;

function onMatches(type: 'removeAll' | 'removeOthers'): Action {
  return async (tab, given) => {
    const rows = given?.rows ?? RESULT;
    const { result } = await tab.act([]);
    if (!('and' in rows) && !result?.conditions.length)
      throw new Failure('Nothing narrows the records yet. Find or keep something first.');
    await run(tab, { type, rows, steps: [] });
  };
}

const ACTIONS: Record<string, { title: string; description: string; filters?: boolean; act: Action }> = {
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
      const subject = given ?? (await pickSubject(tab, this.title));
      if (!subject) return;
      const { isData } = tab.client.status.format;
      const text = await askForText({
        title: inert(`Set ${subject.name || 'the matches'} to`),
        prompt: isData ? 'A JSON value, such as 12, null or "12". Other text becomes a string.' : undefined,
        validateInput: (typed) => (isData && jsonOf(typed) === undefined ? 'This is not valid JSON.' : undefined),
      });
      const json = text === undefined ? text : isData ? jsonOf(text) : JSON.stringify(text);
      if (json !== undefined)
        await run(tab, { type: 'setAll', rows: subject.rows, steps: subject.steps, json, fills: true }, subject.name);
    },
  },
  renameKeyEverywhere: {
    title: 'Rename Key Everywhere',
    description: 'in every record of the result',
    async act(tab, given) {
      const subject = given ?? (await pickSubject(tab, this.title));
      if (!subject) return;
      const { rows, steps, name } = subject;
      const old = steps.at(-1);
      const key = await askForText({
        title: inert(`Rename ${name || 'the keys'} to`),
        value: typeof old === 'string' ? old : '',
      });
      if (key !== undefined) await run(tab, { type: 'renameAll', rows, steps, key }, name);
    },
  },
  deleteKeyEverywhere: {
    title: 'Delete Key Everywhere',
    description: 'in every record of the result',
    async act(tab, given) {
      const subject = given ?? (await pickSubject(tab, this.title));
      if (subject) await run(tab, { type: 'removeAll', rows: subject.rows, steps: subject.steps }, subject.name);
    },
  },
  removeDuplicates: {
    title: 'Remove Duplicates',
    description: 'whole records, or by a member',
    async act(tab, given) {
      const subject = given ?? (await pickSubject(tab, this.title, 'Whole records'));
      if (!subject) return;
      // Duplicates are among the records, which a line of a subtree's shape reaches by its first step to every child.
      const lead =
        'node' in subject.rows
          ? subject.steps.findIndex((step) => step === true || (typeof step === 'object' && 'every' in step)) + 1
          : 0;
      const [records, by] = [subject.steps.slice(0, lead), subject.steps.slice(lead)];
      await run(
        tab,
        { type: 'removeDuplicates', rows: subject.rows, steps: records, by: by.length > 0 ? by : undefined },
        subject.name,
      );
    },
  },
};

async function act(tab: TreeTab, name: string, argument: unknown): Promise<void> {
  tab.editing.assertEditable();
  await tab.webview.flushFind(ACTIONS[name].filters ?? false);
  await ACTIONS[name].act(tab, await subjectAt(tab, argument));
}

export function bulkCommands(places: CommandContexts): Commands {
  const commands = Object.keys(ACTIONS).map((name): [string, Commands[string]] => [
    name,
    async (argument) => act(await places.tab(argument), name, argument),
  ]);
  return {
    ...Object.fromEntries(commands),
    async editAll(argument) {
      const tab = await places.tab(argument);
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
