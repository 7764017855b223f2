import { MAX_SELECTED } from '../basics/limits';
import { formatSize } from '../basics/wording';
import { keptBetween } from '../bytes/addresses';
import { ADDED } from '../bytes/pieces';
import { runsOf, wholeOf } from '../bytes/runs';
import type { Children } from '../tree/edit/edit';
import type { Renumbering } from '../tree/edit/renumbering';
import type { Transaction, Tree } from '../tree/format';
import { BlockIndex } from '../tree/index/block-index';
import { reindex } from '../tree/index/reindex';
import { NO_NODE, type Node } from '../tree/kind';
import type { Version } from './base';
import { type EditNote, UNKNOWN_EDIT } from './edit-note';
import { catchUp } from './growth';
import type { JobOptions } from './jobs';
import type { Model } from './model';
import { VersionTransaction } from './transaction';

interface UndoStep {
  /** Rises with every step that is ever made. */
  serial: number;
  before: State;
  after: State;
  note: EditNote;
  renumbering?: Renumbering;
}

/** A version, and what was selected in it. */
interface State {
  version: Version;
  selection: Node[];
}

function nodesOf(tree: Tree, place: Children | undefined): Node[] {
  if (!place) return [];
  if (place.parent === NO_NODE) return [tree.root];
  // What was deleted hands the selection to the sibling that took its place, else the one before, else the parent.
  const first = tree.child(place.parent, Math.min(place.index, tree.childCount(place.parent) - 1));
  if (first === NO_NODE) return [Math.max(tree.root, place.parent)];
  const nodes = [first];
  while (nodes.length < Math.min(place.count, MAX_SELECTED)) nodes.push(tree.after(nodes[nodes.length - 1]));
  return nodes;
}

/** So many steps to either side keep their index. The others get it again when they are reached. */
const INDEXED_STEPS = 16;
const NO_INDEX = new BlockIndex();

/** The steps that can be undone. Each holds whole versions, which share all but the step's own change. */
export class History {
  /** The edits that a backup brought along, which lie before the first step. */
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

  /** Returns what to select, or undefined where the work changed nothing. `noteOn` gets the tree before the work. */
  async perform(
    selection: Node[],
    work: (transaction: Transaction) => Promise<Children | undefined>,
    noteOn: (tree: Tree) => EditNote,
    options: JobOptions = {},
  ): Promise<Node[] | undefined> {
    const { base, version, tree } = this.model;
    const transaction = new VersionTransaction(base, version, tree, options);
    const place = await work(transaction);
    transaction.checkCancelled();
    const after = { version: transaction.version, selection: nodesOf(transaction.tree, place) };
    if (after.version === version) return undefined;
    const serial = this.nextSerial++;
    this.done.push({ serial, before: { version, selection }, after, note: noteOn(tree) });
    this.undone = [];
    this.serials.set(after.version, serial);
    this.model.switchTo(after.version, transaction.tree);
    this.dropFarIndexes();
    return after.selection;
  }

  /** Records how the step that has just ended the numbering `from` has shifted the nodes. */
  noteRenumbering(from: number, renumbering: Renumbering): void {
    this.done[this.done.length - 1].renumbering = renumbering;
    this.model.noteRenumbering(from, renumbering);
  }

  /** Returns what to select, or undefined if there is no step in that direction. */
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

  /** Gives a version its index, and what has been appended to the file. */
  private async prepare(version: Version): Promise<void> {
    const { base, version: current } = this.model;
    if (!version.index.complete) {
      const whole = wholeOf(base.content.size);
      const revived = { ...version, index: new BlockIndex() };
      // Damage is read by guesses, which only the edit itself has checked.
      const isSound = current.index.errors + current.index.asides === 0 || base.data.dialect.lines;
      const kept = isSound ? keptBetween(current.pieces ?? whole, version.pieces ?? whole) : [];
      await reindex(base.treeOf(revived), current.index, kept, base.blockSize);
      version.index = revived.index;
    }
    await catchUp(base, version);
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
      } else if (start >= ADDED) {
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
