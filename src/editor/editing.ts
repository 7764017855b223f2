import * as vscode from 'vscode';
import { type Edit, Failure, hasCode, messageOf, type Target } from '../core/host';
import { escapeMarkup, withProgress } from '../workbench/messages';
import type { HostDocument } from './document';
import { EDIT_LABELS } from './edit-labels';

export type Direction = 'undo' | 'redo';

export const NO_BACKUP_WARNING =
  'This edit is too large for a backup. Until you save the file, it will not survive a reload of the window or a crash.';

/** Text in a field of a tab, which counts as an unsaved edit although the document does not have the text yet. */
export interface OpenField {
  /** Whether the field's text has changed since the last save. */
  readonly isUnsaved: boolean;
  /** Puts the text into the document, if it is valid. */
  flush(): Promise<void>;
  /** Makes the document dirty again, after a save that has left the text out. */
  markDirtyAgain(): Promise<void>;
  /** Flushes and closes the field, before the document gets other content. Invalid text is offered for copying. */
  finish(): Promise<void>;
  abandon(): void;
}

/**
 * Makes a document's edits and saves, and keeps VS Code's undo stack and dirty mark in step with them. The subclasses
 * are `ByteEditing` and `TextEditing`. The methods that run one of VS Code's commands need a tab of the document to be
 * active.
 */
export abstract class Editing<Document extends HostDocument = HostDocument> {
  /** The id of the last active tab's view, in which an undo reveals what it has changed. */
  lastView: number | undefined;
  readonly fields = new Set<OpenField>();

  constructor(protected readonly document: Document) {}

  /**
   * Makes one edit. Returns false if the user declined to replace a key. If `targets` is a function, it is called in
   * the queue, just before the edit is made.
   */
  async edit(
    edit: Edit,
    targets: Target[] | undefined | (() => Promise<Target[]>),
    view: number,
    isHeld = false,
  ): Promise<boolean> {
    try {
      const { client } = this.document;
      await this.perform(
        EDIT_LABELS[edit.type],
        async () => {
          const found = typeof targets === 'function' ? await targets() : targets;
          return this.inTask(EDIT_LABELS[edit.type], (task) => client.change.edit(edit, found, view, task));
        },
        isHeld,
      );
      return true;
    } catch (error) {
      if (!hasCode(error, 'key-exists') || (edit.type !== 'rename' && edit.type !== 'unwrap')) throw error;
      const detail =
        'Replace deletes the member that is there. Keep Both makes a duplicate key, of which most parsers see only the last.';
      const answer = await vscode.window.showWarningMessage(
        escapeMarkup(messageOf(error)),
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

  /** Runs an edit with a progress notification. Asks for confirmation if the edit proves too large for a backup. */
  inTask<Result>(title: string, start: (task: number) => Promise<Result>): Promise<Result> {
    const declined = new AbortController();
    // An edit emits only one item: the warning that it will have no backup.
    const onItems = async (): Promise<void> => {
      const options = { modal: true, detail: NO_BACKUP_WARNING };
      if (!(await vscode.window.showWarningMessage('Make this large edit?', options, 'Go On'))) declined.abort();
    };
    return withProgress(title, ({ signal, onProgress }) =>
      this.document.client.task(start, {
        signal: AbortSignal.any([declined.signal, signal as AbortSignal]),
        onProgress,
        onItems,
      }),
    );
  }

  assertEditable(): void {
    const { readOnly } = this.document;
    if (readOnly) throw new Failure(readOnly);
  }

  /** How many undo steps this object has added. */
  abstract get steps(): number;

  /**
   * Runs `work`, which returns whether it changed the core's content, and records the change as one undo step. A held
   * edit shows only in the tree: it is no undo step and no save writes it, until `confirmHeld` or the next edit makes
   * it an ordinary edit.
   */
  abstract perform(label: string, work: () => Promise<boolean>, isHeld?: boolean): Promise<void>;

  abstract confirmHeld(): Promise<void>;

  /** Undoes the held edit, if there is one. */
  abstract dropHeld(): Promise<void>;

  /** Makes the dirty mark reflect the unsaved text in fields. Doing so may add an undo step. */
  abstract syncDirtyMark(): Promise<void>;

  abstract undoOrRedo(direction: Direction): Promise<void>;

  /** Saves the document. `overwrite` means that the user has agreed to save despite another program's changes. */
  abstract saveActive(overwrite: boolean): Promise<void>;

  abstract reopenWithEncoding(encoding: string): Promise<void>;

  async flushFields(): Promise<void> {
    for (const field of this.fields) await field.flush();
  }

  /** Waits for the work that is already in the document's queue. */
  protected whenIdle(): Promise<void> {
    return this.document.queue.run(() => Promise.resolve());
  }
}
