import * as vscode from 'vscode';
import { showFailure } from '../workbench/messages';
import { Handovers } from './handover/handovers';
import { ByteEditorProvider } from './bytes/provider';
import { linkCursor } from './cursor-link';
import type { TreeDocument } from './document';
import type { Editing } from './editing';
import { hostCalls, type SchemaHints } from './host-calls';
import { loadPage } from './page';
import { openText } from '../workbench/files';
import type { EditorServices } from './services';
import { TreeTab } from './tab';
import type { TreeTabs } from './tabs';
import { stillSuitsText } from './text-fitness';
import { TextEditorProvider } from './text/provider';
import { activeTab, byteViewType, editorOfTab, reopen, uriOfTab, VIEW_TYPES } from '../workbench/tabs';

const OPTIONS = { supportsMultipleEditorsPerDocument: true, webviewOptions: { retainContextWhenHidden: true } };

/** The tree editor under its three view types. */
export class Editors implements EditorServices, vscode.Disposable {
  readonly handovers: Handovers;
  private readonly created = new vscode.EventEmitter<TreeDocument>();
  /** Fires for each new document, before it reads its file. */
  readonly onDidCreateDocument = this.created.event;
  private readonly registrations: vscode.Disposable;
  private readonly examined = new WeakSet<vscode.Tab>();

  constructor(
    readonly context: vscode.ExtensionContext,
    readonly tabs: TreeTabs,
    private readonly hints: SchemaHints,
  ) {
    this.handovers = new Handovers(context);
    const { registerCustomEditorProvider, tabGroups } = vscode.window;
    const rescue = (): void => void this.rescue().catch(showFailure);
    this.registrations = vscode.Disposable.from(
      this.handovers,
      this.created,
      ...[VIEW_TYPES.nlf, VIEW_TYPES.json].map((type) =>
        registerCustomEditorProvider(type, new ByteEditorProvider(type, this), OPTIONS),
      ),
      registerCustomEditorProvider(VIEW_TYPES.text, new TextEditorProvider(this), OPTIONS),
      tabGroups.onDidChangeTabs(rescue),
      tabGroups.onDidChangeTabGroups(rescue),
    );
    rescue();
  }

  dispose(): void {
    this.registrations.dispose();
  }

  didCreate(document: TreeDocument): void {
    this.created.fire(document);
  }

  show(document: TreeDocument, editing: Editing, panel: vscode.WebviewPanel): void {
    const view = this.handovers.takeView(document.uri, panel.viewColumn);
    const tab = new TreeTab(document, editing, panel, view, (own, onReady) =>
      hostCalls(own, this.context.globalState, this.hints, onReady),
    );
    loadPage(panel.webview, this.context.extensionUri);
    this.tabs.add(tab);
    // Only now can VS Code be told that a document which has moved here has unsaved edits.
    document.tell();
    void tab.ready.then(() => document.tell());
    this.handovers.add(tab);
    const cursorLink = linkCursor(tab);
    panel.onDidDispose(() => void cursorLink.dispose());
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
