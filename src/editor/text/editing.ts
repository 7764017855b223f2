import * as vscode from 'vscode';
import { Failure, type TextChange } from '../../core/host';
import { showFailure } from '../../workbench/messages';
import { type Direction, Editing } from '../editing';
import { nameOf } from '../../workbench/files';
import { activeTab, byteViewType, tabsOf, VIEW_TYPES } from '../../workbench/tabs';
import type { TextTreeDocument } from './document';

const MAX_TRIES = 5;

/**
 * Edits and saving for a view of text. The core computes each edit, which is then applied to the `TextDocument`. Undo,
 * the dirty mark and saving are VS Code's own.
 */
export class TextEditing extends Editing<TextTreeDocument> {
  steps = 0;

  constructor(document: TextTreeDocument) {
    super(document);
    const subscriptions = vscode.Disposable.from(
      vscode.workspace.onWillSaveTextDocument((event) => {
        if (event.document === document.text && this.hasUnsavedField) event.waitUntil(this.flushFields());
      }),
      vscode.workspace.onDidChangeTextDocument((event) => {
        if (event.document !== document.text) return;
        if (event.reason !== undefined && this.isActive) document.revealIn = this.lastView;
        if (document.text.isDirty) return;
        for (const field of this.fields) if (field.isUnsaved) field.markDirtyAgain().catch(showFailure);
      }),
    );
    document.onDidDispose(() => void subscriptions.dispose());
  }

  perform(_: string, work: () => Promise<boolean>, isHeld = false): Promise<void> {
    return this.document.queue.run(async () => {
      await this.assertAcceptsEdits();
      await this.applyHeld();
      // If the text changes while the core computes an edit, the edit is computed again on the newer text.
      for (let tries = 0; tries < MAX_TRIES; tries++) if (await this.tryToPerform(work, isHeld)) return;
      throw new Failure('The text keeps changing, so this edit was not made. Try again.');
    });
  }

  confirmHeld(): Promise<void> {
    return this.document.queue.run(() => this.applyHeld());
  }

  dropHeld(): Promise<void> {
    const { document } = this;
    return document.queue.run(async () => {
      if (!document.heldChanges) return;
      document.revealIn = this.lastView;
      document.coreChanged(/* textHasSameEdit */ false);
      await document.catchUp();
    });
  }

  /** Only an edit makes text dirty, so this replaces the first non-blank character with itself. */
  syncDirtyMark(): Promise<void> {
    const { document } = this;
    return document.queue.run(async () => {
      if (document.text.isDirty || !this.hasUnsavedField) return;
      await this.assertAcceptsEdits();
      const [{ index, 0: character }] = document.text.getText().matchAll(/\S/gu);
      await this.apply([{ start: index, length: character.length, text: character }]);
    });
  }

  undoOrRedo(direction: Direction): Promise<void> {
    return this.document.queue.run(async () => {
      await this.applyHeld();
      await vscode.commands.executeCommand(direction);
      await this.document.catchUp();
    });
  }

  async saveActive(overwrite: boolean): Promise<void> {
    const { document } = this;
    await this.flushFields();
    await this.whenIdle();
    const conflict = await document.check();
    document.notifyChanged();
    if (conflict === undefined || conflict === 'deleted') {
      // Skip clean text, which may be older than the file: this command would write it all the same.
      if (document.text.isDirty || conflict) await vscode.commands.executeCommand('workbench.action.files.save');
    } else if (overwrite) {
      await document.queue.run(() => this.overwrite());
    } else {
      throw new Failure(`${nameOf(document.uri)} has changed on disk, so it was not saved over.`);
    }
  }

  /** Requests a switch to a byte document, since only a byte document can decode the file's bytes again. */
  async reopenWithEncoding(encoding: string): Promise<void> {
    const { document } = this;
    if (document.text.isDirty || document.text.isUntitled)
      throw new Failure('Save or revert the unsaved changes first.');
    document.wantedSwitch = { viewType: byteViewType(document.uri), isUrgent: true, encoding };
    document.notifyChanged();
  }

  private get isActive(): boolean {
    return tabsOf(this.document.uri, VIEW_TYPES.text).some((tab) => tab === activeTab());
  }

  private get hasUnsavedField(): boolean {
    return [...this.fields].some((field) => field.isUnsaved);
  }

  private get textLength(): number {
    const { text } = this.document;
    return text.offsetAt(new vscode.Position(text.lineCount, 0));
  }

  /** Returns false if the text changed meanwhile, so that the edit must be tried again. */
  private async tryToPerform(work: () => Promise<boolean>, isHeld: boolean): Promise<boolean> {
    const { document } = this;
    const { text, client } = document;
    await document.catchUp();
    if (!document.matchesText) return false;
    const { version } = text;
    if (!(await work())) return true;
    document.coreChanged(/* textHasSameEdit */ false);
    try {
      const changes = await client.change.lastEditAsText();
      if (text.version !== version) return false;
      if (!isHeld) return await this.applyFromCore(changes);
      document.heldChanges = changes;
      document.coreChanged(/* textHasSameEdit */ true);
      return true;
    } finally {
      await document.catchUp();
    }
  }

  private async applyHeld(): Promise<void> {
    const { document } = this;
    const changes = document.isCaughtUp ? document.heldChanges : undefined;
    if (!changes) return;
    document.heldChanges = undefined;
    document.coreChanged(/* textHasSameEdit */ false);
    await this.applyFromCore(changes).finally(() => document.catchUp());
  }

  /** Applies to the text the changes that the core already has. Returns false if VS Code refuses them. */
  private async applyFromCore(changes: TextChange[]): Promise<boolean> {
    const { document, textLength: length } = this;
    const { version } = document.text;
    if (!(await this.apply(changes))) return false;
    // Compare the lengths, since VS Code gives new lines the file's line end, which can make the text
    // differ from the core's.
    const expected = changes.reduce((total, change) => total + change.text.length - change.length, length);
    document.coreChanged(document.text.version === version + 1 && this.textLength === expected);
    return true;
  }

  /** Throws if the document is read-only, or must become a byte document before it accepts more edits. */
  private async assertAcceptsEdits(): Promise<void> {
    const { document } = this;
    this.assertEditable();
    if (!document.text.isDirty) await document.check();
    if (!document.wantedSwitch?.isUrgent) return;
    document.notifyChanged();
    throw new Failure('The file has changed on disk, and is being read again.');
  }

  private async apply(changes: TextChange[]): Promise<boolean> {
    const { text, uri } = this.document;
    const edit = new vscode.WorkspaceEdit();
    for (const { start, length, text: inserted } of changes) {
      edit.replace(uri, new vscode.Range(text.positionAt(start), text.positionAt(start + length)), inserted);
    }
    const { version } = text;
    const isApplied = await vscode.workspace.applyEdit(edit);
    if (isApplied && text.version !== version) this.steps++;
    return isApplied;
  }

  /**
   * Saves over a newer file. VS Code's Save would ask the user again, so this writes the file itself and then reverts,
   * which loses nothing since the disk has the same text.
   */
  private async overwrite(): Promise<void> {
    const { text, uri, saved } = this.document;
    const { version, encoding } = text;
    await vscode.workspace.fs.writeFile(
      uri,
      await vscode.workspace.encode(saved.withAppended(text.getText()), { encoding }),
    );
    if (text.version === version && this.isActive)
      await vscode.commands.executeCommand('workbench.action.files.revert');
    this.document.sync();
  }
}
