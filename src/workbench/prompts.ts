import * as vscode from 'vscode';

/** Nobody reads a prompt and dismisses it in less. VS Code says neither why a prompt has closed nor when a webview gets the keyboard. */
const GLIMPSE_MS = 200;

/**
 * Shows a prompt, and once more if it closes at once without an answer. A moment after the palette or a menu closes, VS
 * Code hands the keyboard back to a webview, and that dismisses a prompt which has opened in the meantime.
 */
export async function persistently<Answer>(show: () => Thenable<Answer | undefined>): Promise<Answer | undefined> {
  const shownAt = performance.now();
  const answer = await show();
  return answer === undefined && performance.now() - shownAt < GLIMPSE_MS ? show() : answer;
}

export function pickOne<Item extends vscode.QuickPickItem>(
  items: readonly Item[],
  options: vscode.QuickPickOptions,
): Promise<Item | undefined> {
  return persistently(() => vscode.window.showQuickPick(items, options));
}

export function pickMany<Item extends vscode.QuickPickItem>(
  items: readonly Item[],
  options: vscode.QuickPickOptions,
): Promise<Item[] | undefined> {
  return persistently(() => vscode.window.showQuickPick(items, { ...options, canPickMany: true }));
}

export function askForText(options: vscode.InputBoxOptions): Promise<string | undefined> {
  return persistently(() => vscode.window.showInputBox(options));
}
