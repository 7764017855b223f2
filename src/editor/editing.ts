import * as vscode from 'vscode';
import type { Target } from '../core/document/model';
import type { Edit } from '../core/edit/edit';
import { Failure, hasCode } from '../core/failure';
import type { StepId } from '../core/service/changing';
import { messageOf } from '../core/wording';
import { inert, showFailure, signalOf, withProgress } from '../messages';
import { DirtyMark } from './dirty-mark';
import type { TreeDocument } from './document';
import { isSameUri, storedSubject } from './subjects';

export type ChangeEvent =
  vscode.CustomDocumentEditEvent<TreeDocument> | vscode.CustomDocumentContentChangeEvent<TreeDocument>;

const LABELS: Record<Edit['type'], string> = {
  setValue: 'Edit Value',
  rename: 'Rename',
  delete: 'Delete',
  duplicate: 'Duplicate',
  shift: 'Move',
  move: 'Move',
  sort: 'Sort',
  insert: 'Insert',
  changeType: 'Change Type',
  keepOnly: 'Keep Only Selected',
  wrap: 'Wrap',
  unwrap: 'Unwrap',
  patch: 'Apply JSON Patch',
  add: 'Add',
  setNamespace: 'Set Namespace',
  setPayload: 'Replace Payload',
  setByteOrder: 'Convert Byte Order',
};

/** A document's edits and saves, as VS Code's undo stack and dirty mark need to see them. */
export class Editing {
  /** The user has chosen to save over a file that changed on disk. It holds for one save. */
  mayOverwrite = false;
  /** The view in which an undo shows its place. */
  lastView: number | undefined;
  private readonly mark: DirtyMark;
  /** Edits, undos and saves take turns, since VS Code starts each without waiting for the one before. */
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  constructor(
    private readonly document: TreeDocument,
    private readonly announce: (event: ChangeEvent) => void,
    isRestored: boolean,
  ) {
    this.mark = new DirtyMark(isRestored);
  }

  /** False if the user declined to replace a key. */
  async edit(edit: Edit, targets: Target[] | undefined, view: number): Promise<boolean> {
    try {
      await this.perform(LABELS[edit.type], () => this.document.client.change.edit(edit, targets, view));
      return true;
    } catch (error) {
      if (!hasCode(error, 'key-exists') || (edit.type !== 'rename' && edit.type !== 'unwrap')) throw error;
      const detail =
        'Replace deletes the member that is there. Keep Both makes a duplicate key, of which most parsers see only the last.';
      const answer = await vscode.window.showWarningMessage(
        inert(messageOf(error)),
        { modal: true, detail },
        'Replace',
        'Keep Both',
      );
      return (
        answer !== undefined &&
        this.edit({ ...edit, onClash: answer === 'Replace' ? 'replace' : 'keep-both' }, targets, view)
      );
    }
  }

  /** Runs work that may make one undo step. */
  perform(label: string, work: () => Promise<StepId>): Promise<void> {
    const { document } = this;
    return this.inTurn(async () => {
      this.assertEditable();
      const step = await work();
      if (step === undefined) return;
      this.mark.move(1);
      this.announce({ document, label, undo: () => this.travel(step, 'undo'), redo: () => this.travel(step, 'redo') });
    });
  }

  assertEditable(): void {
    const { readOnly } = this.document;
    if (readOnly) throw new Failure(readOnly);
  }

  save(token: vscode.CancellationToken, destination?: vscode.Uri): Promise<void> {
    const { client, uri } = this.document;
    const isOwn = !destination || isSameUri(destination, uri);
    return this.inTurn(async () => {
      const overwrite = this.mayOverwrite || destination !== undefined;
      this.mayOverwrite = false;
      const target = destination ?? uri;
      // A text buffer that the tree only shows is not the tree's to save.
      const needsWriting = !isOwn || client.status.isDirty || client.status.conflict === 'deleted';
      if (needsWriting && target.scheme === 'file') {
        await withProgress(`Saving ${this.document.state.name}`, ({ signal, onProgress }) => {
          const either = AbortSignal.any([signalOf(token), signal as AbortSignal]);
          return client.task((task) => client.change.save(task, isOwn ? undefined : target.fsPath, overwrite), {
            signal: either,
            onProgress,
          });
        });
      } else if (needsWriting) {
        await this.saveWhole(target, isOwn, overwrite);
      }
      if (isOwn && !token.isCancellationRequested) this.mark.saved();
    });
  }

  revert(): Promise<void> {
    return this.inTurn(async () => {
      await this.document.revert();
      this.mark.reverted();
    });
  }

  private async saveWhole(target: vscode.Uri, isOwn: boolean, overwrite: boolean): Promise<void> {
    const { change } = this.document.client;
    const stored = isOwn && !overwrite ? await storedSubject(target).catch(() => undefined) : undefined;
    if (stored && (await change.checkFile(stored.content))) {
      throw new Failure('The file has changed since it was read, so it was not saved over.', 'file-changed');
    }
    const content = await change.storedBytes();
    await vscode.workspace.fs.writeFile(target, content);
    if (isOwn) await change.markSaved(content);
  }

  private travel(step: number, direction: 'undo' | 'redo'): Promise<void> {
    this.mark.move(direction === 'undo' ? -1 : 1);
    return this.inTurn(() => this.document.client.change.travel(step, direction, this.lastView)).catch(showFailure);
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    this.waiting++;
    const turn = this.queue.then(work);
    // The pause lets VS Code hear that a save has ended before it hears of anything later.
    this.queue = turn
      .catch((error: unknown) => hasCode(error, 'file-changed') && this.document.sync())
      .then(() => new Promise((resolve) => setTimeout(resolve)))
      .then(() => {
        if (--this.waiting > 0 || !this.mark.looksClean || !this.document.client.status.isDirty) return;
        this.mark.force();
        this.announce({ document: this.document });
      });
    return turn;
  }
}
