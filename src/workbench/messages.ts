import * as vscode from 'vscode';
import { hasCode, messageOf, type TaskOptions } from '../core/host';

/** Notifications, prompts and quick picks make links of `[a](b)` and icons of `$(a)`. A user's text must stay text. */
export function inert(text: string): string {
  return text.replace(/\]\(|\$\(/g, (opening) => `${opening[0]}\u200b(`);
}

export function showFailure(error: unknown): void {
  if (!hasCode(error, 'cancelled')) void vscode.window.showErrorMessage(inert(messageOf(error)));
}

export function tell(message: string): void {
  void vscode.window.showInformationMessage(inert(message));
}

/** For what needs no answer and no place in the list of notifications. */
export function mention(message: string): void {
  vscode.window.setStatusBarMessage(inert(message), 4000);
}

export async function copyText(text: string, what: string): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  mention(`Copied ${what}`);
}

const QUIET_MS = 400;

/** Shows progress with a Cancel button, once the work has proved slow enough to need it. */
export async function withProgress<Result>(
  title: string,
  work: (options: TaskOptions) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  let report: ((fraction: number) => void) | undefined;
  const running = work({ signal: controller.signal, onProgress: (fraction) => report?.(fraction) });
  const timer = setTimeout(() => {
    const options = { location: vscode.ProgressLocation.Notification, title: inert(title), cancellable: true };
    void vscode.window.withProgress(options, (progress, token) => {
      token.onCancellationRequested(() => controller.abort());
      let shown = 0;
      report = (fraction) => {
        progress.report({ increment: Math.max(0, fraction - shown) * 100 });
        shown = Math.max(shown, fraction);
      };
      return running.catch(() => undefined);
    });
  }, QUIET_MS);
  return running.finally(() => clearTimeout(timer));
}

export function signalOf(token: vscode.CancellationToken): AbortSignal {
  const controller = new AbortController();
  if (token.isCancellationRequested) controller.abort();
  token.onCancellationRequested(() => controller.abort());
  return controller.signal;
}
