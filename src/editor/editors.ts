import * as vscode from 'vscode';
import { showFailure } from '../workbench/messages';
import { Arrivals } from './arrivals';
import { ByteEditorProvider } from './bytes/provider';
import { linkCursor } from './cursor-link';
import type { TreeDocument } from './document';
import type { Editing } from './editing';
import { hostCalls } from './host-calls';
import { followMoves } from './moves';
import { loadPage } from './page';
import { openText } from '../workbench/files';
import type { Surroundings } from './surroundings';
import { TreeTab } from './tab';
import type { TreeTabs } from './tabs';
import { stillSuitsText } from './text-fitness';
import { TextEditorProvider } from './text/provider';
import { activeTab, byteViewType, editorOfTab, reopen, replacePanel, uriOfTab, VIEW_TYPES } from '../workbench/tabs';

const OPTIONS = { supportsMultipleEditorsPerDocument: true, webviewOptions: { retainContextWhenHidden: true } };

/** The tree editor under its three view types, and the passing of a tab from one to another. */
export class Editors implements Surroundings, vscode.Disposable {
  readonly arrivals = new Arrivals();
  readonly diagnostics = vscode.languages.createDiagnosticCollection('Nested Tree');
  private readonly registrations: vscode.Disposable;
  private readonly examined = new WeakSet<vscode.Tab>();

  constructor(
    readonly context: vscode.ExtensionContext,
    readonly tabs: TreeTabs,
  ) {
    const { registerCustomEditorProvider, tabGroups } = vscode.window;
    const rescue = (): void => void this.rescue().catch(showFailure);
    this.registrations = vscode.Disposable.from(
      this.arrivals,
      this.diagnostics,
      ...[VIEW_TYPES.nlf, VIEW_TYPES.json].map((type) =>
        registerCustomEditorProvider(type, new ByteEditorProvider(type, this), OPTIONS),
      ),
      registerCustomEditorProvider(VIEW_TYPES.text, new TextEditorProvider(this), OPTIONS),
      followMoves(this),
      tabGroups.onDidChangeTabs(rescue),
      tabGroups.onDidChangeTabGroups(rescue),
    );
    rescue();
  }

  dispose(): void {
    this.registrations.dispose();
  }

  show(document: TreeDocument, editing: Editing, panel: vscode.WebviewPanel): void {
    const tab = new TreeTab(document, editing, panel, this.arrivals.takeView(document.uri), (own, onReady) =>
      hostCalls(own, this.context.globalState, onReady),
    );
    loadPage(panel.webview, this.context.extensionUri);
    this.tabs.add(tab);
    // Only now can VS Code be told that a document which has moved here has unsaved edits.
    document.tell();
    void tab.ready.then(() => document.tell());
    let isLeaving = false;
    const handOver = async (): Promise<void> => {
      const { successor, uri } = document;
      const isDirtyText = successor !== VIEW_TYPES.text && openText(uri)?.isDirty;
      if (isDirtyText || !successor || isLeaving || !panel.visible || (tab.field.isOpen && !document.isSpent)) return;
      isLeaving = true;
      this.arrivals.prepare(uri, { view: await tab.savedView(), asBytes: successor !== VIEW_TYPES.text });
      await replacePanel(panel, uri, uri, successor);
    };
    const consider = (): void => void handOver().catch(showFailure);
    const subscriptions = vscode.Disposable.from(
      linkCursor(tab),
      document.onDidChange(consider),
      panel.onDidChangeViewState(consider),
    );
    panel.onDidDispose(() => void subscriptions.dispose());
  }

  /** A view of text that is restored after its file has gone, or has outgrown text, would show only an error. */
  private async rescue(): Promise<void> {
    const tab = activeTab();
    const uri = uriOfTab(tab);
    if (!tab || !uri || editorOfTab(tab) !== VIEW_TYPES.text || this.examined.has(tab)) return;
    this.examined.add(tab);
    const isLost = (): boolean => tab === activeTab() && !tab.isDirty && !this.tabs.showing(uri) && !openText(uri);
    if (!isLost() || (await stillSuitsText(uri))) return;
    const text = await vscode.workspace.openTextDocument(uri).then(undefined, () => undefined);
    if (!text && isLost()) await reopen(tab, byteViewType(uri));
  }
}
