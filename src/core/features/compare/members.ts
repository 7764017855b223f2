import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { membersOf, sameOwnValue } from '../../tree/values/equal';
import { checkWidth, type Pair } from './pair';
import type { Side } from './side';

/** Pairs the members of two objects by key. A member is shadowed if a later one has its key, so that no path leads to it. */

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
    const [mine, theirs] = [x + index, y + index];
    if (a.key(mine) !== b.key(theirs) || a.after(mine) - x !== b.after(theirs) - y) return false;
    if (!sameOwnValue(a, mine, b, theirs)) return false;
  }
  return true;
}

/** Undefined if the later object has a shadowed member that the earlier lacks. A patch can then only replace it whole. */
export function memberPairs(earlier: Side, x: Node, later: Side, y: Node): Iterator<Pair> | undefined {
  const [a, b] = [earlier.tree, later.tree];
  const counts = [a.childCount(x), b.childCount(y)];
  checkWidth(Math.max(...counts));
  const [mine, theirs] = [membersOf(a, x), membersOf(b, y)];
  const dropped = mine.size < counts[0] ? shadowedMembers(a, x, mine) : undefined;
  for (const [key, wanted] of theirs.size < counts[1] ? shadowedMembers(b, y, theirs) : []) {
    const present = dropped?.get(key);
    if (present?.length !== wanted.length || !wanted.every((node, index) => isIdentical(a, present[index], b, node)))
      return undefined;
    dropped?.delete(key);
  }
  const visits = (): Node[] => Array.from(theirs.keys(), (key) => mine.get(key) ?? NO_NODE);
  return earlier.inOrderOf(x, visits, pairsByKey(mine, theirs, dropped));
}

function* pairsByKey(
  mine: Map<string, Node>,
  theirs: Map<string, Node>,
  dropped: Map<string, Node[]> | undefined,
): Generator<Pair> {
  for (const [step, nodes] of dropped ?? [])
    for (const before of nodes) {
      const leaves = before === nodes.at(-1) && theirs.has(step) ? mine.get(step) : NO_NODE;
      yield { before, after: NO_NODE, step, leaves };
    }
  for (const [step, before] of mine) if (!theirs.has(step)) yield { before, after: NO_NODE, step };
  for (const [step, after] of theirs) yield { before: mine.get(step) ?? NO_NODE, after, step };
}
