import * as path from 'node:path';
import * as vscode from 'vscode';
import type { ReadOptions, DocumentInput } from '../core/host';

/** Turns URIs and text buffers into what the core opens. */

export function nameOf(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}

export function isSameUri(a: vscode.Uri, b: vscode.Uri): boolean {
  return a.toString() === b.toString();
}

/** Release 1.0 gave the tree of untitled text a URI of its own, which restored tabs still have. */
const FOLLOWER_SCHEME = 'nested-tree-untitled';

export function textUriOf(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === FOLLOWER_SCHEME ? uri.with({ scheme: 'untitled' }) : uri;
}

export function isUntitled(uri: vscode.Uri): boolean {
  return textUriOf(uri).scheme === 'untitled';
}

export function openText(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((text) => isSameUri(text.uri, uri));
}

/** The text buffer of a URI, if it holds what the file does not. */
export function unsavedBuffer(uri: vscode.Uri): vscode.TextDocument | undefined {
  const text = openText(textUriOf(uri));
  return text?.isDirty || text?.isUntitled ? text : undefined;
}

/** The language that the user chose for the buffer counts as the ending of its name. */
export function bufferInput(text: vscode.TextDocument): Required<DocumentInput> {
  const ending = ['jsonc', 'jsonl', 'json5'].includes(text.languageId) ? `.${text.languageId}` : '';
  return { name: text.uri.path + ending, content: new TextEncoder().encode(text.getText()) };
}

/** Only a file on disk can be read in parts. Other file systems give their files whole. */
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
