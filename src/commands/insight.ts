import * as vscode from 'vscode';
import { type Address, Failure, type ReadOptions, type ShapeReport } from '../core/host';
import { isUntitled, nameOf, readOptionsFor, storedInput } from '../workbench/files';
import type { TreeTab } from '../editor/tab';
import { copyText, withProgress } from '../workbench/messages';
import { type Commands, inTab, type CommandContexts } from './context';

/** The focus if it has children, else its parent. */
async function focusedContainer(tab: TreeTab): Promise<Address> {
  const { focus } = await inTab(tab);
  return (await tab.client.read.childCount(focus)) > 0 ? focus : focus.slice(0, -1);
}

/** Of the result if that is narrowed, and else of the container at the focus. */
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
  const onItems = (pictures: unknown[]): Promise<void> => show(pictures.at(-1) as ShapeReport);
  await show(
    await withProgress('Summarising', (options) =>
      client.featuresFor({ ...options, onItems, view: tab.id }).shape.report(from),
    ),
  );
}

/** The saved form of the tab's own file is read in the encoding that the tab uses. */
function readingOf(tab: TreeTab, other: vscode.Uri): ReadOptions {
  const { encoding } = tab.client.status;
  return readOptionsFor(other, other === tab.document.uri && encoding !== 'utf8' ? encoding : undefined);
}

async function compare(tab: TreeTab, other: vscode.Uri): Promise<void> {
  const { client } = tab;
  if (isUntitled(other)) throw new Failure('This text has never been saved.');
  const subject = await storedInput(other);
  const { revision } = client.status;
  const comparison = await withProgress('Comparing', (options) =>
    client.featuresFor(options).compare.differences(subject, readingOf(tab, other)),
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
  const subject = await storedInput(comparedWith);
  const patch = await withProgress('Comparing', (options) =>
    client.featuresFor(options).compare.patchFrom(subject, readingOf(tab, comparedWith)),
  );
  await copyText(patch, 'the JSON Patch');
}

export function insightCommands(places: CommandContexts): Commands {
  return {
    toggleInspector: places.inTree((tab) => tab.webview.toggleInspector.asEvent()),
    showShape: async (argument) =>
      showShape(await places.tab(argument), places, (argument as { again?: boolean } | undefined)?.again === true),
    compareWithSaved: places.inTree((tab) => compare(tab, tab.document.uri)),
    compareWithFile: places.inTree(async (tab) => {
      const defaultUri = vscode.Uri.joinPath(tab.document.uri, '..');
      const other = (
        await vscode.window.showOpenDialog({ title: 'Compare with File', openLabel: 'Compare', defaultUri })
      )?.[0];
      if (other) await compare(tab, other);
    }),
    copyPatch: places.inTree(copyPatch),
  };
}
