import type { ReadOptions } from '../document/base';
import type { History } from '../document/history';
import type { Target } from '../document/model';
import type { Subject } from '../document/subject';
import type { Children, Draft, Edit, TextPart } from '../edit/edit';
import type { Editor } from '../edit/editor';
import type { Transaction } from '../edit/transaction';
import { Failure, type PackedError, packError } from '../failure';
import { EDITORS } from '../formats';
import { Changes } from '../nlf/changes';
import { add } from '../nlf/editor';
import type { ReplacePlan } from '../search/replace';
import type { Conflict } from '../storage/storage';
import type { Node } from '../tree/kind';
import type { Session } from './session';

/** Undefined where nothing changed. */
export type StepId = number | undefined;

export type ReplaceOutcome = Omit<ReplacePlan, 'splices'> & { step: StepId };

/** Calls that load, edit and save. They take turns, so an edit made during a save waits for it. */
export class Changing {
  constructor(private readonly session: Session) {}

  private get model(): Session['model'] {
    return this.session.model;
  }

  private get editor(): Editor {
    return EDITORS[this.model.base.data.dialect.format];
  }

  /** Opens, or opens again, which drops pending edits. It resolves once the first rows can be read. */
  open(subject: Subject, options: ReadOptions, backupFile?: string): Promise<void> {
    return this.session.inTurn(() => this.session.storage.open(subject, options, backupFile));
  }

  /** Opens again unless there are pending edits, or the file is gone. */
  async follow(subject: Subject, options: ReadOptions): Promise<boolean> {
    const { storage } = this.session;
    // A log that keeps growing would otherwise never be read to its end.
    await this.model.whenIndexed().catch(() => undefined);
    return this.session.inTurn(async () => {
      const conflict = storage.check(subject.content);
      if (storage.isDirty || !conflict || conflict === 'deleted') return false;
      await storage.open(subject, options);
      return true;
    });
  }

  /** Goes back to what the file holds, without reading it again where that is known. Undo then still works. */
  revert(subject: Subject, options: ReadOptions): Promise<void> {
    const { storage } = this.session;
    return this.session.inTurn(async () => {
      const conflict = storage.check(subject.content);
      if (storage.saved && (!conflict || conflict === 'deleted')) this.model.switchTo(storage.saved);
      else if (conflict !== 'deleted' && (conflict || storage.isDirty)) await storage.open(subject, options);
    });
  }

  checkFile(content?: Uint8Array): Promise<Conflict | undefined> {
    return this.session.inTurn(() => this.session.storage.check(content));
  }

  async draft(target: Target, part: TextPart): Promise<Draft> {
    const node = await this.model.settled(target);
    return this.editor.draft(this.model.tree, node, part);
  }

  /** What is wrong with typed text, if anything. */
  checkDraft(target: Target, part: TextPart, text: string): PackedError | undefined {
    try {
      this.editor.check(this.model.tree, this.model.require(target), part, text);
      return undefined;
    } catch (error) {
      return packError(error);
    }
  }

  /** Throws what adding a chunk, list or attribute would. */
  checkAddition(edit: Edit & { type: 'add' }, target: Target): void {
    add(new Changes(this.model.tree), this.model.require(target), edit);
  }

  /** Without targets, the edit applies to what is selected in the view when its turn comes. */
  edit(edit: Edit, targets: Target[] | undefined, view?: number): Promise<StepId> {
    return this.session.inTurn(async () => {
      await this.model.whenIndexed();
      const root = this.model.require([]);
      const isWhole = edit.type === 'patch' || edit.type === 'setByteOrder';
      const nodes = isWhole
        ? [root]
        : (targets?.map((target) => this.model.require(target)) ?? this.session.view(view ?? -1).selected);
      if (nodes.length === 0) throw new Failure('No visible row is selected.');
      const touched = isWhole ? [] : edit.type === 'move' ? nodes.slice(0, -1) : nodes;
      const { id, selection } = await this.perform(touched, (transaction) =>
        this.editor.apply(transaction, nodes, edit),
      );
      const keepsSelection = 'keepsSelection' in edit && edit.keepsSelection;
      if (!keepsSelection) this.session.views.get(view ?? -1)?.showEdited(selection, edit.type === 'delete');
      return id;
    });
  }

  /** Replaces the matches of a view's search: all of them, or those in the focused node. */
  replace(task: number, id: number, text: string, all: boolean): Promise<ReplaceOutcome> {
    const { session } = this;
    return session.indexedTask(task, (options) =>
      session.inTurn(async () => {
        const view = session.view(id);
        const { request: search, from } = view.finder;
        if (search?.mode !== 'text') throw new Failure('Replace works with a text search, not with a query.');
        const only = all ? undefined : view.navigator.focus;
        const { splices, ...outcome } = await this.model.run(
          'planReplacement',
          [{ search, from, text, only }],
          options,
        );
        const { id: step } = await this.perform(
          view.selected,
          async (transaction) => void (await transaction.apply(splices)),
        );
        if (!all) view.goToNextMatchWhenFound();
        return { ...outcome, step };
      }),
    );
  }

  travel(step: number, direction: 'undo' | 'redo', view?: number): Promise<void> {
    return this.session.inTurn(() => {
      const selection = this.session.history.travel(step, direction);
      this.session.views.get(view ?? -1)?.showEdited(selection, false);
    });
  }

  save(task: number, file: string | undefined, overwrite: boolean): Promise<void> {
    const { session } = this;
    return session.indexedTask(task, (options) => session.inTurn(() => session.storage.save(file, overwrite, options)));
  }

  storedBytes(): Promise<Uint8Array> {
    return this.session.inTurn(() => this.session.storage.storedBytes());
  }

  markSaved(content: Uint8Array): Promise<void> {
    return this.session.inTurn(() => this.session.storage.markSaved(content));
  }

  backUp(file: string): Promise<void> {
    return this.session.inTurn(() => this.session.storage.backUp(file));
  }

  addedText(): string {
    return this.session.history.addedText();
  }

  close(): Promise<void> {
    return this.session.close();
  }

  private perform(
    nodes: Node[],
    work: (transaction: Transaction) => Promise<Children | undefined>,
  ): ReturnType<History['perform']> {
    this.session.storage.prepareEdit();
    return this.session.history.perform(nodes, work);
  }
}
