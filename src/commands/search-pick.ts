import * as vscode from 'vscode';
import { type Address, formatCount, type FoundNode, hasCode, messageOf, plural } from '../core/host';
import { KIND_ICONS } from '../icons';
import { escapeMarkup } from '../workbench/messages';
import { showWithRetry } from '../workbench/prompts';
import type { CommandContext } from './context';

const MAX_RESULTS = 500;
const TITLE = 'Search Tree';

type SearchItem = vscode.QuickPickItem & { address?: Address };

function itemOf({ address, kind, label, summary, path }: FoundNode): SearchItem {
  const text = { label: escapeMarkup(label || '""'), description: escapeMarkup(summary), detail: escapeMarkup(path) };
  return { ...text, address, iconPath: new vscode.ThemeIcon(KIND_ICONS[kind]), alwaysShow: true };
}

/**
 * Resolves to undefined only if the pick closes with nothing typed, which lets `showWithRetry` show it again. If the
 * user has typed and then cancels, the answer has no address.
 */
function showUntilChosen(pick: vscode.QuickPick<SearchItem>): Promise<Pick<SearchItem, 'address'> | undefined> {
  return new Promise((resolve) => {
    pick.onDidAccept(() => pick.selectedItems.length > 0 && resolve(pick.selectedItems[0]));
    pick.onDidHide(() => resolve(pick.value === '' ? undefined : {}));
    pick.show();
  });
}

/** A quick pick that searches as the user types, and reveals the result that they pick. */
export async function searchTree({ client, reveal }: CommandContext): Promise<void> {
  const pick = vscode.window.createQuickPick<SearchItem>();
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
    const items: SearchItem[] = [];
    const show = (title: string, busy: boolean): void => {
      const active = pick.activeItems.filter((item) => items.includes(item));
      Object.assign(pick, { title, busy, items: [...items] }, active.length > 0 && { activeItems: active });
    };
    if (text === '') return show(TITLE, false);
    pick.busy = true;
    const onItems = async (found: unknown[]): Promise<void> => {
      if (own.signal.aborted) return;
      items.push(...(found as FoundNode[]).slice(0, MAX_RESULTS - items.length).map(itemOf));
      const isFull = items.length === MAX_RESULTS;
      show(isFull ? `${TITLE}: the first ${formatCount(MAX_RESULTS)} results` : TITLE, !isFull);
      if (isFull) own.abort();
    };
    try {
      await client.featuresFor({ signal: own.signal, onItems }).search.nodes({ mode: 'text', text }, []);
      if (!own.signal.aborted)
        show(`${TITLE}: ${items.length === 0 ? 'no results' : plural(items.length, 'result')}`, false);
    } catch (error) {
      if (!hasCode(error, 'cancelled')) show(`${TITLE}: ${escapeMarkup(messageOf(error))}`, false);
    }
  };

  pick.onDidChangeValue((text) => void search(text));
  const picked = await showWithRetry(() => showUntilChosen(pick));
  controller.abort();
  pick.dispose();
  if (picked?.address) await reveal(picked.address);
}
