import * as vscode from 'vscode';

/** Quick picks and input boxes that survive a webview taking the keyboard back just as they open. */

/**
 * A prompt that closes sooner was not dismissed by the user. VS Code does not say why a prompt has closed, and has no
 * event for a webview getting the keyboard.
 */
const MIN_DISMISS_MS = 200;

/**
 * Shows a prompt, and once more if it closes at once without an answer. A moment after the palette or a menu closes, VS
 * Code hands the keyboard back to a webview, and that dismisses a prompt which has opened in the meantime.
 */
export async function showWithRetry<Answer>(show: () => Thenable<Answer | undefined>): Promise<Answer | undefined> {
  const shownAt = performance.now();
  const answer = await show();
  return answer === undefined && performance.now() - shownAt < MIN_DISMISS_MS ? show() : answer;
}

export function pickOne<Item extends vscode.QuickPickItem>(
  items: readonly Item[],
  options: vscode.QuickPickOptions,
): Promise<Item | undefined> {
  return showWithRetry(() => vscode.window.showQuickPick(items, options));
}

export function pickMany<Item extends vscode.QuickPickItem>(
  items: readonly Item[],
  options: vscode.QuickPickOptions,
): Promise<Item[] | undefined> {
  return showWithRetry(() => vscode.window.showQuickPick(items, { ...options, canPickMany: true }));
}

export function askForText(options: vscode.InputBoxOptions): Promise<string | undefined> {
  return showWithRetry(() => vscode.window.showInputBox(options));
}
