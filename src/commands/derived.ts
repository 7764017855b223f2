import * as vscode from 'vscode';
import { type Address, Failure } from '../core/host';
import { CombinedDocument } from '../editor/derived/combined-document';
import { JqDocument, sourceGone } from '../editor/derived/jq-document';
import type { TreeTab } from '../editor/tab';
import { exists } from '../workbench/files';
import { showInfo } from '../workbench/messages';
import { type CommandContexts, type Commands, contextOfTab } from './context';
import { openAsTree } from './open';

/** The commands of a derived document: they lead back to its source, make it again, or stop that. */

function derivedOf({ document }: TreeTab): JqDocument | CombinedDocument {
  if (document instanceof JqDocument || document instanceof CombinedDocument) return document;
  throw new Failure('This command needs the output of a jq program, or files that are shown as one.');
}

async function showSource(contexts: CommandContexts, source: vscode.Uri): Promise<TreeTab | undefined> {
  if (!contexts.tabs.showing(source) && source.scheme === 'file' && !(await exists(source)))
    throw new Failure(sourceGone(source));
  const tab = contexts.tabs.showing(source) ?? (await openAsTree(contexts, source));
  await tab?.activate();
  await tab?.ready;
  return tab;
}

/** A source that had no tab gets the records and conditions back that the program ran on. */
async function backToSource(contexts: CommandContexts, document: JqDocument): Promise<void> {
  const wasOpen = contexts.tabs.showing(document.source) !== undefined;
  const tab = await showSource(contexts, document.source);
  if (!tab) return;
  const { program, input, records, conditions = [] } = document.recipe.jq;
  const container = !wasOpen && records !== undefined ? await tab.client.read.resolvePath(records) : undefined;
  if (container && container.missing === undefined)
    await tab.act([
      { type: 'chooseRecords', address: container.address },
      ...conditions.map((condition) => ({ type: 'addCondition', condition }) as const),
    ]);
  await tab.webview.openFind.asEvent({ mode: 'jq', program: { program, input } });
}

async function revealInFile(
  contexts: CommandContexts,
  { combined }: CombinedDocument,
  [record]: Address,
): Promise<void> {
  if (record === undefined) throw new Failure('Select a record first.');
  const place = await combined.placeOf(record);
  const tab = await showSource(contexts, vscode.Uri.file(place.path));
  if (!tab) return;
  if (tab.client.status.isDirty) showInfo('This file has unsaved edits, so the record may have moved.');
  await tab.reveal('line' in place ? await tab.client.read.addressAtLine(place.line - 1) : place.address);
}

async function revealInSource(contexts: CommandContexts, from: TreeTab): Promise<void> {
  const document = derivedOf(from);
  const { focus } = await contextOfTab(from);
  if (document instanceof CombinedDocument) return revealInFile(contexts, document, focus);
  const offset = await document.originOf(focus);
  const address =
    offset === undefined
      ? []
      : await contexts.clients.withFile(document.source, ({ read }) => read.addressAtOffset(offset));
  if (address.length === 0) throw new Failure('This value does not come from any one record of the source.');
  await (await showSource(contexts, document.source))?.reveal(address);
}

export function derivedCommands(contexts: CommandContexts): Commands {
  return {
    backToSource: contexts.inTree((tab) => {
      const document = derivedOf(tab);
      return document instanceof JqDocument ? backToSource(contexts, document) : revealInSource(contexts, tab);
    }),
    revealInSource: contexts.inTree((tab) => revealInSource(contexts, tab)),
    runAgain: contexts.inTree((tab) => derivedOf(tab).revert()),
    stopRunning: contexts.inTree((tab) => derivedOf(tab).stop()),
  };
}
