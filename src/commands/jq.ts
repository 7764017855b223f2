import * as vscode from 'vscode';
import {
  type ColumnPath,
  Failure,
  groupBy,
  optionsOfProgram,
  parseAsJson,
  rowForEachEntry,
  type TabProgram,
} from '../core/host';
import { derivedUri } from '../editor/derived/recipe';
import type { TreeTab } from '../editor/tab';
import { escapeMarkup, withProgress } from '../workbench/messages';
import { pickMany } from '../workbench/prompts';
import { byteViewType } from '../workbench/tabs';
import { confirmAndApply } from './confirm-bulk-edit';
import type { CommandContexts, Commands } from './context';

/** The commands that open or apply the find bar's jq program, and those of a table's column that write one. */

async function typedProgram(tab: TreeTab): Promise<TabProgram> {
  await tab.webview.flushFind(false);
  const { jq } = await tab.webview.visibleState();
  if (!jq) throw new Failure('This command needs a jq program. Type one with Run jq Program.');
  return jq;
}

/** Opens a program's output as a derived document. It is a preview tab, so the next output takes its place. */
async function openOutput({ tabs }: CommandContexts, tab: TreeTab, asTable: boolean): Promise<void> {
  const program = await typedProgram(tab);
  await tab.field.flush();
  const jq = await withProgress('Reading', (options) =>
    tab.client.featuresFor({ ...options, view: tab.id }).jq.store(program),
  );
  const uri = derivedUri({ version: 1, producer: 'jq', source: tab.document.uri.toString(), jq });
  const isNew = !tabs.showing(uri);
  await tab.activate();
  await vscode.commands.executeCommand('workbench.action.keepEditor');
  await vscode.commands.executeCommand('vscode.openWith', uri, byteViewType(uri), { preview: true });
  const output = asTable && isNew ? await tabs.opened(uri) : undefined;
  await output?.ready;
  if (output?.client.status.hasRoot) await output.webview.showTable.asEvent(false);
}

async function applyProgram(tab: TreeTab): Promise<void> {
  tab.editing.assertEditable();
  const program = await typedProgram(tab);
  const rows = program.input === 'document' ? { node: [] } : { result: true as const };
  await confirmAndApply(tab, { type: 'transform', rows, jq: optionsOfProgram(program) });
}

async function pathOfColumn(tab: TreeTab, id: string): Promise<ColumnPath> {
  const { steps } = await tab.webview.bulkTargetOfColumn(id);
  const { columns = [] } = await tab.webview.visibleState();
  const keys = JSON.parse(id) as [string][];
  // A record that is no object, or has none on the way to the cell, has made a column of its own: a shorter one, or an index.
  const isUneven = columns.some((other) => {
    const its = JSON.parse(other.id) as [string][];
    const isShorter = its.length < keys.length && its.every(([key], at) => key === keys[at][0]);
    return isShorter || (its[0]?.[0] === '0') !== (typeof steps[0] === 'number');
  });
  if (steps.every((step) => typeof step === 'string' || typeof step === 'number')) return { steps, isUneven };
  throw new Failure('This column has no single path in its records.');
}

async function askForGroups(tab: TreeTab, clicked: string | undefined): Promise<TabProgram | undefined> {
  const { columns = [] } = await tab.webview.visibleState();
  const items = columns.map(({ id, heading }) => ({
    id,
    label: escapeMarkup(heading) || '""',
    picked: id === clicked,
  }));
  const keys = await pickMany(items, { title: 'Group By', placeHolder: 'The columns whose values make a group' });
  if (!keys?.length) return undefined;
  const others = items
    .filter(({ id }) => !keys.some((key) => key.id === id))
    .map((item) => ({ ...item, picked: false }));
  const placeHolder = 'The columns of numbers to add up in each group, if any';
  const summed = others.length > 0 ? await pickMany(others, { title: 'Group By: Sums', placeHolder }) : [];
  const pathsOf = (picked: { id: string }[]): Promise<ColumnPath[]> =>
    Promise.all(picked.map(({ id }) => pathOfColumn(tab, id)));
  return summed && groupBy(await pathsOf(keys), await pathsOf(summed));
}

export function jqCommands(contexts: CommandContexts): Commands {
  /** A command that writes a program for the clicked column, or else the cursor's, into the find bar, and opens its output. */
  const onColumn =
    (write: (tab: TreeTab, column: string) => Promise<TabProgram | undefined>): Commands[string] =>
    async (argument) => {
      const tab = await contexts.tab(argument);
      const { columns } = await tab.webview.visibleState();
      const column =
        (argument as { nestedTreeColumn?: string } | undefined)?.nestedTreeColumn ??
        columns?.find(({ hasCursor }) => hasCursor)?.id;
      if (column === undefined) throw new Failure('This command needs the table. Show it with Show as Table.');
      const program = await write(tab, column);
      if (!program) return;
      await tab.webview.openFind.asEvent({ mode: 'jq', program });
      await openOutput(contexts, tab, true);
    };
  return {
    openJqOutput: contexts.inTree(async (tab) =>
      openOutput(contexts, tab, (await tab.webview.visibleState()).columns !== undefined),
    ),
    applyJq: contexts.inTree(applyProgram),
    rowForEachEntry: onColumn(async (tab, column) => rowForEachEntry(await pathOfColumn(tab, column))),
    parseAsJson: onColumn(async (tab, column) => parseAsJson(await pathOfColumn(tab, column))),
    groupBy: onColumn(askForGroups),
  };
}
