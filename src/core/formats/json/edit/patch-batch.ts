import { outermost, siblingRuns } from '../../../tree/edit/rules';
import type { Transaction, Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { deepEqual } from '../../../tree/values/equal';
import { type Operation, partsOfJson } from './operation';
import { ArrayOverlay, type Fresh, ObjectOverlay, type Overlay } from './overlay';
import { insertChildren, removeRuns } from './siblings';
import { copyOf } from './structure';
import { replaceValue } from './text';

/** Where a path ends: in a container that is in the tree as it is. */
interface Spot {
  /** The root, and the containers down to that one. */
  way: Node[];
  overlay: Overlay;
  token: string;
}

/**
 * Operations that are made together, in two rounds of splices however many they are. It takes an operation only if that
 * plainly succeeds and reads nothing that the others write, so whatever it declines can be tried alone.
 */
export class PatchBatch {
  size = 0;
  private readonly overlays = new Map<Node, Overlay>();
  private readonly replaced = new Map<Node, string>();
  private readonly removed: Node[] = [];
  /** The containers with a pending change somewhere inside. */
  private readonly touched = new Set<Node>();

  constructor(
    private readonly tree: Tree,
    private readonly patch: Tree,
  ) {}

  take(operation: Operation): boolean {
    const isTaken = 'from' in operation ? this.transfer(operation) : this.change(operation);
    if (isTaken) this.size++;
    return isTaken;
  }

  async apply(transaction: Transaction): Promise<void> {
    const { tree } = this;
    const inOrder = <Value>(map: Map<Node, Value>): [Node, Value][] => [...map].sort(([a], [b]) => a - b);
    const replacements = inOrder(this.replaced).flatMap(([node, json]) => replaceValue(tree, node, json));
    const insertions = inOrder(this.overlays).flatMap(([parent, overlay]) =>
      overlay
        .insertions()
        .flatMap(({ index, items }) =>
          insertChildren(tree, parent, index, (style) => items.map(({ key, parts }) => parts(key, style))),
        ),
    );
    const removed = await transaction.apply([...replacements, ...insertions], outermost(tree, this.removed));
    await transaction.apply(removeRuns(transaction.tree, siblingRuns(transaction.tree, removed), 'keep'));
  }

  private change(operation: Exclude<Operation, { from: string[] }>): boolean {
    const spot = this.spotOf(operation.path);
    if (!spot) return false;
    const { overlay, token } = spot;
    if (operation.op === 'add' && overlay.insert(token, partsOfJson(operation.json))) return this.touch(spot);
    const child = overlay.at(token);
    if (child === NO_NODE) return false;
    if (operation.op === 'test')
      return this.isAsItWas(child) && deepEqual(this.tree, child, this.patch, operation.value);
    if (operation.op === 'remove') {
      overlay.remove(token);
      if (typeof child === 'number') this.noteRemoved(child);
    } else if (typeof child !== 'number') {
      child.parts = partsOfJson(operation.json);
    } else if (this.touched.has(child)) {
      return false;
    } else {
      this.replaced.set(child, operation.json);
    }
    return this.touch(spot);
  }

  private transfer({ op, from, path }: Operation & { from: string[] }): boolean {
    const origin = this.spotOf(from);
    const source = origin?.overlay.at(origin.token) ?? NO_NODE;
    if (!origin || !this.isAsItWas(source)) return false;
    // A move takes comments along, which is another kind of removal.
    if (op === 'move' && (this.tree.index.irregular > 0 || from.every((token, depth) => token === path[depth])))
      return false;
    const putBack = op === 'move' ? origin.overlay.remove(origin.token) : undefined;
    const spot = this.spotOf(path);
    if (!spot?.overlay.insert(spot.token, (key, style) => copyOf(this.tree, source, key, style))) {
      putBack?.();
      return false;
    }
    if (putBack && this.touch(origin)) this.noteRemoved(source);
    return this.touch(spot);
  }

  private isAsItWas(child: Node | Fresh): child is Node {
    return typeof child === 'number' && child !== NO_NODE && !this.touched.has(child) && !this.replaced.has(child);
  }

  private noteRemoved(node: Node): void {
    this.replaced.delete(node);
    this.removed.push(node);
  }

  private touch({ way }: Spot): true {
    for (const node of way) this.touched.add(node);
    return true;
  }

  private spotOf(path: readonly string[]): Spot | undefined {
    const way: Node[] = [];
    let node: Node | Fresh = this.tree.root;
    for (const token of path) {
      if (typeof node !== 'number' || node === NO_NODE || this.replaced.has(node) || !this.tree.isContainer(node))
        break;
      const overlay: Overlay =
        this.overlays.get(node) ??
        new (this.tree.kind(node) === Kind.Object ? ObjectOverlay : ArrayOverlay)(this.tree, node);
      this.overlays.set(node, overlay);
      if (way.push(node) === path.length) return { way, overlay, token };
      node = overlay.at(token);
    }
    return undefined;
  }
}
