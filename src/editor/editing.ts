import * as vscode from 'vscode';
import { type Edit, Failure, hasCode, messageOf, type Target } from '../core/host';
import { inert, withProgress } from '../workbench/messages';
import type { TreeDocument } from './document';
import { EDIT_LABELS } from './edit-labels';

export type Direction = 'undo' | 'redo';

export const VOLATILE =
  'This edit is too large for a backup. Until you save the file, it will not survive a reload of the window or a crash.';

/** Text in a field of a tab, which is an unsaved edit although the document does not have it yet. */
export interface OpenField {
  /** Whether it has changed since the last save. */
  readonly isUnsaved: boolean;
  /** Puts the text into the document, if it is valid. */
  flush(): Promise<void>;
  /** Makes the document dirty again, after a save that has left the text out. */
  remind(): Promise<void>;
  abandon(): void;
}

/**
 * A document's edits and saves, as VS Code's undo stack and dirty mark need to see them. The methods that run one of
 * VS Code's commands need a tab of the document to be the active one.
 */
export abstract class Editing<Document extends TreeDocument = TreeDocument> {
  /** The view in which an undo shows its place. */
  lastView: number | undefined;
  readonly fields = new Set<OpenField>();

  constructor(protected readonly document: Document) {}

  /** False if the user declined to replace a key. The targets may be found just before the edit is made. */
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

  /** Runs an edit with progress. One that proves too large for a backup asks before it goes on. */
  inTask<Result>(title: string, start: (task: number) => Promise<Result>): Promise<Result> {
    const declined = new AbortController();
    const onItems = async (): Promise<void> => {
      const options = { modal: true, detail: VOLATILE };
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

  /** How many undo steps have been made through this. */
  abstract get steps(): number;

  /**
   * Runs work that says whether it has changed the core's content, and makes one undo step of that. A held edit shows in the
   * tree only: it is no undo step and no save writes it, until `confirmHeld` or the next edit makes it an ordinary one.
   */
  abstract perform(label: string, work: () => Promise<boolean>, isHeld?: boolean): Promise<void>;

  abstract confirmHeld(): Promise<void>;

  /** Takes back the held edit, if there is one. */
  abstract dropHeld(): Promise<void>;

  /** Makes the dirty mark agree with the fields. That may take an undo step. */
  abstract markFields(): Promise<void>;

  abstract travel(direction: Direction): Promise<void>;

  /** `overwrite` is the user's answer to a conflict. */
  abstract saveActive(overwrite: boolean): Promise<void>;

  abstract reopenWithEncoding(encoding: string): Promise<void>;

  async flushFields(): Promise<void> {
    for (const field of this.fields) await field.flush();
  }

  /** Waits for the edits that were asked for before. */
  protected settled(): Promise<void> {
    return this.document.queue.run(() => Promise.resolve());
  }
}
