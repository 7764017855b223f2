import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { membersOf, sameOwnValue } from '../../tree/values/equal';
import { checkChildCount, type Pair } from './pair';
import type { Side } from './side';

/**
 * Pairs the members of two objects by key, for `differences.ts`. A member is "shadowed" if a later member repeats its
 * key, so that no path leads to it.
 */

function shadowedMembers(tree: Tree, parent: Node, members: Map<string, Node>): Map<string, Node[]> {
  const shadowed = new Map<string, Node[]>();
  for (const child of children(tree, parent)) {
    const key = tree.key(child) ?? '';
    if (members.get(key) !== child && !shadowed.get(key)?.push(child)) shadowed.set(key, [child]);
  }
  return shadowed;
}

/** Equality node for node. Unlike `deepEqual`, it sees shadowed members and the order of keys. */
function isIdentical(a: Tree, x: Node, b: Tree, y: Node): boolean {
  const count = a.after(x) - x;
  if (b.after(y) - y !== count) return false;
  for (let index = 0; index < count; index++) {
    const [nodeA, nodeB] = [x + index, y + index];
    if (a.key(nodeA) !== b.key(nodeB) || a.after(nodeA) - x !== b.after(nodeB) - y) return false;
    if (!sameOwnValue(a, nodeA, b, nodeB)) return false;
  }
  return true;
}

/**
 * The pairs for the objects `x` and `y`. Undefined if the later object has a shadowed member that the earlier lacks,
 * since a patch can then only replace the whole object.
 */
export function memberPairs(earlier: Side, x: Node, later: Side, y: Node): Iterator<Pair> | undefined {
  const [a, b] = [earlier.tree, later.tree];
  const counts = [a.childCount(x), b.childCount(y)];
  checkChildCount(Math.max(...counts));
  const [earlierMembers, laterMembers] = [membersOf(a, x), membersOf(b, y)];
  const dropped = earlierMembers.size < counts[0] ? shadowedMembers(a, x, earlierMembers) : undefined;
  for (const [key, wanted] of laterMembers.size < counts[1] ? shadowedMembers(b, y, laterMembers) : []) {
    const present = dropped?.get(key);
    if (present?.length !== wanted.length || !wanted.every((node, index) => isIdentical(a, present[index], b, node)))
      return undefined;
    dropped?.delete(key);
  }
  const visits = (): Node[] => Array.from(laterMembers.keys(), (key) => earlierMembers.get(key) ?? NO_NODE);
  return earlier.withAccessOrder(x, visits, pairsByKey(earlierMembers, laterMembers, dropped));
}

/** Yields the removals first, beginning with the `dropped` shadowed members, and then each later member. */
function* pairsByKey(
  earlierMembers: Map<string, Node>,
  laterMembers: Map<string, Node>,
  dropped: Map<string, Node[]> | undefined,
): Generator<Pair> {
  for (const [step, nodes] of dropped ?? [])
    for (const before of nodes) {
      const remainingMember = before === nodes.at(-1) && laterMembers.has(step) ? earlierMembers.get(step) : NO_NODE;
      yield { before, after: NO_NODE, step, remainingMember };
    }
  for (const [step, before] of earlierMembers) if (!laterMembers.has(step)) yield { before, after: NO_NODE, step };
  for (const [step, after] of laterMembers) yield { before: earlierMembers.get(step) ?? NO_NODE, after, step };
}
