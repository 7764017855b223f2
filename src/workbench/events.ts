import type * as vscode from 'vscode';

/**
 * Resolves to true as soon as a condition holds, which is checked now and after each event. VS Code has no event for an
 * editor that fails to open or is refused the focus, so it resolves to false after a timeout.
 */
export function waitUntil(holds: () => boolean, event: vscode.Event<unknown>, timeoutMs: number): Promise<boolean> {
  if (holds()) return Promise.resolve(true);
  return new Promise((resolve) => {
    const end = (outcome: boolean): void => {
      clearTimeout(timer);
      subscription.dispose();
      resolve(outcome);
    };
    const timer = setTimeout(end, timeoutMs, false);
    const subscription = event(() => holds() && end(true));
  });
}
