import * as path from 'node:path';
import * as vscode from 'vscode';
import { FILE_TYPES, type ReadOptions, type DocumentInput } from '../core/host';

/** Compares and names URIs, finds their text buffers, and turns both into inputs that the core can open. */

export function nameOf(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}

export function isSameUri(a: vscode.Uri, b: vscode.Uri): boolean {
  return a.toString() === b.toString();
}

export function exists(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}

/** A file's URI after renames of the file or of a folder that contains it. Undefined if no rename affects the file. */
export function renamedUri(uri: vscode.Uri, renames: vscode.FileRenameEvent['files']): vscode.Uri | undefined {
  for (const { oldUri, newUri } of renames) {
    const isInside = uri.path === oldUri.path || uri.path.startsWith(`${oldUri.path}/`);
    if (isInside && uri.scheme === oldUri.scheme && uri.authority === oldUri.authority)
      return newUri.with({ path: newUri.path + uri.path.slice(oldUri.path.length) });
  }
  return undefined;
}

/** Release 1.0 gave the tree of untitled text a URI of its own, which restored tabs still have. */
const LEGACY_UNTITLED_SCHEME = 'nested-tree-untitled';

export function textUriOf(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === LEGACY_UNTITLED_SCHEME ? uri.with({ scheme: 'untitled' }) : uri;
}

export function isUntitled(uri: vscode.Uri): boolean {
  return textUriOf(uri).scheme === 'untitled';
}

export function findTextDocument(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((text) => isSameUri(text.uri, uri));
}

/** The text buffer of a URI, if the buffer is dirty or untitled. */
export function unsavedBuffer(uri: vscode.Uri): vscode.TextDocument | undefined {
  const text = findTextDocument(textUriOf(uri));
  return text?.isDirty || text?.isUntitled ? text : undefined;
}

/**
 * A buffer's text as an input. The buffer's language is added to the name as an ending, by which the core picks the
 * dialect.
 */
export function bufferInput(text: vscode.TextDocument): DocumentInput & { content: Uint8Array } {
  const type = FILE_TYPES.find(({ languageId }) => languageId === text.languageId && languageId !== 'json');
  return { name: text.uri.path + (type ? `.${type.ending}` : ''), content: new TextEncoder().encode(text.getText()) };
}

/** A saved file as an input. Only a file on disk can be read in parts, so other file systems are read whole. */
export async function storedInput(uri: vscode.Uri): Promise<DocumentInput> {
  if (uri.scheme === 'file') return { name: uri.fsPath };
  const hasFileSystem = vscode.workspace.fs.isWritableFileSystem(uri.scheme) !== undefined;
  if (!hasFileSystem) return bufferInput(await vscode.workspace.openTextDocument(textUriOf(uri)));
  return { name: uri.path, content: new Uint8Array(await vscode.workspace.fs.readFile(uri)) };
}

export function readOptionsFor(uri: vscode.Uri, encoding?: string): ReadOptions {
  const fallbackEncoding = vscode.workspace
    .getConfiguration('files', { uri, languageId: 'json' })
    .get<string>('encoding');
  return { encoding, fallbackEncoding };
}
