import * as vscode from 'vscode';
import { rangesOf } from '../workbench/ranges';
import { isSameUri } from '../workbench/files';
import type { TreeTab } from './tab';
import { coalesce } from '../workbench/watch';

/** Only rate-limits work: a burst of moves is followed once. */
const FOLLOW_DELAY_MS = 30;

/** Makes a tree's selection and the cursor of the text editors beside it follow each other. */
export function linkCursor(tab: TreeTab): vscode.Disposable {
  const { document, client, panel } = tab;
  const editors = (): vscode.TextEditor[] =>
    vscode.window.visibleTextEditors.filter((editor) => isSameUri(editor.document.uri, document.uri));
  // The selection that `moveCursor` last set, whose change event must not move the tree again.
  let placed: vscode.Selection | undefined;
  let version = editors().at(0)?.document.version;

  const moveCursor = async (): Promise<void> => {
    const selection = editors().length > 0 ? await document.queue.run(() => client.view.selection(tab.id)) : undefined;
    if (!selection || !document.matchesText) return;
    const { name } = rangesOf(await client.features.outline.spanOf(selection.focus));
    placed = new vscode.Selection(name.end, name.start);
    for (const editor of editors()) {
      editor.selection = placed;
      editor.revealRange(name, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  };
  const moveSelection = async (): Promise<void> => {
    const editor = editors().find((each) => each === vscode.window.activeTextEditor);
    if (!editor || !document.matchesText) return;
    const { line, character } = editor.selection.active;
    const address = await client.features.outline.addressAt({ line, character });
    if (address) await tab.reveal(address, /* isJump */ false);
  };
  // Either move fails if the text changes or the tab closes meanwhile. The next move corrects that.
  const [toText, toTree] = [moveCursor, moveSelection].map((move) =>
    coalesce(() => move().catch(() => undefined), FOLLOW_DELAY_MS),
  );

  return vscode.Disposable.from(
    tab.onDidChangeSelection(toText),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor, selections: [selection] }) => {
      if (!editors().includes(textEditor)) return;
      // Typing moves the cursor too, and must not scroll the tree.
      const isTyping = version !== undefined && version !== textEditor.document.version;
      const isOurs = placed?.isEqual(selection);
      version = textEditor.document.version;
      if (!isOurs) placed = undefined;
      if (!isTyping && !isOurs && panel.visible) toTree();
    }),
    document.onDidChange(() => (version = editors().at(0)?.document.version)),
  );
}
