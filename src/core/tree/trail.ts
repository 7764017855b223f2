import type { Tree } from './format';
import type { Node, SiblingPosition } from './kind';

/** Beyond this distance, asking the index for a child index is quicker than counting on from the last known sibling. */
const NEARBY_NODES = 2 ** 13;

/**
 * A cursor that holds a node's ancestors and their child indices, for computing the addresses of many nodes. A move
 * looks up only the ancestors that differ from the last node's, so nodes in document order cost little each, however
 * deep they lie.
 */
export class Trail {
  /** The root, then each node down to the current one. Entries past `depth` are stale. */
  readonly nodes: Node[];
  private readonly ends: Node[];
  /** The child index of each of `nodes`, or -1 until `indexAt` has computed it. */
  private readonly indices: number[] = [0];
  /** By depth: the last node whose index was asked for, with that index and its parent. */
  private readonly counted: { node: Node; index: number; parent: Node }[] = [];
  depth = 0;

  constructor(private readonly tree: Tree) {
    this.nodes = [tree.root];
    this.ends = [tree.nodeCount];
  }

  /** Moves to `node`, and returns the first depth at which `nodes` changed. Given `place`, the node is not read. */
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

  /** The child index of `nodes[depth]`. */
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

  /** The node's address preceded by its length, as `unpackAddresses` expects. */
  packedAddress(node: Node, place?: SiblingPosition): number[] {
    this.goTo(node, place);
    const packed = [this.depth];
    for (let depth = 1; depth <= this.depth; depth++) packed.push(this.indexAt(depth));
    return packed;
  }

  /** Looks a few rows back first, where the parent usually is. That avoids `DecodedBlock.link` for the whole block. */
  private parentOf(node: Node): Node {
    const row = this.tree.row(node);
    const { depths } = this.tree.blockOf(node);
    for (let before = row - 1; before >= Math.max(0, row - 64); before--)
      if (depths[before] < depths[row]) return node - row + before;
    return this.tree.parent(node);
  }
}
