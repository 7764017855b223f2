import * as vscode from 'vscode';
import { losslessText } from '../text-fitness';

/** `unsuited` is a file that a save of its text would not give back byte for byte. */
export type Finding = 'same' | 'appended' | 'changed' | 'deleted' | 'unsuited';

/** The file behind a text. VS Code would save over another program's change without a word if the size is the same. */
export class SavedText {
  /** What the file held when the text last agreed with it. */
  private agreed: string | undefined;
  /** Another program has added to the file. */
  hasGrown = false;
  private wasDirty = false;
  private read: { stamp: string; text: string | undefined } | undefined;

  constructor(private readonly document: vscode.TextDocument) {}

  /** Some text and what another program has added to the file. A line that it has finished since comes whole. */
  withAppended(edited: string): string {
    const [{ agreed }, text] = [this, this.read?.text];
    if (agreed === undefined || !text?.startsWith(agreed)) return edited;
    const added = text.slice(agreed.length);
    const begun = /^(\r?\n|$)/.test(added) ? '' : agreed.slice(agreed.lastIndexOf('\n') + 1);
    if (begun === '' || `\n${edited}`.endsWith(`\n${begun}`)) return edited + added;
    return edited.replace(/(?<=[^\n])$/, text.includes('\r') ? '\r\n' : '\n') + begun + added;
  }

  /** The text has just been saved, so the file is what counts from now on. */
  forget(): void {
    this.agreed = undefined;
    this.read = undefined;
    this.wasDirty = false;
  }

  async look(): Promise<Finding> {
    const { uri, encoding, isUntitled } = this.document;
    if (isUntitled) return 'same';
    let text: string | undefined;
    try {
      const { mtime, size } = await vscode.workspace.fs.stat(uri);
      const stamp = [mtime, size, encoding].join();
      text =
        this.read?.stamp === stamp
          ? this.read.text
          : await losslessText(await vscode.workspace.fs.readFile(uri), encoding);
      const earlier = this.read?.text;
      this.wasDirty ||= this.document.isDirty;
      this.hasGrown ||=
        !this.wasDirty && earlier !== undefined && text !== earlier && text?.startsWith(earlier) === true;
      this.read = { stamp, text };
    } catch {
      return 'deleted';
    }
    if (text === undefined) return 'unsuited';
    if (this.agreed === undefined || text === this.document.getText()) this.agreed = text;
    if (text === this.agreed) return 'same';
    const isAppended = text.startsWith(this.agreed);
    this.hasGrown ||= isAppended;
    return isAppended ? 'appended' : 'changed';
  }
}
