import * as vscode from 'vscode';
import type { HostDocument } from './document';
import { isSameUri } from '../workbench/files';
import { waitUntil } from '../workbench/events';
import { activeTab, isTreeTab, uriOfTab } from '../workbench/tabs';
import type { TreeTab } from './tab';

/** How long to wait for a tree to open. VS Code has no event for an editor that fails to open. */
const OPENING_TIMEOUT_MS = 15_000;

/** Tracks the open tabs of the tree editor and which is active, and sets the context keys that the menus depend on. */
export class TreeTabs {
  private readonly tabs = new Set<TreeTab>();
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when another tab becomes active, and when the active tab's document or focus changes. */
  readonly onDidChange = this.changed.event;
  private readonly documentChanged = new vscode.EventEmitter<HostDocument>();
  readonly onDidChangeDocument = this.documentChanged.event;
  private readonly contextKeys = new Map<string, string>();

  get active(): TreeTab | undefined {
    return [...this.tabs].find((tab) => tab.panel.active);
  }

  withId(id: number): TreeTab | undefined {
    return [...this.tabs].find((tab) => tab.id === id);
  }

  /** A tab of the file. If the file has several, the active tab is preferred, then the newest. */
  showing(uri: vscode.Uri): TreeTab | undefined {
    const tabs = [...this.tabs].filter((tab) => isSameUri(tab.document.uri, uri));
    return tabs.find((tab) => tab.panel.active) ?? tabs.at(-1);
  }

  /**
   * Waits for the tab that VS Code was just asked to open. An editor is resolved a little after the command returns.
   */
  async opened(uri: vscode.Uri): Promise<TreeTab | undefined> {
    await waitUntil(() => this.showing(uri)?.panel.active === true, this.onDidChange, OPENING_TIMEOUT_MS);
    return this.showing(uri);
  }

  /** Like `active`, but it waits for a tree whose tab is in front and still opening. */
  async activeOnceOpen(): Promise<TreeTab | undefined> {
    const inFront = activeTab();
    const uri = inFront && isTreeTab(inFront) ? uriOfTab(inFront) : undefined;
    return this.active ?? (uri && this.opened(uri));
  }

  add(tab: TreeTab): void {
    this.tabs.add(tab);
    const subscriptions = vscode.Disposable.from(
      tab.panel.onDidChangeViewState(() => this.update()),
      tab.onDidChangeFrame(() => this.update()),
      tab.document.onDidChange(() => {
        this.documentChanged.fire(tab.document);
        this.update();
      }),
    );
    tab.panel.onDidDispose(() => {
      subscriptions.dispose();
      this.tabs.delete(tab);
      this.update();
    });
    this.update();
  }

  private update(): void {
    const { active } = this;
    if (active) active.editing.lastView = active.id;
    // Menus receive a context key a moment after a tab comes to the front, so keys about the active tab would be stale.
    // These keys list files instead, and a file that is not listed yet gets the commands of editable JSON.
    const documents = [...this.tabs].map(({ document }) => document);
    // Menus know a remote file by another URI, but by the same path. A file's version in git shares its path too, so a
    // path is listed only if all its documents qualify.
    const pathsOf = (isListed: (document: HostDocument) => boolean): string[] =>
      documents
        .filter(({ uri }) => documents.every((each) => each.uri.path !== uri.path || isListed(each)))
        .flatMap(({ uri }) => [uri.fsPath, uri.path]);
    const contextKeys = {
      nlfFiles: pathsOf(({ client }) => client.status.format.name === 'nlf'),
      readOnlyFiles: pathsOf(({ readOnly }) => readOnly !== undefined),
      logFiles: pathsOf(({ client }) => client.status.log === 'entries'),
      emptyFiles: pathsOf(({ client }) => !client.status.hasRoot && client.status.isIndexed),
    };
    for (const [name, value] of Object.entries(contextKeys)) {
      if (this.contextKeys.get(name) === value.join()) continue;
      this.contextKeys.set(name, value.join());
      void vscode.commands.executeCommand('setContext', `nestedTree.${name}`, value);
    }
    this.changed.fire();
  }
}
