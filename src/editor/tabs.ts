import * as vscode from 'vscode';
import type { TreeDocument } from './document';
import { isSameUri } from '../workbench/files';
import { waitUntil } from '../workbench/events';
import { activeTab, isTreeTab, uriOfTab } from '../workbench/tabs';
import type { TreeTab } from './tab';

const OPENING_TIMEOUT_MS = 15_000;

/** The open tabs of the tree editor, which of them is active, and the context keys that menus go by. */
export class TreeTabs {
  private readonly tabs = new Set<TreeTab>();
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when another tab becomes active, and when the active tab's document or focus changes. */
  readonly onDidChange = this.changed.event;
  private readonly documentChanged = new vscode.EventEmitter<TreeDocument>();
  readonly onDidChangeDocument = this.documentChanged.event;
  private readonly contexts = new Map<string, string>();

  get active(): TreeTab | undefined {
    return [...this.tabs].find((tab) => tab.panel.active);
  }

  withId(id: number): TreeTab | undefined {
    return [...this.tabs].find((tab) => tab.id === id);
  }

  /** The active one, where a file has several. */
  showing(uri: vscode.Uri): TreeTab | undefined {
    const tabs = [...this.tabs].filter((tab) => isSameUri(tab.document.uri, uri));
    return tabs.find((tab) => tab.panel.active) ?? tabs.at(-1);
  }

  /** The tab that VS Code was just asked to open. It resolves an editor a little after the command has returned. */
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
    // Menus hear of a context key a moment after a tab has come to the front. So these keys do not describe the active tab, which
    // would be stale in that moment: they list files, and a file that is not listed yet gets the commands of editable JSON.
    const documents = [...this.tabs].map(({ document }) => document);
    // Menus know a remote file by another URI, but by the same path. So does a file's version in git share its path.
    const pathsOf = (isListed: (document: TreeDocument) => boolean): string[] =>
      documents
        .filter(({ uri }) => documents.every((each) => each.uri.path !== uri.path || isListed(each)))
        .flatMap(({ uri }) => [uri.fsPath, uri.path]);
    const contexts = {
      nlfFiles: pathsOf(({ client }) => client.status.format.name === 'nlf'),
      readOnlyFiles: pathsOf(({ readOnly }) => readOnly !== undefined),
      emptyFiles: pathsOf(({ client }) => !client.status.hasRoot && client.status.isIndexed),
    };
    for (const [name, value] of Object.entries(contexts)) {
      if (this.contexts.get(name) === value.join()) continue;
      this.contexts.set(name, value.join());
      void vscode.commands.executeCommand('setContext', `nestedTree.${name}`, value);
    }
    this.changed.fire();
  }
}
