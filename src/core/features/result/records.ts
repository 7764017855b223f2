import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { children, lineage } from '../../tree/relatives';

/**
 * Guesses which container holds the records that a user means, such as `items` in `{"meta": {…}, "items": […]}`. The
 * answer is needed at once, so only a bounded number of nodes is read.
 */

const SAMPLED_CHILDREN = 20;
const MAX_SEARCHED = 2_000;
const MAX_SEARCHED_DEPTH = 6;
/** The default container must hold at least one in this many of the document's nodes. */
const MIN_SHARE_DIVISOR = 4;
const MAX_OFFERED = 50;

function firstChildren(tree: Tree, parent: Node, count: number): Node[] {
  const found: Node[] = [];
  for (const child of children(tree, parent)) if (found.push(child) === count) break;
  return found;
}

/** Whether a node is an object whose members are alike, as when records are kept under their ids. */
export function holdsNamedRecords(tree: Tree, node: Node): boolean {
  const sample = tree.kind(node) === Kind.Object ? firstChildren(tree, node, SAMPLED_CHILDREN) : [];
  const firstKey = (record: Node): string | undefined =>
    tree.kind(record) === Kind.Object && tree.after(record) > record + 1 ? tree.key(record + 1, 100) : undefined;
  const keys = new Set(sample.map(firstKey));
  return sample.length > 1 && !keys.has(undefined) && keys.size <= sample.length / 2;
}

/** Whether a container's children are records, and not just values. */
export function holdsRecords(tree: Tree, node: Node): boolean {
  if (node === 0) return true;
  if (tree.kind(node) !== Kind.Array) return holdsNamedRecords(tree, node);
  return firstChildren(tree, node, SAMPLED_CHILDREN).some((child) => tree.isContainer(child));
}

/** The containers of records inside an object, largest first, followed by its other arrays. */
function containersWithin(tree: Tree, top: Node): Node[] {
  const found: { node: Node; score: number }[] = [];
  let searched = 0;
  for (let level = [top], depth = 0; depth < MAX_SEARCHED_DEPTH && level.length > 0; depth++) {
    const inner = level
      .flatMap((parent) => firstChildren(tree, parent, Math.max(1, MAX_SEARCHED - searched)))
      .slice(0, MAX_SEARCHED - searched);
    searched += inner.length;
    level = [];
    for (const node of inner.filter((each) => tree.after(each) > each + 1)) {
      const size = tree.after(node) - node;
      const score = holdsRecords(tree, node) ? size : tree.kind(node) === Kind.Array ? size / tree.nodeCount : 0;
      if (score > 0) found.push({ node, score });
      else level.push(node);
    }
  }
  return found.sort((a, b) => b.score - a.score).map(({ node }) => node);
}

/** The container to make a table of, for a user at a node. */
export function recordsNear(tree: Tree, node: Node): Node {
  const hasChildren = (each: Node): boolean => tree.after(each) > each + 1;
  const ancestors = lineage(tree, node).filter(hasChildren).reverse();
  if (ancestors.length === 0) return tree.root;
  if (!tree.format.traits.isData) return ancestors.find((each) => tree.kind(each) === Kind.List) ?? ancestors[0];
  const nearest =
    ancestors.find((each) => holdsRecords(tree, each)) ?? ancestors.find((each) => tree.kind(each) === Kind.Array);
  if (nearest !== undefined) return nearest;
  return ancestors.flatMap((each) => containersWithin(tree, each)).at(0) ?? ancestors[0];
}

/**
 * The container of a document's records until the user chooses another. If the best candidate is a small part of the
 * document, like a list in a settings file, the root is used.
 */
export function defaultRecords(tree: Tree): Node {
  const found = recordsNear(tree, tree.root);
  return (tree.after(found) - found) * MIN_SHARE_DIVISOR >= tree.nodeCount ? found : tree.root;
}

/** The containers to offer to a user at a node. */
export function containersFor(tree: Tree, node: Node, current: Node): Node[] {
  const ancestors = lineage(tree, node).filter((each) => tree.after(each) > each + 1);
  const inside = (top: Node): Node[] => (holdsRecords(tree, top) ? [] : containersWithin(tree, top));
  const inRecord = ancestors.filter((each) => tree.parent(each) === current).flatMap(inside);
  return [...new Set([current, ...ancestors, ...inRecord, ...inside(tree.root)])].slice(0, MAX_OFFERED);
}
