import * as fs from 'node:fs/promises';
import * as vscode from 'vscode';
import { fileTypeOf } from '../core/host';

/** Detects log files that contain JSON, so that only those logs get the tree's button. */

const HEAD_BYTES = 2 ** 16;
const LINE_WITH_JSON = /\{\s*"[^"\n]*"\s*:/;

async function headOf(uri: vscode.Uri): Promise<string> {
  if (uri.scheme !== 'file') return (await vscode.workspace.openTextDocument(uri)).getText().slice(0, HEAD_BYTES);
  const handle = await fs.open(uri.fsPath);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEAD_BYTES)).finally(() => handle.close());
  // Dropping the zero bytes turns UTF-16 into ASCII.
  return buffer.toString('latin1', 0, bytesRead).replaceAll('\0', '');
}

export async function isLogWithJson(uri: vscode.Uri): Promise<boolean> {
  return fileTypeOf(uri.path)?.holds === 'log' && LINE_WITH_JSON.test(await headOf(uri).catch(() => ''));
}

/** Checks each log that gets a text tab, and lists those with JSON in a context key for the menus. */
export function markLogsWithJson(): vscode.Disposable {
  const marked = new Set<string>();
  const consider = async (tab: vscode.Tab | undefined): Promise<void> => {
    if (!(tab?.input instanceof vscode.TabInputText)) return;
    const { uri } = tab.input;
    // List paths, since menus know a remote file by another URI, but by the same path.
    if (marked.has(uri.fsPath) || !(await isLogWithJson(uri))) return;
    marked.add(uri.fsPath).add(uri.path);
    await vscode.commands.executeCommand('setContext', 'nestedTree.logsWithJson', [...marked]);
  };
  const { tabGroups } = vscode.window;
  for (const { activeTab } of tabGroups.all) void consider(activeTab);
  return tabGroups.onDidChangeTabs(({ opened, changed }) =>
    [...opened, ...changed].forEach((tab) => void consider(tab)),
  );
}
