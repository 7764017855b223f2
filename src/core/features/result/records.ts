import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { children, lineage } from '../../tree/relatives';

/** Finds the records that a person would mean. It must answer at once, so it looks at only so much. */

const SAMPLED_CHILDREN = 20;
const MOST_SEARCHED = 2_000;
const DEEPEST_SEARCHED = 6;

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

/** The largest container of records inside an object, or failing that its largest array. */
function largestWithin(tree: Tree, top: Node): Node {
  let best = { node: NO_NODE, worth: 0 };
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
      if (worth > best.worth) best = { node, worth };
      if (worth === 0) level.push(node);
    }
  }
  return best.node;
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
  return around.map((each) => largestWithin(tree, each)).find((each) => each !== NO_NODE) ?? around[0];
}
