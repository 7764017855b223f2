import * as fs from 'node:fs';
import { runInSlices } from '../basics/time-slices';
import type { ReadOptions } from '../bytes/read-options';
import type { DocumentInput } from '../bytes/document-input';
import type { AddressSplice } from '../bytes/piece-tree';
import type { SpoolNotice } from '../bytes/unpacking/spool';
import { problemOfNotice } from '../document/loading';
import { updateDerived } from '../document/update-derived';
import { type EditNote, UNKNOWN_EDIT } from '../document/edit-note';
import { TextNodeMapping } from '../document/text-node-mapping';
import { readBackup } from '../document/storage/backup';
import { openWithoutBackup, openToFirstRows } from '../document/storage/opening';
import type { Conflict, SaveConsent } from '../document/storage/storage';
import type { Tree } from '../tree/format';
import { NO_NODE } from '../tree/kind';
import { lineAt } from '../tree/positions';
import type { Session } from './session';

export interface MirrorOptions {
  /** The user is typing, so text with more errors than the tree has is not shown. */
  isTyping?: boolean;
  /** The view that is to show what has changed. */
  view?: number;
}

/** The calls behind `client.file`: open, follow, revert, save and back up. They share one queue with edits. */
export class FileService {
  constructor(private readonly session: Session) {}

  private get model(): Session['model'] {
    return this.session.model;
  }

  /** Opens the file, or reloads it and drops unsaved edits. Resolves once the first rows can be read. */
  open(input: DocumentInput, options: ReadOptions, backupFile?: string): Promise<void> {
    return this.session.enqueue(async () => {
      const backup = backupFile === undefined ? undefined : readBackup(fs.readFileSync(backupFile));
      await this.session.load(await openToFirstRows(input, options, backup));
      if (backup) this.session.history.restored = backup.header.edits ?? [UNKNOWN_EDIT];
    });
  }

  /** The edits in a backup that no longer fits its file. */
  editsIn(backupFile: string): EditNote[] {
    return readBackup(fs.readFileSync(backupFile)).header.edits ?? [];
  }

  /**
   * Replaces the content with the text that a text editor has, and keeps every view at its nodes. If the text is held
   * back because of `isTyping`, returns the line, from 1, where it begins to differ.
   */
  mirror(
    input: DocumentInput & { content: Uint8Array },
    options: ReadOptions,
    { isTyping, view }: MirrorOptions,
  ): Promise<number | undefined> {
    const { model, session } = this;
    return session.enqueue(async () => {
      await model.whenIndexed().catch(() => undefined);
      const before = model.tree;
      const holdsText = ({ bytes }: Tree): boolean =>
        bytes.size === input.content.length && bytes.slice(0, bytes.size).equals(input.content);
      const isSameText = holdsText(before);
      const { name, options: earlier } = model.base.data;
      if (name === input.name && earlier.savedAs === options.savedAs) {
        if (isSameText || (await this.undoOrRedoTo(holdsText, view))) return undefined;
      }
      const opened = openWithoutBackup(input, options);
      await runInSlices(() => opened.loading.step());
      const after = opened.loading.tree;
      const retyping = new TextNodeMapping(before, after);
      const hasBecomeText = after.dialect.lines && !before.dialect.lines && after.index.asides > 0;
      const isWorse = before.root !== NO_NODE && (after.index.errors > before.index.errors || hasBecomeText);
      if (isTyping && isWorse) return lineAt(after, retyping.start) + 1;
      await session.storage.load(opened, retyping);
      if (!isSameText) session.views.get(view ?? -1)?.showEdited([retyping.changedNode], false);
      return undefined;
    });
  }

  /**
   * Reads what was appended to the file. After any other change it reloads, unless there are unsaved edits or the file
   * is gone. Returns the conflict that remains, if any.
   */
  async follow(input: DocumentInput, options: ReadOptions): Promise<Conflict | undefined> {
    const { storage, history } = this.session;
    // A log that keeps growing would otherwise never be read to its end.
    await this.model.whenIndexed().catch(() => undefined);
    // Comparing a large file takes a while, so that is done outside the queue, where edits need not wait for it. The
    // check inside the queue then reuses the answer.
    await this.session.enqueue(() => undefined);
    if (storage.isDirty && !input.content) await storage.precheck();
    return this.session.enqueue(async () => {
      const conflict = await storage.check(input.content);
      if (!conflict || (await storage.readAppended(history.hasSteps))) return undefined;
      if (storage.isDirty || conflict === 'deleted') return conflict;
      const fate = storage.describeLogChange();
      const opened = await openToFirstRows(input, options);
      const message = `${fate}. The tree shows what it holds now.`;
      if (fate)
        opened.loading.base.data.notices.push({ severity: 'warning', code: 'log-restarted', message, offset: 0 });
      await storage.load(opened);
      return undefined;
    });
  }

  /**
   * Returns to what the file holds. If that is a version in the history, the file is not read again and undo still
   * works.
   */
  revert(input: DocumentInput, options: ReadOptions): Promise<void> {
    const { storage, history } = this.session;
    return this.session.enqueue(async () => {
      const conflict = await storage.check(input.content);
      if (storage.saved && (!conflict || conflict === 'deleted' || (await storage.readAppended(true)))) {
        await history.returnTo(storage.saved);
      } else if (conflict !== 'deleted' && (conflict || storage.isDirty)) {
        await storage.load(await openToFirstRows(input, options));
      }
    });
  }

  /** Takes over the changes and the notices of a derived document's producer. The index must be complete. */
  updateDerived(splices: AddressSplice[], notices: SpoolNotice[]): Promise<void> {
    const { model, storage, views } = this.session;
    // A switch starts each search again, and under a busy writer none would ever end.
    const whenSearched = (): Promise<unknown> =>
      Promise.allSettled([...views.values()].map(({ result }) => result.whenCounted()));
    return this.session.enqueue(async () => {
      model.base.data.notices = notices.map(problemOfNotice);
      await updateDerived(model, splices, whenSearched);
      storage.saved = model.version;
    });
  }

  check(content?: Uint8Array): Promise<Conflict | undefined> {
    return this.session.enqueue(() => this.session.storage.check(content));
  }

  checkExportTarget(file: string): void {
    this.session.storage.checkExportTarget(file);
  }

  whenHashed(): Promise<void> {
    return this.session.storage.whenHashed();
  }

  movedTo(name: string): Promise<void> {
    return this.session.enqueue(() => this.session.storage.movedTo(name));
  }

  save(task: number, file: string | undefined, consent: SaveConsent = 'none'): Promise<void> {
    return this.session.enqueueTask(task, (options) => this.session.storage.save(file, consent, options));
  }

  storedBytes(): Promise<Uint8Array> {
    return this.session.enqueue(() => this.session.storage.storedBytes());
  }

  markSaved(content: Uint8Array): Promise<void> {
    return this.session.enqueue(() => this.session.storage.markSaved(content));
  }

  backUp(file: string): Promise<void> {
    const { storage, history } = this.session;
    return this.session.enqueue(() => storage.backUp(file, history.notesSince(storage.saved)));
  }

  close(): Promise<void> {
    return this.session.close();
  }

  /**
   * Undoes or redoes one step if that gives the wanted text, and returns whether it did. This turns a text editor's
   * undo of a tree edit into an undo in the core's history, which knows what was selected.
   */
  private async undoOrRedoTo(isWanted: (tree: Tree) => boolean, view: number | undefined): Promise<boolean> {
    const { history, views } = this.session;
    const direction = (['undo', 'redo'] as const).find((each) => {
      const version = history.next(each);
      return version && isWanted(this.model.base.treeOf(version));
    });
    const selection = direction && (await history.travel(direction));
    if (selection) views.get(view ?? -1)?.showEdited(selection, false);
    return selection !== undefined;
  }
}
