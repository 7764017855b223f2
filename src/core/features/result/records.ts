import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { children, lineage } from '../../tree/relatives';

/** Finds the records that a person would mean. It must answer at once, so it looks at only so much. */

const SAMPLED_CHILDREN = 20;
const MOST_SEARCHED = 2_000;
const DEEPEST_SEARCHED = 6;
/** The usual records hold at least one in so many of the document's nodes. */
const LEAST_SHARE = 4;
const MOST_OFFERED = 50;

function firstChildren(tree: Tree, parent: Node, count: number): Node[] {
  const found: Node[] = [];
  for (const child of children(tree, parent)) if (found.push(child) === count) break;
  return found;
}

/** An object whose members are alike, as when records are kept under their ids. */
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

/** The containers of records inside an object and then its other arrays, the largest first. */
function containersWithin(tree: Tree, top: Node): Node[] {
  const found: { node: Node; worth: number }[] = [];
  let searched = 0;
  for (let level = [top], depth = 0; depth < DEEPEST_SEARCHED && level.length > 0; depth++) {
    const inner = level
      .flatMap((parent) => firstChildren(tree, parent, Math.max(1, MOST_SEARCHED - searched)))
      .slice(0, MOST_SEARCHED - searched);
    searched += inner.length;
    level = [];
    for (const node of inner.filter((each) => tree.after(each) > each + 1)) {
      const size = tree.after(node) - node;
      const worth = holdsRecords(tree, node) ? size : tree.kind(node) === Kind.Array ? size / tree.nodeCount : 0;
      if (worth > 0) found.push({ node, worth });
      else level.push(node);
    }
  }
  return found.sort((a, b) => b.worth - a.worth).map(({ node }) => node);
}

/** The container to make a table of, for someone who is at a node. */
export function recordsNear(tree: Tree, node: Node): Node {
  const isFilled = (each: Node): boolean => tree.after(each) > each + 1;
  const around = lineage(tree, node).filter(isFilled).reverse();
  if (around.length === 0) return tree.root;
  if (!tree.format.traits.isData) return around.find((each) => tree.kind(each) === Kind.List) ?? around[0];
  const nearest =
    around.find((each) => holdsRecords(tree, each)) ?? around.find((each) => tree.kind(each) === Kind.Array);
  if (nearest !== undefined) return nearest;
  return around.flatMap((each) => containersWithin(tree, each)).at(0) ?? around[0];
}

/** The records of a document, until the user chooses others. A settings file with a small list in it has its own members. */
export function usualRecords(tree: Tree): Node {
  const found = recordsNear(tree, tree.root);
  return (tree.after(found) - found) * LEAST_SHARE >= tree.nodeCount ? found : tree.root;
}

/** The containers to offer to someone who is at a node. */
export function containersFor(tree: Tree, node: Node, current: Node): Node[] {
  const around = lineage(tree, node).filter((each) => tree.after(each) > each + 1);
  const inside = (top: Node): Node[] => (holdsRecords(tree, top) ? [] : containersWithin(tree, top));
  const inRecord = around.filter((each) => tree.parent(each) === current).flatMap(inside);
  return [...new Set([current, ...around, ...inRecord, ...inside(tree.root)])].slice(0, MOST_OFFERED);
}
