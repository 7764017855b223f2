import * as fs from 'node:fs/promises';
import * as vscode from 'vscode';
import { showFailure, signalOf } from '../../workbench/messages';
import { isSameUri, textUriOf } from '../../workbench/files';
import type { EditorServices } from '../services';
import { isBetterAsBytes, canBeTextView } from '../document-kind';
import { replacePanel, tabsOf, VIEW_TYPES, roundTripToWorkbench } from '../../workbench/tabs';
import { CombinedDocument } from '../derived/combined-document';
import { JqDocument } from '../derived/jq-document';
import { isDerived, recipeOf } from '../derived/recipe';
import { ByteDocument } from './document';
import { ByteEditing, type ChangeEvent } from './editing';
import { restoreBackup } from './kept-backups';

/**
 * VS Code's entry point for opening, saving and backing up byte documents. A file that can be a view of text gets only
 * a dummy document here, and its tab is replaced by one of `TextEditorProvider`.
 */
export class ByteEditorProvider implements vscode.CustomEditorProvider {
  private readonly changed = new vscode.EventEmitter<ChangeEvent>();
  // VS Code's typings allow a provider only one kind of event, but at run time it checks the kind of each event.
  readonly onDidChangeCustomDocument = this.changed.event as vscode.Event<vscode.CustomDocumentEditEvent>;
  private readonly editings = new WeakMap<vscode.CustomDocument, ByteEditing>();

  constructor(
    private readonly viewType: string,
    private readonly editors: EditorServices,
  ) {}

  async openCustomDocument(
    uri: vscode.Uri,
    { backupId }: vscode.CustomDocumentOpenContext,
    token: vscode.CancellationToken,
  ): Promise<vscode.CustomDocument> {
    if (isDerived(uri)) return this.openDerived(uri, token);
    const { handovers, context } = this.editors;
    const { asBytes, encoding, client } = await handovers.takeDocument(uri);
    // Require a tab, since the side of a diff has none of its own to hand over.
    const mayHandOver = backupId === undefined && !asBytes && tabsOf(uri, this.viewType).length > 0;
    if (mayHandOver && !isBetterAsBytes(uri) && (await canBeTextView(uri))) return { uri, dispose: () => undefined };
    const document: ByteDocument = new ByteDocument(
      uri,
      this.viewType,
      () => handovers.pauses(document),
      encoding,
      client,
    );
    this.editors.didCreate(document);
    try {
      if (client) await client.file.movedTo(uri.scheme === 'file' ? uri.fsPath : uri.path);
      else await (backupId === undefined ? document.open() : restoreBackup(context, document, backupId));
    } catch (error) {
      // Rethrow when restoring, since VS Code keeps a backup only if its document fails to open.
      if (backupId !== undefined) {
        document.dispose();
        throw error;
      }
      await document.openPlaceholder(error);
    }
    this.editings.set(document, new ByteEditing(document, (event) => this.changed.fire(event), client !== undefined));
    return document;
  }

  resolveCustomEditor(document: vscode.CustomDocument, panel: vscode.WebviewPanel): void {
    if (document instanceof ByteDocument) return this.editors.show(document, this.editingOf(document), panel);
    // VS Code reports an error if a panel closes while being resolved, so it must first receive this call's reply.
    roundTripToWorkbench()
      .then(() => replacePanel(panel, document.uri, textUriOf(document.uri), VIEW_TYPES.text))
      .catch(showFailure);
  }

  async saveCustomDocument(document: vscode.CustomDocument, token: vscode.CancellationToken): Promise<void> {
    await this.editings.get(document)?.save(token);
  }

  async saveCustomDocumentAs(
    document: ByteDocument,
    destination: vscode.Uri,
    token: vscode.CancellationToken,
  ): Promise<void> {
    await document.prepareToWrite?.(destination);
    await this.editingOf(document).save(token, destination);
    const tab = this.editors.tabs.showing(document.uri);
    if (isSameUri(destination, document.uri) || !tab) return;
    await this.editors.handovers.didSaveAs(tab, destination, document.encoding);
  }

  async revertCustomDocument(document: vscode.CustomDocument): Promise<void> {
    await this.editings.get(document)?.revert();
  }

  async backupCustomDocument(
    document: ByteDocument,
    { destination }: vscode.CustomDocumentBackupContext,
  ): Promise<vscode.CustomDocumentBackup> {
    const file = destination.fsPath;
    await document.client.file.backUp(file);
    return { id: file, delete: () => void fs.rm(file, { force: true }).catch(() => undefined) };
  }

  private async openDerived(uri: vscode.Uri, token: vscode.CancellationToken): Promise<ByteDocument> {
    const [recipe, { sources, tabs }] = [recipeOf(uri), this.editors];
    const document =
      recipe.producer === 'jq'
        ? new JqDocument(uri, this.viewType, recipe, sources, tabs)
        : new CombinedDocument(uri, this.viewType, recipe);
    this.editors.didCreate(document);
    await document.open(undefined, signalOf(token));
    this.editings.set(document, new ByteEditing(document, (event) => this.changed.fire(event), false));
    return document;
  }

  private editingOf(document: ByteDocument): ByteEditing {
    return this.editings.get(document) as ByteEditing;
  }
}
