import * as fs from 'node:fs';
import * as vscode from 'vscode';

/**
 * Decides whether a file is read-only. VS Code leaves it to a custom editor to honour the `files.readonly…` settings.
 */

function matchesAny(uri: vscode.Uri, globs: Record<string, boolean> = {}): boolean {
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  // `languages.match` reads only these two properties of a document.
  const document = { uri, languageId: '' } as vscode.TextDocument;
  return Object.keys(globs)
    .filter((glob) => globs[glob])
    .flatMap((glob) => (folder ? [glob, new vscode.RelativePattern(folder, glob)] : [glob]))
    .some((pattern) => vscode.languages.match({ pattern }, document) > 0);
}

function lacksPermission(uri: vscode.Uri): boolean {
  try {
    // 0o200 is the owner's write permission.
    return uri.scheme === 'file' && (fs.statSync(uri.fsPath).mode & 0o200) === 0;
  } catch {
    return false;
  }
}

export function whyReadOnly(uri: vscode.Uri): string | undefined {
  if (uri.scheme === 'untitled') return undefined;
  if (!vscode.workspace.fs.isWritableFileSystem(uri.scheme)) return 'This file is read-only.';
  const files = vscode.workspace.getConfiguration('files', uri);
  if (matchesAny(uri, files.get('readonlyInclude'))) {
    const isExcepted = matchesAny(uri, files.get('readonlyExclude'));
    return isExcepted ? undefined : 'This file is read-only, by the setting files.readonlyInclude.';
  }
  if (files.get('readonlyFromPermissions') && lacksPermission(uri))
    return 'This file is read-only, by its permissions.';
  return undefined;
}
