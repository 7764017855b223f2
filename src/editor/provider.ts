import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { hasCode } from '../core/failure';
import { messageOf } from '../core/wording';
import { publishProblems } from '../language/diagnostics';
import { TreeDocument } from './document';
import { type ChangeEvent, Editing } from './editing';
import { nameOf } from './subjects';
import { TreeTab } from './tab';
import type { TreeTabs } from './tabs';

/** Binary formats open as trees by default. JSON is an option, or it would take over settings.json too. */
export const VIEW_TYPES = { nlf: 'nestedTree.nlf', json: 'nestedTree.json' };

export class TreeEditorProvider implements vscode.CustomEditorProvider<TreeDocument> {
  private readonly changed = new vscode.EventEmitter<ChangeEvent>();
  // VS Code tells the two kinds of event apart one by one, although its typings allow a provider only one kind.
  readonly onDidChangeCustomDocument = this.changed.event as vscode.Event<vscode.CustomDocumentEditEvent<TreeDocument>>;
  private readonly editings = new WeakMap<TreeDocument, Editing>();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly tabs: TreeTabs,
    private readonly diagnostics: vscode.DiagnosticCollection,
  ) {}

  static register(context: vscode.ExtensionContext, tabs: TreeTabs): vscode.Disposable {
    const diagnostics = vscode.languages.createDiagnosticCollection('Nested Tree');
    const options = { supportsMultipleEditorsPerDocument: true, webviewOptions: { retainContextWhenHidden: true } };
    const registrations = Object.values(VIEW_TYPES).map((viewType) =>
      vscode.window.registerCustomEditorProvider(viewType, new TreeEditorProvider(context, tabs, diagnostics), options),
    );
    return vscode.Disposable.from(diagnostics, ...registrations);
  }

  async openCustomDocument(uri: vscode.Uri, { backupId }: vscode.CustomDocumentOpenContext): Promise<TreeDocument> {
    const document = new TreeDocument(uri);
    publishProblems(document, this.diagnostics);
    try {
      await (backupId === undefined ? document.open() : this.restore(document, backupId));
    } catch (error) {
      // With a backup, VS Code keeps that only if the document fails to open.
      if (backupId !== undefined) {
        document.dispose();
        throw error;
      }
      await document.standIn(error);
    }
    this.editings.set(document, new Editing(document, (event) => this.changed.fire(event), backupId !== undefined));
    return document;
  }

  resolveCustomEditor(document: TreeDocument, panel: vscode.WebviewPanel): void {
    this.tabs.add(new TreeTab(document, this.editingOf(document), panel, this.context));
  }

  saveCustomDocument(document: TreeDocument, token: vscode.CancellationToken): Promise<void> {
    return this.editingOf(document).save(token);
  }

  saveCustomDocumentAs(
    document: TreeDocument,
    destination: vscode.Uri,
    token: vscode.CancellationToken,
  ): Promise<void> {
    return this.editingOf(document).save(token, destination);
  }

  revertCustomDocument(document: TreeDocument): Promise<void> {
    return this.editingOf(document).revert();
  }

  async backupCustomDocument(
    document: TreeDocument,
    { destination }: vscode.CustomDocumentBackupContext,
  ): Promise<vscode.CustomDocumentBackup> {
    const file = destination.fsPath;
    await document.client.change.backUp(file);
    return { id: file, delete: () => void fs.rm(file, { force: true }).catch(() => undefined) };
  }

  private editingOf(document: TreeDocument): Editing {
    return this.editings.get(document) as Editing;
  }

  /** A backup that does not fit is copied to where VS Code will not delete it, and the file opens as it is. */
  private async restore(document: TreeDocument, backup: string): Promise<void> {
    try {
      await document.open(backup);
    } catch (error) {
      if (!hasCode(error, 'backup-mismatch') && !hasCode(error, 'ENOENT')) throw error;
      const kept = path.join(
        this.context.globalStorageUri.fsPath,
        'kept-backups',
        `${Date.now()}-${nameOf(document.uri).slice(-100)}.backup`,
      );
      await fs.mkdir(path.dirname(kept), { recursive: true });
      const isKept = await fs.copyFile(backup, kept).then(
        () => true,
        () => false,
      );
      document.notice = `Unsaved edits could not be restored. ${messageOf(error)}${isKept ? ` The backup is kept at ${kept}` : ''}`;
      await document.open().catch((failure: unknown) => document.standIn(failure));
    }
  }
}
