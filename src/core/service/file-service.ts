import * as fs from 'node:fs';
import { pace } from '../basics/pace';
import type { ReadOptions } from '../bytes/read-options';
import type { DocumentInput } from '../bytes/document-input';
import { type EditNote, UNKNOWN_EDIT } from '../document/edit-note';
import { Retyping } from '../document/retyping';
import { readBackup } from '../document/storage/backup';
import { openAfresh, openToFirstRows } from '../document/storage/opening';
import type { Conflict, Consent } from '../document/storage/storage';
import type { Tree } from '../tree/format';
import { NO_NODE } from '../tree/kind';
import { lineAt } from '../tree/positions';
import type { Session } from './session';

export interface Mirroring {
  /** The user is typing, so text with more errors than the tree has is not shown. */
  isPatient?: boolean;
  /** The view that is to show what has changed. */
  view?: number;
}

/** Calls that load and save. They take turns with each other and with edits. */
export class FileService {
  constructor(private readonly session: Session) {}

  private get model(): Session['model'] {
    return this.session.model;
  }

  /** Opens, or opens again, which drops pending edits. It resolves once the first rows can be read. */
  open(subject: DocumentInput, options: ReadOptions, backupFile?: string): Promise<void> {
    return this.session.inTurn(async () => {
      const backup = backupFile === undefined ? undefined : readBackup(fs.readFileSync(backupFile));
      await this.session.load(await openToFirstRows(subject, options, backup));
      if (backup) this.session.history.restored = backup.header.edits ?? [UNKNOWN_EDIT];
    });
  }

  /** The edits in a backup that no longer fits its file. */
  editsIn(backupFile: string): EditNote[] {
    return readBackup(fs.readFileSync(backupFile)).header.edits ?? [];
  }

  /**
   * Takes on the text that an editor now has, and keeps every view at its nodes. If the text is not shown, it returns
   * the line, from 1, where it begins to differ.
   */
  mirror(
    subject: Required<DocumentInput>,
    options: ReadOptions,
    { isPatient, view }: Mirroring,
  ): Promise<number | undefined> {
    const { model, session } = this;
    return session.inTurn(async () => {
      await model.whenIndexed().catch(() => undefined);
      const before = model.tree;
      const holdsText = ({ bytes }: Tree): boolean =>
        bytes.size === subject.content.length && bytes.slice(0, bytes.size).equals(subject.content);
      const isSameText = holdsText(before);
      const { name, options: earlier } = model.base.data;
      if (name === subject.name && earlier.savedAs === options.savedAs) {
        if (isSameText || (await this.travelTo(holdsText, view))) return undefined;
      }
      const opened = openAfresh(subject, options);
      await pace(() => opened.loading.step());
      const after = opened.loading.tree;
      const retyping = new Retyping(before, after);
      const hasBecomeText = after.dialect.lines && !before.dialect.lines && after.index.asides > 0;
      const isWorse = before.root !== NO_NODE && (after.index.errors > before.index.errors || hasBecomeText);
      if (isPatient && isWorse) return lineAt(after, retyping.start) + 1;
      await session.storage.load(opened, retyping);
      if (!isSameText) session.views.get(view ?? -1)?.showEdited([retyping.changedNode], false);
      return undefined;
    });
  }

  /**
   * Takes in what was appended. After any other change it opens again, unless there are pending edits or the file is
   * gone. It returns the conflict that is left.
   */
  async follow(subject: DocumentInput, options: ReadOptions): Promise<Conflict | undefined> {
    const { storage, history } = this.session;
    // A log that keeps growing would otherwise never be read to its end.
    await this.model.whenIndexed().catch(() => undefined);
    // Comparing a large file takes a while, which edits need not wait for. The second look then knows the answer.
    await this.session.inTurn(() => undefined);
    if (storage.isDirty && !subject.content) await storage.peek();
    return this.session.inTurn(async () => {
      const conflict = await storage.check(subject.content);
      if (!conflict || (await storage.takeIn(history.hasSteps))) return undefined;
      if (storage.isDirty || conflict === 'deleted') return conflict;
      const fate = storage.fateOfLog();
      const opened = await openToFirstRows(subject, options);
      const message = `${fate}. The tree shows what it holds now.`;
      if (fate)
        opened.loading.base.data.notices.push({ severity: 'warning', code: 'log-restarted', message, offset: 0 });
      await storage.load(opened);
      return undefined;
    });
  }

  /** Goes back to what the file holds, without reading it again where that is known. Undo then still works. */
  revert(subject: DocumentInput, options: ReadOptions): Promise<void> {
    const { storage, history } = this.session;
    return this.session.inTurn(async () => {
      const conflict = await storage.check(subject.content);
      if (storage.saved && (!conflict || conflict === 'deleted' || (await storage.takeIn(true)))) {
        await history.returnTo(storage.saved);
      } else if (conflict !== 'deleted' && (conflict || storage.isDirty)) {
        await storage.load(await openToFirstRows(subject, options));
      }
    });
  }

  check(content?: Uint8Array): Promise<Conflict | undefined> {
    return this.session.inTurn(() => this.session.storage.check(content));
  }

  whenHashed(): Promise<void> {
    return this.session.storage.whenHashed();
  }

  movedTo(name: string): Promise<void> {
    return this.session.inTurn(() => this.session.storage.movedTo(name));
  }

  save(task: number, file: string | undefined, consent: Consent = 'none'): Promise<void> {
    return this.session.taskInTurn(task, (options) => this.session.storage.save(file, consent, options));
  }

  storedBytes(): Promise<Uint8Array> {
    return this.session.inTurn(() => this.session.storage.storedBytes());
  }

  markSaved(content: Uint8Array): Promise<void> {
    return this.session.inTurn(() => this.session.storage.markSaved(content));
  }

  backUp(file: string): Promise<void> {
    const { storage, history } = this.session;
    return this.session.inTurn(() => storage.backUp(file, history.notesSince(storage.saved)));
  }

  close(): Promise<void> {
    return this.session.close();
  }

  /** The text editor's undo or redo of an edit in the tree is ours too, which knows what was selected. */
  private async travelTo(isWanted: (tree: Tree) => boolean, view: number | undefined): Promise<boolean> {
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
