import { Failure } from '../core/host';
import { DerivedDocument, sourceGone } from '../editor/derived/document';
import type { TreeTab } from '../editor/tab';
import { exists } from '../workbench/files';
import { type CommandContexts, type Commands, contextOfTab } from './context';
import { openAsTree } from './open';

/** The commands of a derived document: they lead back to its source, make it again, or stop that. */

function derivedOf({ document }: TreeTab): DerivedDocument {
  if (document instanceof DerivedDocument) return document;
  throw new Failure('This command needs the output of a jq program.');
}

async function showSource(contexts: CommandContexts, { source }: DerivedDocument): Promise<TreeTab | undefined> {
  if (!contexts.tabs.showing(source) && source.scheme === 'file' && !(await exists(source)))
    throw new Failure(sourceGone(source));
  const tab = contexts.tabs.showing(source) ?? (await openAsTree(contexts, source));
  await tab?.activate();
  await tab?.ready;
  return tab;
}

/** A source that had no tab gets the records and conditions back that the program ran on. */
async function backToSource(contexts: CommandContexts, document: DerivedDocument): Promise<void> {
  const wasOpen = contexts.tabs.showing(document.source) !== undefined;
  const tab = await showSource(contexts, document);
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

async function revealInSource(contexts: CommandContexts, from: TreeTab): Promise<void> {
  const document = derivedOf(from);
  const offset = await document.originOf((await contextOfTab(from)).focus);
  const address =
    offset === undefined
      ? []
      : await contexts.clients.withFile(document.source, ({ read }) => read.addressAtOffset(offset));
  if (address.length === 0) throw new Failure('This value does not come from any one record of the source.');
  await (await showSource(contexts, document))?.reveal(address);
}

export function derivedCommands(contexts: CommandContexts): Commands {
  return {
    backToSource: contexts.inTree((tab) => backToSource(contexts, derivedOf(tab))),
    revealInSource: contexts.inTree((tab) => revealInSource(contexts, tab)),
    runAgain: contexts.inTree((tab) => derivedOf(tab).revert()),
    stopRunning: contexts.inTree((tab) => derivedOf(tab).stop()),
  };
}
