import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { TreeDocument } from './document';
import { isSameUri } from '../workbench/files';
import type { TreeTab } from './tab';

const OPENING_MS = 5_000;
const POLL_MS = 20;

/** The open tabs of the tree editor, which of them is active, and the context keys that menus go by. */
export class TreeTabs {
  private readonly tabs = new Set<TreeTab>();
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when another tab becomes active, and when the active tab's document or focus changes. */
  readonly onDidChange = this.changed.event;
  private readonly documentChanged = new vscode.EventEmitter<TreeDocument>();
  readonly onDidChangeDocument = this.documentChanged.event;
  private readonly contexts = new Map<string, unknown>();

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
    for (let waited = 0; !this.showing(uri)?.panel.active && waited < OPENING_MS; waited += POLL_MS)
      await setTimeout(POLL_MS);
    return this.showing(uri);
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
    const status = active?.client.status;
    const focus = active?.frame?.focus;
    const contexts = {
      format: status?.hasRoot ? status.format.name : undefined,
      editable: active && status?.hasRoot && !active.document.readOnly,
      hasProblems: active && active.document.problems.length > 0,
      hasResults: (active?.frame?.find?.kept ?? 0) > 0,
      kind: focus?.kind,
      hasKey: focus?.hasKey,
    };
    for (const [name, value] of Object.entries(contexts)) {
      if (this.contexts.get(name) === value) continue;
      this.contexts.set(name, value);
      void vscode.commands.executeCommand('setContext', `nestedTree.${name}`, value);
    }
    this.changed.fire();
  }
}
