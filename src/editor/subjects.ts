import * as path from 'node:path';
import * as vscode from 'vscode';
import type { ReadOptions } from '../core/document/base';
import type { Subject } from '../core/document/subject';

/** Turns URIs and text buffers into what the core opens. */

export function nameOf(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}

export function isSameUri(a: vscode.Uri, b: vscode.Uri): boolean {
  return a.toString() === b.toString();
}

const FOLLOWER_SCHEME = 'nested-tree-untitled';

/** A custom editor on an untitled URI would take the text editor's place, so its tree gets a URI of its own. */
export function treeUriOf(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === 'untitled' ? uri.with({ scheme: FOLLOWER_SCHEME }) : uri;
}

export function textUriOf(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === FOLLOWER_SCHEME ? uri.with({ scheme: 'untitled' }) : uri;
}

export function isUntitled(uri: vscode.Uri): boolean {
  return textUriOf(uri).scheme === 'untitled';
}

/** The text buffer of a URI, if it holds what the file does not. */
export function unsavedBuffer(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(
    (text) => isSameUri(text.uri, textUriOf(uri)) && (text.isDirty || text.isUntitled),
  );
}

/** The language that the user chose for the buffer counts as the ending of its name. */
export function bufferSubject(text: vscode.TextDocument): Subject {
  const ending = ['jsonc', 'jsonl'].includes(text.languageId) ? `.${text.languageId}` : '';
  return { name: text.uri.path + ending, content: new TextEncoder().encode(text.getText()) };
}

/** Only a file on disk can be read in parts. Other file systems give their files whole. */
export async function storedSubject(uri: vscode.Uri): Promise<Subject> {
  if (uri.scheme === 'file') return { name: uri.fsPath };
  const hasFileSystem = vscode.workspace.fs.isWritableFileSystem(uri.scheme) !== undefined;
  if (!hasFileSystem) return bufferSubject(await vscode.workspace.openTextDocument(textUriOf(uri)));
  return { name: uri.path, content: new Uint8Array(await vscode.workspace.fs.readFile(uri)) };
}

export function readOptionsFor(uri: vscode.Uri, encoding?: string): ReadOptions {
  const fallbackEncoding = vscode.workspace
    .getConfiguration('files', { uri, languageId: 'json' })
    .get<string>('encoding');
  return { encoding, fallbackEncoding };
}
