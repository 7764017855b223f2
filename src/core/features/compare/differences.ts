import type { Tree } from '../../tree/format';
import { isKeyed, NO_NODE, type Node } from '../../tree/kind';
import { sameOwnValue } from '../../tree/values/equal';
import { alignEntries } from './align';
import { memberPairs } from './members';
import { checkChildCount, type Pair } from './pair';
import { editScriptOf } from './edit-script';
import { SequenceMatcher } from './sequences';
import { SharedBytes } from './shared-bytes';
import { Side } from './side';

export interface Difference {
  pair: Pair;
  change: 'added' | 'removed' | 'changed' | 'moved';
  /** The pairs of the enclosing containers, from the root down. Valid only until the next difference is requested. */
  ancestors: readonly Pair[];
}

/**
 * The core of Compare: walks two documents depth first and yields their differences, in an order in which they can be
 * applied as a patch. Containers with identical bytes are skipped. `members.ts` pairs the members of objects, and
 * `align.ts` the entries of arrays.
 */
export function* differences(earlier: Tree, b: Tree): Generator<Difference> {
  const sides = [new Side(earlier), new Side(b)];
  const [shared, matcher] = [new SharedBytes(sides[0], sides[1]), new SequenceMatcher()];
  const stack: Iterator<Pair>[] = [[{ before: earlier.root, after: b.root, step: '' }].values()];
  const ancestors: Pair[] = [];
  while (stack.length > 0) {
    const next = stack[stack.length - 1].next();
    if (next.done) {
      stack.pop();
      ancestors.pop();
      continue;
    }
    const pair = next.value;
    const { before, after } = pair;
    if (before === NO_NODE || after === NO_NODE) {
      yield { pair, ancestors, change: before === NO_NODE ? 'added' : 'removed' };
      continue;
    }
    const a = sides[0].tree;
    if (pair.move) yield { pair, ancestors, change: 'moved' };
    if (!sameOwnValue(a, before, b, after) || a.key(before) !== b.key(after))
      yield { pair, ancestors, change: 'changed' };
    if (!a.isContainer(before) || a.kind(before) !== b.kind(after)) continue;
    const [earlierRange, laterRange] = [a.value(before), b.value(after)];
    const [length, isAlike] = [earlierRange.end - earlierRange.start, (before === 0) === (after === 0)];
    if (
      isAlike &&
      length === laterRange.end - laterRange.start &&
      shared.lengthAt('start', earlierRange, laterRange) === length
    )
      continue;
    const inner = isKeyed(a.kind(before))
      ? memberPairs(sides[0], before, sides[1], after)
      : entryPairs(sides, shared, matcher, before, after);
    if (!inner) {
      yield { pair, ancestors, change: 'changed' };
      continue;
    }
    stack.push(inner);
    ancestors.push(pair);
  }
}

/** How many of a container's children start before an offset. */
function childrenBefore(tree: Tree, parent: Node, offset: number): number {
  const last = Math.max(parent, Math.min(tree.nodeFrom(offset - 1), tree.after(parent) - 1));
  return tree.count(parent + 1, last + 1, tree.level(parent) + 1);
}

/** Pairs the entries of the arrays `x` (earlier) and `y` (later), except for those in identical bytes at either end. */
function entryPairs(sides: Side[], shared: SharedBytes, matcher: SequenceMatcher, x: Node, y: Node): Iterator<Pair> {
  const [a, b] = sides.map(({ tree }) => tree);
  const [earlierRange, laterRange] = [a.value(x), b.value(y)];
  const counts = [a.childCount(x), b.childCount(y)];
  // Children that lie wholly in the common prefix are equal. So are those in the common suffix, if the first of them
  // starts equally far from the end on both sides.
  const sharedStart = (x === 0) === (y === 0) ? shared.lengthAt('start', earlierRange, laterRange) : 0;
  const head = Math.min(Math.max(0, childrenBefore(a, x, earlierRange.start + sharedStart) - 1), ...counts);
  const sharedEnd = (x === 0) === (y === 0) ? shared.lengthAt('end', earlierRange, laterRange) : 0;
  let tail = Math.min(
    counts[0] - childrenBefore(a, x, earlierRange.end - sharedEnd + 1),
    counts[0] - head,
    counts[1] - head,
  );
  const distanceFromEnd = (tree: Tree, parent: Node, index: number): number =>
    tree.end(parent) - tree.start(tree.child(parent, index));
  if (tail > 0 && distanceFromEnd(a, x, counts[0] - tail) !== distanceFromEnd(b, y, counts[1] - tail)) tail = 0;

  const middleOf = (tree: Tree, parent: Node, count: number): Node[] => {
    checkChildCount(count - tail - head);
    let node = NO_NODE;
    return Array.from(
      { length: count - tail - head },
      (_, index) => (node = index === 0 ? tree.child(parent, head) : tree.after(node)),
    );
  };
  const [before, after] = [middleOf(a, x, counts[0]), middleOf(b, y, counts[1])];
  const partners = alignEntries({ side: sides[0], nodes: before }, { side: sides[1], nodes: after }, matcher);
  const visits = (): Node[] => Array.from(partners, (index) => before[index] ?? NO_NODE);
  return sides[0].withAccessOrder(x, visits, pairsOfScript(before, after, partners, head));
}

/** Turns the edit script into pairs. On both sides, `head` equal entries precede the given nodes. */
function* pairsOfScript(before: Node[], after: Node[], partners: Int32Array, head: number): Generator<Pair> {
  for (const { before: i, after: j, index, movesFrom } of editScriptOf(partners, before.length))
    yield {
      before: before[i] ?? NO_NODE,
      after: after[j] ?? NO_NODE,
      step: head + index,
      move: movesFrom === undefined ? undefined : { before: head + i, after: head + j, from: head + movesFrom },
    };
}
