import * as vscode from 'vscode';
import { showFailure } from '../workbench/messages';
import { Handovers } from './handover/handovers';
import { ByteEditorProvider } from './bytes/provider';
import { linkCursor } from './cursor-link';
import { registerDerivedFiles } from './derived/files';
import type { SourceClients } from './derived/recipe';
import type { HostDocument } from './document';
import type { Editing } from './editing';
import { hostCalls, type SchemaHints } from './host-calls';
import { loadWebviewHtml } from './webview-html';
import { findTextDocument } from '../workbench/files';
import type { EditorServices } from './services';
import { TreeTab } from './tab';
import type { TreeTabs } from './tabs';
import { canRemainTextView } from './document-kind';
import { TextEditorProvider } from './text/provider';
import { activeTab, byteViewType, editorOfTab, reopen, uriOfTab, VIEW_TYPES } from '../workbench/tabs';

const OPTIONS = { supportsMultipleEditorsPerDocument: true, webviewOptions: { retainContextWhenHidden: true } };

/** Registers the tree editor with VS Code under its three view types, and sets up each new tab. */
export class Editors implements EditorServices, vscode.Disposable {
  readonly handovers: Handovers;
  private readonly created = new vscode.EventEmitter<HostDocument>();
  /** Fires for each new document, before it reads its file. */
  readonly onDidCreateDocument = this.created.event;
  private readonly registrations: vscode.Disposable;
  private readonly examined = new WeakSet<vscode.Tab>();

  constructor(
    readonly context: vscode.ExtensionContext,
    readonly tabs: TreeTabs,
    readonly sources: SourceClients,
    private readonly hints: SchemaHints,
  ) {
    this.handovers = new Handovers(context);
    const { registerCustomEditorProvider, tabGroups } = vscode.window;
    const recoverRestoredTab = (): void => void this.recoverRestoredTab().catch(showFailure);
    this.registrations = vscode.Disposable.from(
      this.handovers,
      this.created,
      registerDerivedFiles(sources, tabs),
      ...[VIEW_TYPES.nlf, VIEW_TYPES.json].map((type) =>
        registerCustomEditorProvider(type, new ByteEditorProvider(type, this), OPTIONS),
      ),
      registerCustomEditorProvider(VIEW_TYPES.text, new TextEditorProvider(this), OPTIONS),
      tabGroups.onDidChangeTabs(recoverRestoredTab),
      tabGroups.onDidChangeTabGroups(recoverRestoredTab),
    );
    recoverRestoredTab();
  }

  dispose(): void {
    this.registrations.dispose();
  }

  didCreate(document: HostDocument): void {
    this.created.fire(document);
  }

  show(document: HostDocument, editing: Editing, panel: vscode.WebviewPanel): void {
    const view = this.handovers.takeView(document.uri, panel.viewColumn);
    const tab = new TreeTab(document, editing, panel, view, (own, onReady) =>
      hostCalls(own, this.context.globalState, this.hints, onReady),
    );
    loadWebviewHtml(panel.webview);
    this.tabs.add(tab);
    // Notify again: VS Code can be told that a document from a rename has unsaved edits only once it has a tab.
    document.notifyChanged();
    void tab.ready.then(() => document.notifyChanged());
    this.handovers.add(tab);
    const cursorLink = linkCursor(tab);
    panel.onDidDispose(() => void cursorLink.dispose());
  }

  /**
   * Reopens the active tab as a byte document if it is a restored view of text whose file has gone or has become too
   * large for text. Such a tab would show only an error.
   */
  private async recoverRestoredTab(): Promise<void> {
    const tab = activeTab();
    const uri = uriOfTab(tab);
    if (!tab || !uri || editorOfTab(tab) !== VIEW_TYPES.text || this.examined.has(tab)) return;
    this.examined.add(tab);
    const isLost = (): boolean =>
      tab === activeTab() && !tab.isDirty && !this.tabs.showing(uri) && !findTextDocument(uri);
    if (!isLost() || (await canRemainTextView(uri))) return;
    const text = await vscode.workspace.openTextDocument(uri).then(undefined, () => undefined);
    if (!text && isLost()) await reopen(tab, byteViewType(uri));
  }
}
