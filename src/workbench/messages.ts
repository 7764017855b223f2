import * as vscode from 'vscode';
import { hasCode, messageOf, type TaskOptions } from '../core/host';

/** Notifications, status bar messages and progress for the user. */

/**
 * Keeps a file's text from being read as markup. Notifications, prompts and quick picks turn `[a](b)` into a link and
 * `$(a)` into an icon.
 */
export function escapeMarkup(text: string): string {
  return text.replace(/\]\(|\$\(/g, (opening) => `${opening[0]}\u200b(`);
}

export function showFailure(error: unknown): void {
  if (!hasCode(error, 'cancelled')) void vscode.window.showErrorMessage(escapeMarkup(messageOf(error)));
}

export function showInfo(message: string): void {
  void vscode.window.showInformationMessage(escapeMarkup(message));
}

/** Shows a message in the status bar for four seconds. The time is for display only: nothing waits for it. */
export function showStatus(message: string): void {
  vscode.window.setStatusBarMessage(escapeMarkup(message), 4000);
}

export async function copyText(text: string, what: string): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  showStatus(`Copied ${what}`);
}

/** Only rate-limits notifications: work that ends sooner shows no progress. */
const PROGRESS_DELAY_MS = 400;

/** Shows progress with a Cancel button, once the work has proved slow enough to need it. */
export async function withProgress<Result>(
  title: string,
  work: (options: TaskOptions) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  let report: ((fraction: number) => void) | undefined;
  const running = work({ signal: controller.signal, onProgress: (fraction) => report?.(fraction) });
  const timer = setTimeout(() => {
    const options = { location: vscode.ProgressLocation.Notification, title: escapeMarkup(title), cancellable: true };
    void vscode.window.withProgress(options, (progress, token) => {
      token.onCancellationRequested(() => controller.abort());
      let shown = 0;
      report = (fraction) => {
        progress.report({ increment: Math.max(0, fraction - shown) * 100 });
        shown = Math.max(shown, fraction);
      };
      return running.catch(() => undefined);
    });
  }, PROGRESS_DELAY_MS);
  return running.finally(() => clearTimeout(timer));
}

export function signalOf(token: vscode.CancellationToken): AbortSignal {
  const controller = new AbortController();
  if (token.isCancellationRequested) controller.abort();
  token.onCancellationRequested(() => controller.abort());
  return controller.signal;
}
