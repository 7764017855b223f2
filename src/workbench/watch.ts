import * as fs from 'node:fs';
import * as vscode from 'vscode';
import { isSameUri } from './files';

/** Watches files and text buffers for changes, and rate-limits the work that changes cause. */

/** How often a file on disk is polled. VS Code has no change event for the files that its own watcher misses. */
const POLL_MS = 500;

/**
 * Calls back when a file may have changed. Polling with `stat` follows symbolic links, and works on network drives and
 * in folders that VS Code's own watcher excludes.
 */
export function watchFile(uri: vscode.Uri, onChange: () => void): vscode.Disposable {
  if (uri.scheme === 'file') {
    const listener = (): void => onChange();
    fs.watchFile(uri.fsPath, { interval: POLL_MS, persistent: false }, listener);
    return new vscode.Disposable(() => fs.unwatchFile(uri.fsPath, listener));
  }
  if (vscode.workspace.fs.isWritableFileSystem(uri.scheme) === undefined) return vscode.Disposable.from();
  const watcher = vscode.workspace.createFileSystemWatcher(
    new vscode.RelativePattern(vscode.Uri.joinPath(uri, '..'), '*'),
  );
  for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete])
    event((changed) => isSameUri(changed, uri) && onChange());
  return watcher;
}

/** Calls back when the text buffer of a URI changes, is saved or closes. */
export function watchBuffer(uri: vscode.Uri, onChange: () => void): vscode.Disposable {
  const notify = (text: vscode.TextDocument): void => {
    if (isSameUri(text.uri, uri)) onChange();
  };
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument(({ document }) => notify(document)),
    vscode.workspace.onDidSaveTextDocument(notify),
    vscode.workspace.onDidOpenTextDocument(notify),
    vscode.workspace.onDidCloseTextDocument(notify),
  );
}

/**
 * Returns a function that schedules `work` after `delayMs`. Calls during the delay share one run, calls during a run
 * cause one more, and runs never overlap. The timer only rate-limits work.
 */
export function coalesce(work: () => Promise<void>, delayMs: number): () => void {
  let state: 'idle' | 'waiting' | 'running' | 'again' = 'idle';
  const request = (): void => {
    if (state === 'running') state = 'again';
    if (state !== 'idle') return;
    state = 'waiting';
    setTimeout(() => {
      state = 'running';
      void work().finally(() => {
        const again = state === 'again';
        state = 'idle';
        if (again) request();
      });
    }, delayMs);
  };
  return request;
}
