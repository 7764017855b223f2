import type { Tree } from './format';
import type { Node, SiblingPosition } from './kind';

/** Past this many nodes, asking the index for a place among siblings is quicker than counting on from the last. */
const NEARBY_NODES = 2 ** 13;

/**
 * The way from the root to one node after another. Only the steps that differ from the last way are looked up, so nodes
 * in document order cost little each, however deep they lie.
 */
export class Trail {
  /** By depth. Entries past `depth` are left from earlier ways. */
  readonly nodes: Node[];
  private readonly ends: Node[];
  /** -1 until it is asked for. */
  private readonly indices: number[] = [0];
  /** By depth: the last node whose index was asked for, with that index and its parent. */
  private readonly counted: { node: Node; index: number; parent: Node }[] = [];
  depth = 0;

  constructor(private readonly tree: Tree) {
    this.nodes = [tree.root];
    this.ends = [tree.nodeCount];
  }

  /** Returns the first depth at which the way is new. With its place, the node itself is not read. */
  goTo(node: Node, place?: SiblingPosition): number {
    const { tree, nodes, ends, indices } = this;
    if (place) {
      const firstNew = nodes[this.depth - 1] === place.parent ? this.depth-- : this.goTo(place.parent);
      const depth = ++this.depth;
      nodes[depth] = node;
      ends[depth] = node + 1;
      indices[depth] = place.index;
      return firstNew;
    }
    let kept = this.depth;
    while (kept > 0 && (node < nodes[kept] || node >= ends[kept])) kept--;
    this.depth = tree.depth(node);
    for (let depth = this.depth, step = node; depth > kept; depth--) {
      nodes[depth] = step;
      ends[depth] = tree.after(step);
      indices[depth] = -1;
      if (depth > kept + 1) step = this.parentOf(step);
    }
    return kept + 1;
  }

  /** Among its siblings, of the node at a depth. */
  indexAt(depth: number): number {
    if (this.indices[depth] >= 0) return this.indices[depth];
    const { tree, nodes } = this;
    const [parent, node] = [nodes[depth - 1], nodes[depth]];
    const last = (this.counted[depth] ??= { node, index: -1, parent: -1 });
    const isAfterLast = last.parent === parent && last.node <= node;
    const from = isAfterLast ? last.node : parent;
    last.index =
      node - from > NEARBY_NODES
        ? tree.childIndex(node)
        : (isAfterLast ? last.index : -1) + tree.count(from + 1, node + 1, depth + tree.root);
    last.node = node;
    last.parent = parent;
    return (this.indices[depth] = last.index);
  }

  /** The node's address, after its length. */
  packedAddress(node: Node, place?: SiblingPosition): number[] {
    this.goTo(node, place);
    const packed = [this.depth];
    for (let depth = 1; depth <= this.depth; depth++) packed.push(this.indexAt(depth));
    return packed;
  }

  /** A parent is mostly a few rows back, which spares linking the whole block. */
  private parentOf(node: Node): Node {
    const row = this.tree.row(node);
    const { depths } = this.tree.blockOf(node);
    for (let before = row - 1; before >= Math.max(0, row - 64); before--)
      if (depths[before] < depths[row]) return node - row + before;
    return this.tree.parent(node);
  }
}
