import type { Splice } from '../../../bytes/splices';
import { siblingRuns } from '../../../tree/edit/shared-steps';
import type { Transaction, Tree } from '../../../tree/format';
import { Kind, type Node } from '../../../tree/kind';
import { parentOrTop } from '../gaps';
import type { Operation } from './patch-operation';
import { partsOfPending } from './patch-text';
import { PendingValue } from './patch-value';
import { insertChildren } from './siblings';
import { removeRuns } from './removal';
import { styleAt } from './style';
import { replaceValue } from './edit-text';

const MAX_OPERATIONS = 5_000;
/** The limit in a document with irregular blocks, which keeps a batch within the runs that `verifyKept` checks. */
const MAX_OPERATIONS_AMID_TEXT = 900;
/**
 * Each batch reads the keys of the large objects on its paths again. To spread that cost, a batch may hold one more
 * operation for every so many keys that it has read.
 */
const KEYS_PER_OPERATION = 10;
/** Limits the work of cloning pending values, since copies of copies can double with each operation. */
const MAX_CLONED = 200_000;
/** Limits the depth of pending values, which are walked by recursion. */
const MAX_LEVELS = 300;
/** A container that is both changed and moved or copied is written child by child, but only up to this size. */
const MAX_REWRITTEN_BYTES = 2 ** 20;

/** A resolved path: the container that it ends in, and its last token. */
interface PathEnd {
  /** The root, and the containers down to `parent`. */
  ancestors: PendingValue[];
  parent: PendingValue;
  token: string;
  /** Whether the batch is able to write a change inside all of the `ancestors`. */
  isWritable: boolean;
}

/**
 * Collects JSON Patch operations and applies them together, in two rounds of splices however many they are. Each
 * operation sees what the earlier ones have written. The batch accepts only operations that are sure to succeed, and
 * `applyPatch` applies a declined one by itself.
 */
export class PatchBatch {
  size = 0;
  private readonly root: PendingValue;
  private keysRead = 0;
  private cloned = 0;
  /** A lookup in an array takes time for each change pending in it, so no array gets more than `MAX_OPERATIONS`. */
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
    const limit =
      this.tree.index.irregular > 0 ? MAX_OPERATIONS_AMID_TEXT : MAX_OPERATIONS + this.keysRead / KEYS_PER_OPERATION;
    return this.size >= limit || this.cloned >= MAX_CLONED || this.hasCrowdedArray;
  }

  /** Returns false, and leaves the pending values as they were, if the batch declines the operation. */
  tryAdd(operation: Operation): boolean {
    const isAdded = 'from' in operation ? this.copyOrMove(operation) : this.change(operation);
    if (isAdded) this.size++;
    return isAdded;
  }

  /** Makes the replacements and insertions in one round of splices, and the removals in a second. */
  async apply(transaction: Transaction): Promise<void> {
    const { tree } = this;
    const replacements: Splice[][] = [];
    const insertions: Splice[][] = [];
    const removals: Node[][] = [];
    const collect = ({ node, overlay, slots, removed = [] }: PendingValue): void => {
      for (const { index, items } of overlay?.insertions() ?? [])
        insertions.push(
          insertChildren(tree, node, index, (style) =>
            items.map(({ key, value }) => partsOfPending(tree, value, key, style)),
          ),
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
    const style = styleAt(tree, parentOrTop(tree, slot), tree.childIndex(slot) + 1);
    // A record's log prefix stays where it is.
    return [{ ...tree.value(slot), parts: partsOfPending(tree, value, undefined, { ...style, isTopLevel: false }) }];
  }

  /** Records an `add`, `replace` or `remove`, or evaluates a `test`. False declines the operation. */
  private change(operation: Exclude<Operation, { from: string[] }>): boolean {
    const target = this.resolve(operation.path);
    if (!target) return false;
    const { parent, token } = target;
    if (operation.op === 'test') return parent.get(token)?.equals(this.patch, operation.value) ?? false;
    if (!target.isWritable) return false;
    if (operation.op === 'remove') {
      if (!parent.get(token)) return false;
      parent.remove(token);
    } else if (!parent[operation.op](token, new PendingValue(this.patch, operation.value, operation.json))) {
      return false;
    }
    return this.markChanged(target);
  }

  /** Records a `copy` or a `move`. False declines the operation. */
  private copyOrMove({ op, from, path }: Operation & { from: string[] }): boolean {
    const origin = this.resolve(from);
    const source = origin?.parent.get(origin.token);
    if (!origin || !source || (source.isChanged && !this.canRewrite(source))) return false;
    if (path.length + source.height > MAX_LEVELS) return false;
    // Two cases are declined amid other text. A move takes its comments along, which needs another kind of removal, and
    // a copy of a log's record takes the prefix of the place that it is copied from.
    const hasOtherText = this.tree.index.irregular > 0;
    if (hasOtherText && source.isPlaced && this.tree.root === 0 && path.length === 1) return false;
    if (op === 'move' && (!origin.isWritable || hasOtherText || from.every((token, depth) => token === path[depth])))
      return false;
    const value = op === 'move' ? source : source.clone((work) => (this.cloned += work));
    const undoRemoval = op === 'move' ? origin.parent.remove(origin.token) : undefined;
    const target = this.resolve(path);
    if (!target?.isWritable || !target.parent.add(target.token, value)) {
      undoRemoval?.();
      return false;
    }
    if (undoRemoval) this.markChanged(origin);
    return this.markChanged(target, value.height);
  }

  /** Whether `partsOfPending` can write the value once something inside it has changed. */
  private canRewrite({ tree, node }: PendingValue): boolean {
    if (tree.index.irregular > 0) return false;
    return tree === this.patch || tree.end(node) - tree.valueStart(node) <= MAX_REWRITTEN_BYTES;
  }

  private markChanged({ ancestors, parent }: PathEnd, heightBelow = 0): true {
    if (++parent.changes >= MAX_OPERATIONS && parent.tree.kind(parent.node) === Kind.Array) this.hasCrowdedArray = true;
    ancestors.forEach((value, depth) => {
      value.isChanged = true;
      value.height = Math.max(value.height, ancestors.length - depth + heightBelow);
    });
    return true;
  }

  private resolve(path: readonly string[]): PathEnd | undefined {
    if (path.length > MAX_LEVELS) return undefined;
    const ancestors: PendingValue[] = [];
    let parent: PendingValue | undefined = this.root;
    let [isInPlace, isWritable] = [true, true];
    for (const token of path) {
      if (!parent?.open(this.onKeysRead)) break;
      isInPlace &&= !parent.isPlaced;
      isWritable &&= isInPlace || this.canRewrite(parent);
      if (ancestors.push(parent) === path.length) return { ancestors, parent, token, isWritable };
      parent = parent.get(token);
    }
    return undefined;
  }
}
