import type { Tree } from '../../tree/format';
import { Kind, type Node, type SiblingPosition } from '../../tree/kind';
import { Trail } from '../../tree/trail';

/** A larger object in a record is filtered like any other container. */
const LARGEST_WHOLE = 5_000;

/** Names the nodes that a filter shows, each once and mostly in document order: the matches and their ancestors. */
export class Shown {
  private readonly trail: Trail;
  private hasBegun = false;
  /** The objects on the trail that are shown whole, with the next of their members to name. */
  private readonly wholes: { next: Node; end: Node }[] = [];

  /** With `keepsRecords`, the objects in an array's entry are shown with all their members. */
  constructor(
    private readonly tree: Tree,
    private readonly keepsRecords: boolean,
    private readonly name: (node: Node) => void,
  ) {
    this.trail = new Trail(tree);
  }

  add(match: Node, place?: SiblingPosition): void {
    const { tree, trail } = this;
    const firstNew = trail.goTo(match, place);
    for (let depth = this.hasBegun ? firstNew : 0; depth <= trail.depth; depth++) {
      const node = trail.nodes[depth];
      this.nameUpTo(node);
      this.name(node);
      if (!this.keepsRecords || depth === trail.depth || tree.kind(node) !== Kind.Object) continue;
      const isInRecord = trail.nodes.slice(0, depth).some((outer) => tree.kind(outer) === Kind.Array);
      const end = tree.after(node);
      if (isInRecord && end - node <= LARGEST_WHOLE) this.wholes.push({ next: node + 1, end });
    }
    this.hasBegun = true;
  }

  /** Names the members that are still owed before a node. */
  nameUpTo(node = Infinity): void {
    const { tree, wholes } = this;
    for (let whole = wholes.at(-1); whole; whole = wholes.at(-1)) {
      for (; whole.next < Math.min(node, whole.end); whole.next = tree.after(whole.next)) this.name(whole.next);
      if (whole.next === node && node < whole.end) whole.next = tree.after(node);
      if (node < whole.end) return;
      wholes.pop();
    }
  }
}
