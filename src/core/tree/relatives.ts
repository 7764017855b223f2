import type { Tree } from './format';
import { type Address, NO_NODE, type Node } from './kind';

/**
 * Finds nodes in relation to others: children, siblings, ancestors, members by key, and nodes by address or offset. A
 * function that finds no node returns NO_NODE.
 */

export function children(tree: Tree, parent: Node): Iterable<Node> {
  const end = tree.after(parent);
  return (function* () {
    for (let child = parent + 1; child < end; child = tree.after(child)) yield child;
  })();
}

export function nextSibling(tree: Tree, node: Node): Node {
  const next = tree.after(node);
  return next < tree.nodeCount && tree.level(next) === tree.level(node) ? next : NO_NODE;
}

export function previousSibling(tree: Tree, node: Node): Node {
  const parent = tree.parent(node);
  return parent === NO_NODE ? NO_NODE : tree.child(parent, tree.childIndex(node) - 1);
}

export function isAncestor(tree: Tree, ancestor: Node, node: Node): boolean {
  return ancestor < node && node < tree.after(ancestor);
}

/** The root, and each node below it down to `node` itself. */
export function lineage(tree: Tree, node: Node): Node[] {
  const nodes: Node[] = [];
  for (let current = node; current !== NO_NODE; current = tree.parent(current)) nodes.push(current);
  return nodes.reverse();
}

export function addressOf(tree: Tree, node: Node): Address {
  return lineage(tree, node)
    .slice(1)
    .map((step) => tree.childIndex(step));
}

export function nodeAt(tree: Tree, address: Address): Node {
  let node = tree.root;
  for (const index of address) if (node !== NO_NODE) node = tree.child(node, index);
  return node;
}

export function* childrenWithKey(tree: Tree, parent: Node, key: string): Generator<Node, void> {
  const end = tree.after(parent);
  for (let child = tree.findKey(parent + 1, end, key); child < end; child = tree.findKey(tree.after(child), end, key)) {
    yield child;
  }
}

/** The child with a key. If the key is repeated, the last such child, which is the one that JSON parsers keep. */
export function member(tree: Tree, parent: Node, key: string): Node {
  let found = NO_NODE;
  for (const child of childrenWithKey(tree, parent, key)) found = child;
  return found;
}

/** The innermost node whose bytes include an offset, else the root. */
export function nodeAround(tree: Tree, offset: number): Node {
  const { root } = tree;
  if (root === NO_NODE) return NO_NODE;
  let node = Math.max(root, tree.nodeFrom(offset));
  while (node !== root && tree.end(node) < offset) node = tree.parent(node);
  return node;
}

/** The key, index or identifier. A root without an identifier has the empty label. */
export function labelOf(tree: Tree, node: Node, limit = Infinity): string {
  return tree.key(node, limit) ?? (node === tree.root ? '' : String(tree.childIndex(node)));
}
