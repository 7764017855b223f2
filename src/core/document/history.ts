import { ADDED, runsOf } from '../bytes/pieces';
import type { Children } from '../edit/edit';
import { Transaction } from '../edit/transaction';
import { Failure } from '../failure';
import { MAX_SELECTED } from '../limits';
import { NO_NODE, type Node } from '../tree/kind';
import type { Tree } from '../tree/tree';
import type { Version } from './base';
import type { Model } from './model';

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

/** The steps that can be undone. Each holds whole versions, so undo and redo compute nothing. */
export class History {
  private readonly steps = new Map<number, { before: State; after: State }>();
  private readonly undone = new Set<number>();
  private nextId = 1;

  constructor(private readonly model: Model) {
    model.listeners.add({ willLoad: () => this.steps.clear() });
  }

  /** The id is undefined where the work changed nothing. */
  async perform(
    selection: Node[],
    work: (transaction: Transaction) => Promise<Children | undefined>,
  ): Promise<{ id: number | undefined; selection: Node[] }> {
    const { base, version, tree } = this.model;
    const transaction = new Transaction(base, version, tree);
    const place = await work(transaction);
    const after = { version: transaction.version, selection: nodesOf(transaction.tree, place) };
    if (after.version === version) return { id: undefined, selection: [] };
    for (const id of this.undone) this.steps.delete(id);
    this.undone.clear();
    this.steps.set(this.nextId, { before: { version, selection }, after });
    this.model.switchTo(after.version, transaction.tree);
    return { id: this.nextId++, selection: after.selection };
  }

  /** Returns what to select. */
  travel(id: number, direction: 'undo' | 'redo'): Node[] {
    const step = this.steps.get(id);
    if (!step) throw new Failure(`The file was read again after that edit, so there is nothing to ${direction}.`);
    this.undone[direction === 'undo' ? 'add' : 'delete'](id);
    const { version, selection } = direction === 'undo' ? step.before : step.after;
    this.model.switchTo(version);
    return selection;
  }

  /** The text that edits have put into the current version. It needs nothing of the base, which may be lost. */
  addedText(): string {
    const { base, version } = this.model;
    const lines: string[] = [];
    let offset = 0;
    for (const { start, end } of version.pieces ? runsOf(version.pieces) : []) {
      if (start >= ADDED) {
        const added = Buffer.allocUnsafe(end - start);
        base.added.read(added, start);
        lines.push(`At byte ${offset}:\n${added.toString()}\n`);
      }
      offset += end - start;
    }
    return lines.join('\n');
  }
}
