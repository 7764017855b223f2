import { Failure, plural } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { copyText, escapeMarkup, showInfo, withProgress } from '../workbench/messages';
import { pickOne } from '../workbench/prompts';
import { exportWith } from './export';
import { type Commands, contextOfTab, type CommandContexts } from './context';

/** The commands that choose the container whose children are the records, and that copy or export the counts. */

async function chooseRecords(tab: TreeTab): Promise<void> {
  const containers = await tab.client.featuresFor({ view: tab.id }).result.containers((await contextOfTab(tab)).focus);
  const items = containers.map(({ address, path, count, isCurrent }) => ({
    address,
    label: escapeMarkup(path),
    description: plural(count, 'record') + (isCurrent ? ', as now' : ''),
  }));
  const placeHolder = 'The container whose children are the records. Select one in the tree to have it offered';
  const picked = await pickOne(items, { title: 'Choose the Records', placeHolder });
  if (picked) await tab.webview.chooseRecords.asEvent(picked.address);
}

async function writeCounts(tab: TreeTab, toFile: boolean): Promise<void> {
  const { counting } = await tab.webview.visibleState();
  if (!counting) throw new Failure('This command needs the counts. Show them with Count Values.');
  if (toFile)
    return exportWith(await contextOfTab(tab), 'counts.csv', 'row', (features, file) =>
      features.counts.write(counting, file),
    );
  const { text, warnings } = await withProgress('Counting', (options) =>
    tab.client.featuresFor({ ...options, view: tab.id }).counts.write(counting),
  );
  await copyText(text, 'the counts');
  warnings.forEach(showInfo);
}

export function resultCommands(contexts: CommandContexts): Commands {
  return {
    chooseRecords: contexts.inTree(chooseRecords),
    copyCounts: contexts.inTree((tab) => writeCounts(tab, false)),
    exportCounts: contexts.inTree((tab) => writeCounts(tab, true)),
  };
}
