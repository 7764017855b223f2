import type { Splice } from '../../../bytes/pieces';
import { siblingRuns } from '../../../tree/edit/rules';
import type { Transaction, Tree } from '../../../tree/format';
import { Kind, type Node } from '../../../tree/kind';
import { holderOf } from '../gaps';
import type { Operation } from './operation';
import { partsOf } from './patch-text';
import { PendingValue } from './patch-value';
import { insertChildren } from './siblings';
import { removeRuns } from './removal';
import { styleAt } from './style';
import { replaceValue } from './text';

const MOST_OPERATIONS = 5_000;
/** Amid other text, as many as stay within what is checked of one round of splices. */
const MOST_AMID_TEXT = 900;
/** Each batch reads the keys of the large objects on its paths again, so it takes one more operation for so many of those. */
const KEYS_PER_OPERATION = 10;
/** Copies of copies can double with each operation. */
const MOST_CLONED = 200_000;
/** Pending values are walked by recursion. */
const MOST_LEVELS = 300;
/** A container that is both changed and put elsewhere is written child by child. */
const LARGEST_REWRITTEN_BYTES = 2 ** 20;

/** Where a path ends. */
interface Spot {
  /** The root, and the containers down to `parent`. */
  way: PendingValue[];
  parent: PendingValue;
  token: string;
  /** The containers on the way can have their text changed. */
  isWritable: boolean;
}

/**
 * Operations that are made together, in two rounds of splices however many they are. Each sees what the earlier ones have
 * written. It takes an operation only if that plainly succeeds, so whatever it declines can be tried alone.
 */
export class PatchBatch {
  size = 0;
  private readonly root: PendingValue;
  private keysRead = 0;
  private cloned = 0;
  /** A lookup in an array takes time for each pending change in that, so one array never gets more than the usual batch. */
  private hasCrowdedArray = false;
  private readonly onKeysRead = (count: number): void => {
    this.keysRead += count;
  };

  constructor(
    private readonly tree: Tree,
    private readonly patch: Tree,
  ) {
    this.root = new PendingValue(tree, tree.root);
  }

  get isFull(): boolean {
    const most = this.tree.index.irregular > 0 ? MOST_AMID_TEXT : MOST_OPERATIONS + this.keysRead / KEYS_PER_OPERATION;
    return this.size >= most || this.cloned >= MOST_CLONED || this.hasCrowdedArray;
  }

  take(operation: Operation): boolean {
    const isTaken = 'from' in operation ? this.transfer(operation) : this.change(operation);
    if (isTaken) this.size++;
    return isTaken;
  }

  async apply(transaction: Transaction): Promise<void> {
    const { tree } = this;
    const replacements: Splice[][] = [];
    const insertions: Splice[][] = [];
    const removals: Node[][] = [];
    const collect = ({ node, overlay, slots, removed = [] }: PendingValue): void => {
      for (const { index, items } of overlay?.insertions() ?? [])
        insertions.push(
          insertChildren(tree, node, index, (style) => items.map(({ key, value }) => partsOf(tree, value, key, style))),
        );
      removals.push(removed);
      for (const [slot, value] of [...(slots ?? [])].sort(([a], [b]) => a - b)) {
        if (value.isPlaced) replacements.push(this.replacement(slot, value));
        else if (value.isChanged) collect(value);
      }
    };
    collect(this.root);
    const inOrder = removals.flat().sort((a, b) => a - b);
    const removed = await transaction.apply([...replacements, ...insertions].flat(), inOrder);
    await transaction.apply(removeRuns(transaction.tree, siblingRuns(transaction.tree, removed)));
  }

  private replacement(slot: Node, value: PendingValue): Splice[] {
    const { tree } = this;
    if (value.json !== undefined && !value.isChanged) return replaceValue(tree, slot, value.json);
    const style = styleAt(tree, holderOf(tree, slot), tree.childIndex(slot) + 1);
    // A record's log prefix stays where it is.
    return [{ ...tree.value(slot), parts: partsOf(tree, value, undefined, { ...style, isTop: false }) }];
  }

  private change(operation: Exclude<Operation, { from: string[] }>): boolean {
    const spot = this.spotOf(operation.path);
    if (!spot) return false;
    const { parent, token } = spot;
    if (operation.op === 'test') return parent.get(token)?.equals(this.patch, operation.value) ?? false;
    if (!spot.isWritable) return false;
    if (operation.op === 'remove') {
      if (!parent.get(token)) return false;
      parent.remove(token);
    } else if (!parent[operation.op](token, new PendingValue(this.patch, operation.value, operation.json))) {
      return false;
    }
    return this.markChanged(spot);
  }

  private transfer({ op, from, path }: Operation & { from: string[] }): boolean {
    const origin = this.spotOf(from);
    const source = origin?.parent.get(origin.token);
    if (!origin || !source || (source.isChanged && !this.canRewrite(source))) return false;
    if (path.length + source.height > MOST_LEVELS) return false;
    // A move takes comments along, which is another kind of removal. A copy of a log's record takes the prefix of its place.
    const hasOtherText = this.tree.index.irregular > 0;
    if (hasOtherText && source.isPlaced && this.tree.root === 0 && path.length === 1) return false;
    if (op === 'move' && (!origin.isWritable || hasOtherText || from.every((token, depth) => token === path[depth])))
      return false;
    const value = op === 'move' ? source : source.clone((work) => (this.cloned += work));
    const putBack = op === 'move' ? origin.parent.remove(origin.token) : undefined;
    const spot = this.spotOf(path);
    if (!spot?.isWritable || !spot.parent.add(spot.token, value)) {
      putBack?.();
      return false;
    }
    if (putBack) this.markChanged(origin);
    return this.markChanged(spot, value.height);
  }

  /** Whether `partsOf` can write it once it is changed. */
  private canRewrite({ tree, node }: PendingValue): boolean {
    if (tree.index.irregular > 0) return false;
    return tree === this.patch || tree.end(node) - tree.valueStart(node) <= LARGEST_REWRITTEN_BYTES;
  }

  private markChanged({ way, parent }: Spot, heightBelow = 0): true {
    if (++parent.changes >= MOST_OPERATIONS && parent.tree.kind(parent.node) === Kind.Array)
      this.hasCrowdedArray = true;
    way.forEach((value, depth) => {
      value.isChanged = true;
      value.height = Math.max(value.height, way.length - depth + heightBelow);
    });
    return true;
  }

  private spotOf(path: readonly string[]): Spot | undefined {
    if (path.length > MOST_LEVELS) return undefined;
    const way: PendingValue[] = [];
    let parent: PendingValue | undefined = this.root;
    let [isInPlace, isWritable] = [true, true];
    for (const token of path) {
      if (!parent?.open(this.onKeysRead)) break;
      isInPlace &&= !parent.isPlaced;
      isWritable &&= isInPlace || this.canRewrite(parent);
      if (way.push(parent) === path.length) return { way, parent, token, isWritable };
      parent = parent.get(token);
    }
    return undefined;
  }
}
