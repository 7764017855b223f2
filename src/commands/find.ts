import { Failure, NOTATION_NAMES, plural, singleQuoted } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { copyText, withProgress } from '../workbench/messages';
import { pickOne } from '../workbench/prompts';
import type { OpenFindOptions } from '../protocol';
import { openAsTree } from './open';
import { type Commands, contextOfTab, type CommandContexts } from './context';
import { searchTree } from './search-pick';

/** The search commands. Most open the webview's find bar with a mode or a prepared search. */

async function focusedKey(tab: TreeTab): Promise<string> {
  const { focus } = await contextOfTab(tab);
  if (!(await tab.act([])).focus?.hasKey) throw new Failure('Select a member of an object, a chunk or an attribute.');
  return singleQuoted(await tab.client.read.label(focus));
}

async function pickResultForm(title: string): Promise<'values' | 'jsonpath' | 'pointer' | undefined> {
  const forms = [
    { form: 'values', label: 'Values', description: 'a JSON array' },
    { form: 'jsonpath', label: 'Paths', description: `${NOTATION_NAMES.jsonpath}, one on each line` },
    { form: 'pointer', label: 'Pointers', description: `${NOTATION_NAMES.pointer}, one on each line` },
  ] as const;
  return (await pickOne(forms, { title }))?.form;
}

async function copyResults({ client, id }: TreeTab): Promise<void> {
  const form = await pickResultForm('Copy Results');
  if (!form) return;
  const { text, count = 0 } = await withProgress('Copying results', (options) => {
    const { export: exporting } = client.featuresFor({ ...options, view: id });
    return form === 'values' ? exporting.write({ result: true }, { format: 'json' }) : exporting.paths(form);
  });
  await copyText(text, plural(count, 'result'));
}

export function findCommands(contexts: CommandContexts): Commands {
  // In a text editor, these commands first open the tree at the cursor's node.
  const finding =
    (openingFor: (tab: TreeTab) => OpenFindOptions | Promise<OpenFindOptions>): Commands[string] =>
    async (argument) => {
      if (!contexts.findTab(argument) && contexts.textEditor) await openAsTree(contexts);
      const tab = await contexts.tab(argument);
      await tab.webview.openFind.asEvent(await openingFor(tab));
    };
  const querying = (text: string): OpenFindOptions => ({ mode: 'query', request: { mode: 'query', text } });
  return {
    search: contexts.anywhere(searchTree),
    find: finding(() => ({ mode: 'text' })),
    query: finding(() => ({ mode: 'query' })),
    jq: finding(() => ({ mode: 'jq' })),
    replace: finding(() => ({ mode: 'text', replace: true })),
    toggleFilter: finding(() => ({ toggleFilter: true })),
    findValuesOfKey: finding(async (tab) => querying(`$..[${await focusedKey(tab)}]`)),
    findObjectsWithKey: finding(async (tab) => ({
      request: { mode: 'holders', key: await tab.client.read.label((await contextOfTab(tab)).focus) },
      label: `Objects with the key ${await focusedKey(tab)}`,
    })),
    findEqual: finding(async (tab) => {
      const { focus } = await contextOfTab(tab);
      return {
        request: { mode: 'equal' },
        from: focus,
        label: `Equal to ${await tab.client.read.pathOf(focus, 'display')}`,
      };
    }),
    copyResults: contexts.inTree(copyResults),
  };
}
