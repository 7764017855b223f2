import type { Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { children } from '../../../tree/relatives';
import { deepEqual, membersOf } from '../../../tree/values/equal';
import { ArrayOverlay, type InsertedChild, ObjectOverlay, type Overlay } from './patch-overlay';

/** A child of a `PendingValue`. `slot` is the node whose place and key it has, or NO_NODE for a new child. */
export interface PendingChild {
  slot: Node;
  key: string | undefined;
  value: PendingValue;
}

/**
 * A value while a patch is applied: a node of the document or of the patch, with the changes that operations have made
 * inside it so far. Only the containers that paths have led through are held in memory.
 */
export class PendingValue {
  /** Something inside differs from the node. */
  isChanged = false;
  /** How many operations have changed this container's direct children. */
  changes = 0;
  /** The value was added, moved or copied to where it is, so its text must be written there. */
  isPlaced = false;
  /** An upper bound on the levels of changed containers in this value. */
  height = 0;
  overlay: Overlay<PendingValue> | undefined;
  /** By original child: the value that stands in its place. Holds only the children that a path has reached. */
  slots: Map<Node, PendingValue> | undefined;
  /** The original children that have been removed. */
  removed: Node[] | undefined;

  /** `json` is the node's text, for the value of an operation. */
  constructor(
    readonly tree: Tree,
    readonly node: Node,
    readonly json?: string,
  ) {}

  /** Must be called before the methods that take a token. Returns false if the value is not a container. */
  open(onKeysRead: (count: number) => void): boolean {
    const { tree, node } = this;
    if (!this.overlay && tree.isContainer(node))
      this.overlay =
        tree.kind(node) === Kind.Object ? new ObjectOverlay(tree, node, onKeysRead) : new ArrayOverlay(tree, node);
    return this.overlay !== undefined;
  }

  get(token: string): PendingValue | undefined {
    const child = this.overlay?.at(token) ?? NO_NODE;
    return child === NO_NODE ? undefined : this.valueOf(child);
  }

  /** False if there is no such child. */
  replace(token: string, value: PendingValue): boolean {
    const child = this.overlay?.at(token) ?? NO_NODE;
    if (child === NO_NODE) return false;
    if (typeof child === 'number') (this.slots ??= new Map()).set(child, value);
    else child.value = value;
    value.isPlaced = true;
    return true;
  }

  /** As JSON Patch's `add`. False if the token names no place. */
  add(token: string, value: PendingValue): boolean {
    if (!this.overlay?.insert(token, value)) return this.replace(token, value);
    value.isPlaced = true;
    return true;
  }

  /** Removes a child, which must exist. Returns a function that undoes the removal. */
  remove(token: string): () => void {
    const overlay = this.overlay as Overlay<PendingValue>;
    const child = overlay.at(token);
    const undoRemoval = overlay.remove(token);
    if (typeof child !== 'number') return undoRemoval;
    const value = this.valueOf(child);
    this.slots?.delete(child);
    (this.removed ??= []).push(child);
    return () => {
      this.slots?.set(child, value);
      this.removed?.pop();
      undoRemoval();
    };
  }

  children(): PendingChild[] {
    return (this.overlay?.children() ?? []).map((child) =>
      typeof child === 'number'
        ? {
            slot: child,
            key: this.tree.key(child),
            value: this.slots?.get(child) ?? new PendingValue(this.tree, child),
          }
        : { slot: NO_NODE, ...child },
    );
  }

  /** A deep copy of the pending changes. `onWork` is called for each value copied, with the cost in children. */
  clone(onWork: (children: number) => void): PendingValue {
    const clone = new PendingValue(this.tree, this.node, this.json);
    onWork(1 + (this.removed?.length ?? 0));
    clone.isPlaced = this.isPlaced;
    if (!this.isChanged) return clone;
    clone.isChanged = true;
    clone.height = this.height;
    clone.changes = this.changes;
    clone.overlay = this.overlay?.clone((value) => value.clone(onWork));
    clone.slots = new Map(Array.from(this.slots ?? [], ([slot, value]) => [slot, value.clone(onWork)]));
    clone.removed = this.removed?.slice();
    return clone;
  }

  /** Like `deepEqual`, but with the pending changes applied. */
  equals(tree: Tree, node: Node): boolean {
    if (!this.isChanged) return deepEqual(this.tree, this.node, tree, node);
    if (tree.kind(node) !== this.tree.kind(this.node)) return false;
    const mine = new Map(this.children().map(({ key, value }, index) => [key ?? index, value]));
    const theirs = new Map<string | number, Node>(
      tree.kind(node) === Kind.Object ? membersOf(tree, node) : [...children(tree, node)].entries(),
    );
    return mine.size === theirs.size && [...theirs].every(([step, child]) => mine.get(step)?.equals(tree, child));
  }

  private valueOf(child: Node | InsertedChild<PendingValue>): PendingValue {
    if (typeof child !== 'number') return child.value;
    let value = this.slots?.get(child);
    if (!value) (this.slots ??= new Map()).set(child, (value = new PendingValue(this.tree, child)));
    return value;
  }
}
