import * as vscode from 'vscode';
import type { DocumentClient } from '../../core/host';
import { nameOf } from '../../workbench/files';
import { escapeMarkup } from '../../workbench/messages';
import type { ByteDocument } from '../bytes/document';
import { keptBackupPath } from '../bytes/kept-backups';

/**
 * A byte document's unsaved edits on their way to the file's new name. VS Code would drop them in a rename, so the core's
 * document is kept open when the old tab closes, and the new tab adopts it. All tabs of the file share one of these.
 */
export class MovingEdits {
  private readonly oldDocumentClosed: Promise<void>;
  private isTaken = false;
  private handoverCount = 0;

  constructor(
    private readonly document: ByteDocument,
    private readonly context: vscode.ExtensionContext,
  ) {
    this.oldDocumentClosed = new Promise((resolve) => document.onDidDispose(resolve));
    document.clientKeepers.add(this);
  }

  /** Each handover that carries the edits calls this once, and `release` once. */
  retain(): this {
    this.handoverCount++;
    return this;
  }

  /** Gives the core's document to the first caller, once the old tab has closed. */
  async take(): Promise<DocumentClient | undefined> {
    if (this.isTaken) return undefined;
    this.isTaken = true;
    await this.oldDocumentClosed;
    return this.document.client;
  }

  /**
   * Ends one handover's use of the edits. Pass `shouldBackUp` once the old tab has closed: if no tab has taken the
   * edits, the last release then writes them to a backup and closes the core's document.
   */
  async release(shouldBackUp: boolean): Promise<void> {
    if (--this.handoverCount > 0 || this.isTaken) return;
    if (!shouldBackUp) return void this.document.clientKeepers.delete(this);
    const { uri, client } = this.document;
    await this.take();
    if (client.status.isDirty) {
      const backup = await keptBackupPath(this.context, uri);
      await client.file.backUp(backup);
      void vscode.window.showWarningMessage(
        escapeMarkup(`${nameOf(uri)} was closed with unsaved edits. They are kept at ${backup}`),
      );
    }
    await client.close();
  }
}
