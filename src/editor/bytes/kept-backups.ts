import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import type * as vscode from 'vscode';
import { hasCode, messageOf } from '../../core/host';
import { nameOf } from '../../workbench/files';
import type { ByteDocument } from './document';

/** Restores a byte document from VS Code's backup, and keeps a copy of a backup that cannot be restored. */

/** A new path for a backup, where VS Code will not delete it. */
export async function keptBackupPath(context: vscode.ExtensionContext, uri: vscode.Uri): Promise<string> {
  const folder = path.join(context.globalStorageUri.fsPath, 'kept-backups');
  await fs.mkdir(folder, { recursive: true });
  return path.join(folder, `${Date.now()}-${nameOf(uri).slice(-100)}.backup`);
}

/**
 * Opens a document from a backup. If the backup does not match the file, it is copied to a safe place, the file opens
 * as it is, and the user is offered the backup's edits to apply again.
 */
export async function restoreBackup(
  context: vscode.ExtensionContext,
  document: ByteDocument,
  backup: string,
): Promise<void> {
  try {
    await document.open(backup);
  } catch (error) {
    if (!hasCode(error, 'backup-mismatch') && !hasCode(error, 'ENOENT')) throw error;
    const kept = await keptBackupPath(context, document.uri);
    const where = await fs.copyFile(backup, kept).then(
      () => ` The backup is kept at ${kept}`,
      () => '',
    );
    document.notice = `Unsaved edits could not be restored. ${messageOf(error)}${where}`;
    const edits = await document.client.file.editsIn(backup).catch(() => []);
    if (edits.length > 0) document.unappliedEdits = { edits, wereTried: false };
    await document.open().catch((failure: unknown) => document.openPlaceholder(failure));
  }
}
