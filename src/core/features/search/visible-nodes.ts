import type { Tree } from '../../tree/format';
import { Kind, type Node, type SiblingPosition } from '../../tree/kind';
import { Trail } from '../../tree/trail';

/** An object with more nodes than this is filtered like any other container, even in a record. */
const MAX_WHOLE_OBJECT_NODES = 5_000;

/**
 * Emits the nodes that stay visible when the tree is filtered by a search: the matches and their ancestors. Each is
 * emitted once, mostly in document order.
 */
export class VisibleNodeEmitter {
  private readonly trail: Trail;
  private hasBegun = false;
  /** The objects on the trail that are shown with all their members, each with the next member to emit. */
  private readonly wholeObjects: { next: Node; end: Node }[] = [];

  /** With `keepsRecords`, the objects in an array's entry are shown with all their members. */
  constructor(
    private readonly tree: Tree,
    private readonly keepsRecords: boolean,
    private readonly emit: (node: Node) => void,
  ) {
    this.trail = new Trail(tree);
  }

  add(match: Node, place?: SiblingPosition): void {
    const { tree, trail } = this;
    const firstNew = trail.goTo(match, place);
    for (let depth = this.hasBegun ? firstNew : 0; depth <= trail.depth; depth++) {
      const node = trail.nodes[depth];
      this.emitMembersBefore(node);
      this.emit(node);
      if (!this.keepsRecords || depth === trail.depth || tree.kind(node) !== Kind.Object) continue;
      const isInRecord = trail.nodes.slice(0, depth).some((outer) => tree.kind(outer) === Kind.Array);
      const end = tree.after(node);
      if (isInRecord && end - node <= MAX_WHOLE_OBJECT_NODES) this.wholeObjects.push({ next: node + 1, end });
    }
    this.hasBegun = true;
  }

  /** Emits the pending members of `wholeObjects` that come before a node or, without a node, all of them. */
  emitMembersBefore(node = Infinity): void {
    const { tree, wholeObjects } = this;
    for (let whole = wholeObjects.at(-1); whole; whole = wholeObjects.at(-1)) {
      for (; whole.next < Math.min(node, whole.end); whole.next = tree.after(whole.next)) this.emit(whole.next);
      if (whole.next === node && node < whole.end) whole.next = tree.after(node);
      if (node < whole.end) return;
      wholeObjects.pop();
    }
  }
}
