import type { Tree } from './format';
import { isContainer, type Kind, NO_NODE, type Node } from './kind';
import { lineage } from './relatives';

/**
 * Traverses a subtree: `walk` yields its nodes in a chosen order, and `visit` reports where containers open and close.
 */

export const WALK_ORDERS = ['preorder', 'postorder', 'breadth-first', 'ascending'] as const;
export type WalkOrder = (typeof WALK_ORDERS)[number];

/**
 * Yields the nodes of a subtree in the given order or, for `ascending`, a node and its ancestors. Stop iterating to
 * stop early. No walk recurses, and none needs more memory than the depth of the tree.
 */
export function walk(tree: Tree, from: Node, order: WalkOrder): Iterable<Node> {
  return WALKS[order](tree, from);
}

const WALKS: Record<WalkOrder, (tree: Tree, from: Node) => Iterable<Node>> = {
  *preorder(tree, from) {
    const end = tree.after(from);
    for (let node = from; node < end; node++) yield node;
  },

  *postorder(tree, from) {
    const end = tree.after(from);
    const base = tree.level(from);
    const open: Node[] = [];
    for (let node = from; node <= end; node++) {
      const depth = node < end ? tree.level(node) - base : 0;
      while (open.length > depth) yield open.pop() as Node;
      open.push(node);
    }
  },

  // One pass for each level, instead of a queue that would grow with the width of the tree.
  *'breadth-first'(tree, from) {
    let first = from;
    let end = from + 1;
    for (let level = tree.level(from); first !== NO_NODE; level++) {
      let firstParent = NO_NODE;
      let lastParent = NO_NODE;
      for (let node = first; node < end; node = tree.select(node + 1, level, 0, end)) {
        if (tree.level(node) !== level) continue;
        yield node;
        if (!tree.isContainer(node)) continue;
        if (firstParent === NO_NODE) firstParent = node;
        lastParent = node;
      }
      if (firstParent === NO_NODE) return;
      first = firstParent + 1;
      end = tree.after(lastParent);
    }
  },

  *ascending(tree, from) {
    for (let node = from; node !== NO_NODE; node = tree.parent(node)) yield node;
  },
};

export interface Visitor {
  /** `depth` counts from the node at which the visit began. */
  enter(node: Node, kind: Kind, depth: number): void;
  /** Called for containers only. */
  leave(kind: Kind, depth: number, isEmpty: boolean): void;
}

/** The consecutive nodes `[from, to)` of a subtree. */
export interface Span {
  from: Node;
  to: Node;
}

/** The containers of a subtree that are open where a part of it begins, outermost first. */
export function openAround(tree: Tree, top: Node, { from }: Span): Node[] {
  return from === top ? [] : lineage(tree, from).slice(tree.depth(top), -1);
}

/**
 * One pass over a subtree for writers and summaries, which need both ends of each container. Given `part`, it visits
 * only that range, and calls `leave` for every container that ends there, even one that began earlier.
 */
export function visit(tree: Tree, top: Node, visitor: Visitor, part?: Span): void {
  const end = tree.after(top);
  const { from, to } = part ?? { from: top, to: end };
  const base = tree.level(top);
  const open = part ? openAround(tree, top, part).map((node) => tree.kind(node)) : [];
  let justOpened = false;
  for (let node = from; node <= to; node++) {
    const depth = node < end ? tree.level(node) - base : 0;
    for (; open.length > depth; justOpened = false) visitor.leave(open.pop() as Kind, open.length, justOpened);
    if (node === to) return;
    const kind = tree.kind(node);
    visitor.enter(node, kind, depth);
    justOpened = isContainer(kind);
    if (justOpened) open.push(kind);
  }
}
