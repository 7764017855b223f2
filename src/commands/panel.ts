import * as vscode from 'vscode';
import { type Address, Failure, type ReadOptions, type ShapeReport } from '../core/host';
import { isUntitled, nameOf, readOptionsFor, storedInput } from '../workbench/files';
import type { TreeTab } from '../editor/tab';
import { copyText, withProgress } from '../workbench/messages';
import { type Commands, contextOfTab, type CommandContexts } from './context';

/** The commands that show the inspector, the shape or a comparison in the panel beside the tree. */

/** The focus if it has children, else its parent. */
async function focusedContainer(tab: TreeTab): Promise<Address> {
  const { focus } = await contextOfTab(tab);
  return (await tab.client.read.childCount(focus)) > 0 ? focus : focus.slice(0, -1);
}

/**
 * Shows the shape of the result if it has conditions, or else of the focused container. `again` refreshes the last
 * shape.
 */
async function showShape(tab: TreeTab, { schemas }: CommandContexts, again: boolean): Promise<void> {
  const { client } = tab;
  const { result } = await tab.act([]);
  const isNarrowed = result !== undefined && result.conditions.length > 0;
  if (!again) tab.shapeFrom = isNarrowed ? [] : await focusedContainer(tab);
  const from = isNarrowed ? undefined : tab.shapeFrom;
  const { revision, size } = client.status;
  const follows = tab.shapeFrom.length === 0 ? { key: isNarrowed ? result.key : '', size } : undefined;
  const id = again ? tab.shapeId : (tab.shapeId = Date.now());
  let isFirst = !again;
  const show = async (shape: ShapeReport): Promise<void> => {
    const within = from?.length === 0 ? '' : `${from ? shape.lines[0].label : 'a result'} in `;
    if (shape.schema)
      tab.shapeSchema = schemas.noteShape(`the shape of ${within}${nameOf(tab.document.uri)}`, shape.schema);
    await tab.webview.showReport.asEvent({ type: 'shape', id, from, follows, shape, revision }, !isFirst);
    isFirst = false;
  };
  const onItems = (reports: unknown[]): Promise<void> => show(reports.at(-1) as ShapeReport);
  await show(
    await withProgress('Summarising', (options) =>
      client.featuresFor({ ...options, onItems, view: tab.id }).shape.report(from),
    ),
  );
}

/** The saved form of the tab's own file is read in the encoding that the tab uses. */
function readOptionsForCompared(tab: TreeTab, other: vscode.Uri): ReadOptions {
  const { encoding } = tab.client.status;
  return readOptionsFor(other, other === tab.document.uri && encoding !== 'utf8' ? encoding : undefined);
}

async function compare(tab: TreeTab, other: vscode.Uri): Promise<void> {
  const { client } = tab;
  if (isUntitled(other)) throw new Failure('This text has never been saved.');
  const input = await storedInput(other);
  const { revision } = client.status;
  const comparison = await withProgress('Comparing', (options) =>
    client.featuresFor(options).compare.differences(input, readOptionsForCompared(tab, other)),
  );
  tab.comparedWith = other;
  await tab.webview.showReport.asEvent({
    type: 'comparison',
    against: other === tab.document.uri ? 'the saved file' : nameOf(other),
    comparison,
    revision,
  });
}

async function copyPatch(tab: TreeTab): Promise<void> {
  const { client, comparedWith } = tab;
  if (!comparedWith) throw new Failure('Compare with a file first.');
  const input = await storedInput(comparedWith);
  const patch = await withProgress('Comparing', (options) =>
    client.featuresFor(options).compare.patchFrom(input, readOptionsForCompared(tab, comparedWith)),
  );
  await copyText(patch, 'the JSON Patch');
}

export function panelCommands(contexts: CommandContexts): Commands {
  return {
    toggleInspector: contexts.inTree((tab) => tab.webview.toggleInspector.asEvent()),
    showShape: async (argument) =>
      showShape(await contexts.tab(argument), contexts, (argument as { again?: boolean } | undefined)?.again === true),
    compareWithSaved: contexts.inTree((tab) => compare(tab, tab.document.uri)),
    compareWithFile: contexts.inTree(async (tab) => {
      const defaultUri = vscode.Uri.joinPath(tab.document.uri, '..');
      const other = (
        await vscode.window.showOpenDialog({ title: 'Compare with File', openLabel: 'Compare', defaultUri })
      )?.[0];
      if (other) await compare(tab, other);
    }),
    copyPatch: contexts.inTree(copyPatch),
  };
}
