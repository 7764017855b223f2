import { MAX_SELECTED } from '../basics/limits';
import { formatSize } from '../basics/wording';
import { keptBetween } from '../bytes/kept-ranges';
import { FIRST_ADDED_ADDRESS } from '../bytes/splices';
import { runsOf, singleRunTree } from '../bytes/piece-tree';
import type { ChildRange } from '../tree/edit/edit';
import type { Renumbering } from '../tree/edit/renumbering';
import type { Transaction, Tree } from '../tree/format';
import { BlockIndex } from '../tree/index/block-index';
import { reindex } from '../tree/index/reindex';
import { NO_NODE, type Node } from '../tree/kind';
import type { Version } from './base';
import { type EditNote, UNKNOWN_EDIT } from './edit-note';
import { applyAppended } from './apply-appended';
import type { JobOptions } from './jobs';
import type { Model } from './model';
import { VersionTransaction } from './transaction';

interface UndoStep {
  /** Rises with every step that is ever made. */
  serial: number;
  before: HistoryState;
  after: HistoryState;
  note: EditNote;
  renumbering?: Renumbering;
}

/** A version, and what was selected in it. */
interface HistoryState {
  version: Version;
  selection: Node[];
}

/** The nodes to select after an edit, given the children that it reports. */
function nodesOf(tree: Tree, place: ChildRange | undefined): Node[] {
  if (!place) return [];
  if (place.parent === NO_NODE) return [tree.root];
  // After a deletion, select the sibling that took the place, else the one before, else the parent.
  const first = tree.child(place.parent, Math.min(place.index, tree.childCount(place.parent) - 1));
  if (first === NO_NODE) return [Math.max(tree.root, place.parent)];
  const nodes = [first];
  while (nodes.length < Math.min(place.count, MAX_SELECTED)) nodes.push(tree.after(nodes[nodes.length - 1]));
  return nodes;
}

/**
 * This many steps to either side of the current version keep their index. The others rebuild it when they are reached.
 */
const INDEXED_STEPS = 16;
const NO_INDEX = new BlockIndex();

/**
 * A document's undo and redo stacks. Every edit goes through `perform`. A step holds the whole versions before and
 * after it, which share all but the step's own change, so undo is a switch to another version.
 */
export class History {
  /** The edits that were restored from a backup. They precede the first step. */
  restored: EditNote[] = [];
  private done: UndoStep[] = [];
  /** The next to redo is the last. */
  private undone: UndoStep[] = [];
  private readonly serials = new WeakMap<Version, number>();
  private nextSerial = 1;

  constructor(
    private readonly model: Model,
    private readonly saved: () => Version | undefined,
  ) {
    model.listeners.add({ willLoad: () => this.clear() });
  }

  /**
   * Runs `work` in a transaction and makes the result the current version, as one undo step. Returns the nodes to
   * select, or undefined if nothing changed. `makeNote` gets the tree from before the edit.
   */
  async perform(
    selection: Node[],
    work: (transaction: Transaction) => Promise<ChildRange | undefined>,
    makeNote: (tree: Tree) => EditNote,
    options: JobOptions = {},
  ): Promise<Node[] | undefined> {
    const { base, version, tree } = this.model;
    const transaction = new VersionTransaction(base, version, tree, options);
    const place = await work(transaction);
    transaction.checkCancelled();
    const after = { version: transaction.version, selection: nodesOf(transaction.tree, place) };
    if (after.version === version) return undefined;
    const serial = this.nextSerial++;
    this.done.push({ serial, before: { version, selection }, after, note: makeNote(tree) });
    this.undone = [];
    this.serials.set(after.version, serial);
    this.model.switchTo(after.version, transaction.tree);
    this.dropFarIndexes();
    return after.selection;
  }

  /** Records how the latest step shifted the node numbers. `from` is the numbering before that step. */
  noteRenumbering(from: number, renumbering: Renumbering): void {
    this.done[this.done.length - 1].renumbering = renumbering;
    this.model.noteRenumbering(from, renumbering);
  }

  /** Undoes or redoes one step. Returns the nodes to select, or undefined if there is no such step. */
  async travel(direction: 'undo' | 'redo'): Promise<Node[] | undefined> {
    const [from, to] = direction === 'undo' ? [this.done, this.undone] : [this.undone, this.done];
    const step = from.at(-1);
    if (!step) return undefined;
    const { version, selection } = direction === 'undo' ? step.before : step.after;
    await this.prepare(version);
    const { numbering } = this.model;
    const renumbering = direction === 'undo' ? step.renumbering?.inverse : step.renumbering;
    to.push(...from.splice(-1));
    this.model.switchTo(version);
    if (renumbering) this.model.noteRenumbering(numbering, renumbering);
    this.dropFarIndexes();
    return selection;
  }

  /** Rebuilds a version's index if it was dropped, and adds what has been appended to the file. */
  private async prepare(version: Version): Promise<void> {
    const { base, version: current } = this.model;
    if (!version.index.complete) {
      const whole = singleRunTree(base.content.size);
      const rebuilt = { ...version, index: new BlockIndex() };
      // Recovery from damage is guesswork that only the edit itself has checked, so such an index is not reused.
      const canReuseIndex = current.index.errors + current.index.asides === 0 || base.data.dialect.lines;
      const kept = canReuseIndex ? keptBetween(current.pieces ?? whole, version.pieces ?? whole) : [];
      await reindex(base.treeOf(rebuilt), current.index, kept, base.blockSize);
      version.index = rebuilt.index;
    }
    await applyAppended(base, version);
  }

  private dropFarIndexes(): void {
    for (const far of [this.done.at(-INDEXED_STEPS)?.before, this.undone.at(-INDEXED_STEPS)?.after])
      if (far && far.version !== this.saved()) far.version.index = NO_INDEX;
  }

  get hasSteps(): boolean {
    return this.done.length + this.undone.length > 0;
  }

  /** The version that a step in a direction would lead to. */
  next(direction: 'undo' | 'redo'): Version | undefined {
    return direction === 'undo' ? this.done.at(-1)?.before.version : this.undone.at(-1)?.after.version;
  }

  /** Makes a version current, with the steps that led to it as the ones to undo. */
  async returnTo(version: Version): Promise<void> {
    await this.prepare(version);
    const steps = [...this.done, ...this.undone.reverse()];
    this.done = steps.slice(0, steps.findIndex(({ after }) => after.version === version) + 1);
    this.undone = [];
    this.model.switchTo(version);
  }

  /** The edits that lead from the saved version to the current one. */
  notesSince(saved: Version | undefined): EditNote[] {
    const serial = (saved && this.serials.get(saved)) ?? 0;
    const notes = this.done.filter((step) => step.serial > serial).map(({ note }) => note);
    if (!saved) return [...this.restored, ...notes];
    const wasUndone = serial > 0 && !this.done.some((step) => step.serial === serial);
    return wasUndone && this.model.version !== saved ? [UNKNOWN_EDIT, ...notes] : notes;
  }

  /** The text that edits have put into the current version. It needs nothing of the base, which may be lost. */
  addedText(): string {
    const { base, version } = this.model;
    const lines: string[] = [];
    let offset = 0;
    for (const { start, end } of version.pieces ? runsOf(version.pieces) : []) {
      if (base.added.isSpooled(start)) {
        lines.push(`At byte ${offset}: ${formatSize(end - start)} that an edit of all matches has written anew\n`);
      } else if (start >= FIRST_ADDED_ADDRESS) {
        const added = Buffer.allocUnsafe(end - start);
        base.added.read(added, start);
        lines.push(`At byte ${offset}:\n${added.toString()}\n`);
      }
      offset += end - start;
    }
    return lines.join('\n');
  }

  private clear(): void {
    this.restored = [];
    this.done = [];
    this.undone = [];
  }
}
