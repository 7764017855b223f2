import * as vscode from 'vscode';
import { losslessText } from '../document-kind';

/** How the file differs from the baseline. `unsuited` means that saving its text would not reproduce its bytes. */
export type DiskState = 'same' | 'appended' | 'changed' | 'deleted' | 'unsuited';

/**
 * Tracks the file on disk behind a `TextDocument`, to detect changes by other programs. VS Code would silently save
 * over such a change if the size is the same.
 */
export class SavedText {
  /** The file's text when it last matched the `TextDocument`. */
  private baseline: string | undefined;
  /** Another program has added to the file. */
  hasGrown = false;
  private wasDirty = false;
  /** The text last read from the file, reused while the time, size and encoding stay the same. */
  private lastRead: { stamp: string; text: string | undefined } | undefined;

  constructor(private readonly document: vscode.TextDocument) {}

  /**
   * Returns `edited` plus what another program has appended to the file. If the appended text completes a last line
   * that `edited` no longer ends with, that whole line is added.
   */
  withAppended(edited: string): string {
    const [{ baseline }, text] = [this, this.lastRead?.text];
    if (baseline === undefined || !text?.startsWith(baseline)) return edited;
    const added = text.slice(baseline.length);
    const partialLine = /^(\r?\n|$)/.test(added) ? '' : baseline.slice(baseline.lastIndexOf('\n') + 1);
    if (partialLine === '' || `\n${edited}`.endsWith(`\n${partialLine}`)) return edited + added;
    return edited.replace(/(?<=[^\n])$/, text.includes('\r') ? '\r\n' : '\n') + partialLine + added;
  }

  /** Called after a save, so that the next `check` takes the file as the baseline. */
  resetBaseline(): void {
    this.baseline = undefined;
    this.lastRead = undefined;
    this.wasDirty = false;
  }

  async check(): Promise<DiskState> {
    const { uri, encoding, isUntitled } = this.document;
    if (isUntitled) return 'same';
    let text: string | undefined;
    try {
      const { mtime, size } = await vscode.workspace.fs.stat(uri);
      const stamp = [mtime, size, encoding].join();
      text =
        this.lastRead?.stamp === stamp
          ? this.lastRead.text
          : await losslessText(await vscode.workspace.fs.readFile(uri), encoding);
      const earlier = this.lastRead?.text;
      this.wasDirty ||= this.document.isDirty;
      this.hasGrown ||=
        !this.wasDirty && earlier !== undefined && text !== earlier && text?.startsWith(earlier) === true;
      this.lastRead = { stamp, text };
    } catch {
      return 'deleted';
    }
    if (text === undefined) return 'unsuited';
    if (this.baseline === undefined || text === this.document.getText()) this.baseline = text;
    if (text === this.baseline) return 'same';
    const isAppended = text.startsWith(this.baseline);
    this.hasGrown ||= isAppended;
    return isAppended ? 'appended' : 'changed';
  }
}
