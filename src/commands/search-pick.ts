import * as vscode from 'vscode';
import { type Address, formatCount, type FoundNode, hasCode, messageOf, plural } from '../core/host';
import { KIND_ICONS } from '../icons';
import { inert } from '../workbench/messages';
import { persistently } from '../workbench/prompts';
import type { CommandContext } from './context';

const MOST_RESULTS = 500;
const TITLE = 'Search Tree';

type Item = vscode.QuickPickItem & { address?: Address };

function itemOf({ address, kind, label, summary, path }: FoundNode): Item {
  const text = { label: inert(label || '""'), description: inert(summary), detail: inert(path) };
  return { ...text, address, iconPath: new vscode.ThemeIcon(KIND_ICONS[kind]), alwaysShow: true };
}

/** Undefined if it closes untouched. Whoever has typed has seen it, so that is an answer without an address. */
function showUntilChosen(pick: vscode.QuickPick<Item>): Promise<Pick<Item, 'address'> | undefined> {
  return new Promise((resolve) => {
    pick.onDidAccept(() => pick.selectedItems.length > 0 && resolve(pick.selectedItems[0]));
    pick.onDidHide(() => resolve(pick.value === '' ? undefined : {}));
    pick.show();
  });
}

/** A quick pick that searches as the user types, and reveals the result that they pick. */
export async function searchTree({ client, reveal }: CommandContext): Promise<void> {
  const pick = vscode.window.createQuickPick<Item>();
  // Without sortByLabel, VS Code would rank the results by its own match with the label, out of document order.
  Object.assign(pick, {
    title: TITLE,
    placeholder: 'Text in a key or a value',
    sortByLabel: false,
    keepScrollPosition: true,
  });
  let controller = new AbortController();

  const search = async (text: string): Promise<void> => {
    controller.abort();
    controller = new AbortController();
    const own = controller;
    const items: Item[] = [];
    const show = (title: string, busy: boolean): void => {
      const active = pick.activeItems.filter((item) => items.includes(item));
      Object.assign(pick, { title, busy, items: [...items] }, active.length > 0 && { activeItems: active });
    };
    if (text === '') return show(TITLE, false);
    pick.busy = true;
    const onItems = async (found: unknown[]): Promise<void> => {
      if (own.signal.aborted) return;
      items.push(...(found as FoundNode[]).slice(0, MOST_RESULTS - items.length).map(itemOf));
      const isFull = items.length === MOST_RESULTS;
      show(isFull ? `${TITLE}: the first ${formatCount(MOST_RESULTS)} results` : TITLE, !isFull);
      if (isFull) own.abort();
    };
    try {
      await client.featuresFor({ signal: own.signal, onItems }).search.nodes({ mode: 'text', text }, []);
      if (!own.signal.aborted)
        show(`${TITLE}: ${items.length === 0 ? 'no results' : plural(items.length, 'result')}`, false);
    } catch (error) {
      if (!hasCode(error, 'cancelled')) show(`${TITLE}: ${inert(messageOf(error))}`, false);
    }
  };

  pick.onDidChangeValue((text) => void search(text));
  const picked = await persistently(() => showUntilChosen(pick));
  controller.abort();
  pick.dispose();
  if (picked?.address) await reveal(picked.address);
}
