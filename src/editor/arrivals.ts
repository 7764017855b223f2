import * as vscode from 'vscode';
import type { DocumentClient, SavedView } from '../core/host';
import { showFailure } from '../workbench/messages';
import { isSameUri } from '../workbench/files';
import { suitsText } from './text-fitness';
import { byteViewType, editorOfTab, isTreeTab, reopen, tabsOf, uriOfTab, VIEW_TYPES } from '../workbench/tabs';

/** What a tree that is about to open takes over from the one that it replaces. */
export interface Arrival {
  view?: SavedView;
  /** It must be a byte document, even if the file suits text. */
  asBytes?: boolean;
  encoding?: string;
  /** A renamed file's document, with its pending edits, once the old tab has let go of it. */
  client?: () => Promise<DocumentClient | undefined>;
}

interface Expected {
  uri: vscode.Uri;
  viewColumn: vscode.ViewColumn | undefined;
  /** Up to when the tab may still appear. One that has appeared waits until it is looked at. */
  until: number;
}

const KEPT_MS = 30_000;

/** Trees that are on their way. After a rename or Save As, VS Code opens the default editor, which is swapped here. */
export class Arrivals implements vscode.Disposable {
  private readonly prepared = new Map<string, Arrival>();
  private readonly expected = new Set<Expected>();
  private isSwapping = false;
  private readonly listening = vscode.Disposable.from(
    vscode.window.tabGroups.onDidChangeTabs(() => this.swap()),
    vscode.window.tabGroups.onDidChangeTabGroups(() => this.swap()),
  );

  dispose(): void {
    this.listening.dispose();
  }

  prepare(uri: vscode.Uri, arrival: Arrival): void {
    const merged = { ...this.prepared.get(uri.toString()), ...arrival };
    this.prepared.set(uri.toString(), merged);
    setTimeout(() => {
      if (this.prepared.get(uri.toString()) === merged && ![...this.expected].some((each) => isSameUri(each.uri, uri)))
        this.prepared.delete(uri.toString());
    }, KEPT_MS);
  }

  /** The next tab of this file in a column is to be a tree. */
  expect(uri: vscode.Uri, viewColumn: vscode.ViewColumn | undefined, withinMs = 5_000): void {
    this.expected.add({ uri, viewColumn, until: Date.now() + withinMs });
  }

  isDue(uri: vscode.Uri): boolean {
    return this.prepared.has(uri.toString());
  }

  private swap(): void {
    if (this.isSwapping) return;
    for (const expected of this.expected) {
      const { uri, viewColumn, until } = expected;
      const tabs = tabsOf(uri).filter(({ group }) => group.viewColumn === viewColumn);
      // Swapping brings a tab to the front, so one in the background waits, unless edits depend on it.
      const due = tabs.some(isTreeTab)
        ? undefined
        : tabs.find((tab) => tab.isActive || this.prepared.get(uri.toString())?.client);
      if (due || tabs.some(isTreeTab) || (tabs.length === 0 && Date.now() > until)) this.expected.delete(expected);
      if (!due) continue;
      this.isSwapping = true;
      void this.swapTab(due)
        .catch(showFailure)
        .finally(() => {
          this.isSwapping = false;
          this.swap();
        });
      return;
    }
  }

  async viewTypeFor(uri: vscode.Uri): Promise<string> {
    // A file has one document, so a tree that is open decides the kind.
    const open = tabsOf(uri).find(isTreeTab);
    if (open) return editorOfTab(open) as string;
    const { asBytes, encoding, client } = this.prepared.get(uri.toString()) ?? {};
    return !asBytes && !encoding && !client && (await suitsText(uri)) ? VIEW_TYPES.text : byteViewType(uri);
  }

  async takeDocument(uri: vscode.Uri): Promise<{ asBytes: boolean; encoding?: string; client?: DocumentClient }> {
    const { view, asBytes, encoding, client } = this.prepared.get(uri.toString()) ?? {};
    if (view) this.prepared.set(uri.toString(), { view });
    else this.prepared.delete(uri.toString());
    return { asBytes: Boolean(asBytes || encoding || client), encoding, client: await client?.() };
  }

  takeView(uri: vscode.Uri): SavedView | undefined {
    const view = this.prepared.get(uri.toString())?.view;
    this.prepared.delete(uri.toString());
    return view;
  }

  private async swapTab(tab: vscode.Tab): Promise<void> {
    const uri = uriOfTab(tab) as vscode.Uri;
    await reopen(tab, await this.viewTypeFor(uri));
  }
}
