import type { Tree } from '../../tree/format';
import { isKeyed, NO_NODE, type Node } from '../../tree/kind';
import { sameOwnValue } from '../../tree/values/equal';
import { alignEntries } from './align';
import { memberPairs } from './members';
import { checkWidth, type Pair } from './pair';
import { scriptOf } from './script';
import { SequenceMatcher } from './sequences';
import { SharedBytes } from './shared-bytes';
import { Side } from './side';

export interface Difference {
  pair: Pair;
  change: 'added' | 'removed' | 'changed' | 'moved';
  /** The pairs around it, from the root on. It holds until the next difference is asked for. */
  way: readonly Pair[];
}

/** The differences between two documents, in an order in which they can be applied as a patch. */
export function* differences(earlier: Tree, b: Tree): Generator<Difference> {
  const sides = [new Side(earlier), new Side(b)];
  const [shared, matcher] = [new SharedBytes(sides[0], sides[1]), new SequenceMatcher()];
  const stack: Iterator<Pair>[] = [[{ before: earlier.root, after: b.root, step: '' }].values()];
  const way: Pair[] = [];
  while (stack.length > 0) {
    const next = stack[stack.length - 1].next();
    if (next.done) {
      stack.pop();
      way.pop();
      continue;
    }
    const pair = next.value;
    const { before, after } = pair;
    if (before === NO_NODE || after === NO_NODE) {
      yield { pair, way, change: before === NO_NODE ? 'added' : 'removed' };
      continue;
    }
    const a = sides[0].tree;
    if (pair.move) yield { pair, way, change: 'moved' };
    if (!sameOwnValue(a, before, b, after) || a.key(before) !== b.key(after)) yield { pair, way, change: 'changed' };
    if (!a.isContainer(before) || a.kind(before) !== b.kind(after)) continue;
    const [mine, theirs] = [a.value(before), b.value(after)];
    const [length, isAlike] = [mine.end - mine.start, (before === 0) === (after === 0)];
    if (isAlike && length === theirs.end - theirs.start && shared.lengthAt('start', mine, theirs) === length) continue;
    const inner = isKeyed(a.kind(before))
      ? memberPairs(sides[0], before, sides[1], after)
      : entryPairs(sides, shared, matcher, before, after);
    if (!inner) {
      yield { pair, way, change: 'changed' };
      continue;
    }
    stack.push(inner);
    way.push(pair);
  }
}

/** How many of a container's children start before an offset. */
function childrenBefore(tree: Tree, parent: Node, offset: number): number {
  const last = Math.max(parent, Math.min(tree.nodeFrom(offset - 1), tree.after(parent) - 1));
  return tree.count(parent + 1, last + 1, tree.level(parent) + 1);
}

function entryPairs(sides: Side[], shared: SharedBytes, matcher: SequenceMatcher, x: Node, y: Node): Iterator<Pair> {
  const [a, b] = sides.map(({ tree }) => tree);
  const [mine, theirs] = [a.value(x), b.value(y)];
  const counts = [a.childCount(x), b.childCount(y)];
  // Children that lie wholly in the shared start are the same. So are those in the shared end, if both sides cut it alike.
  const sharedStart = (x === 0) === (y === 0) ? shared.lengthAt('start', mine, theirs) : 0;
  const head = Math.min(Math.max(0, childrenBefore(a, x, mine.start + sharedStart) - 1), ...counts);
  const sharedEnd = (x === 0) === (y === 0) ? shared.lengthAt('end', mine, theirs) : 0;
  let tail = Math.min(counts[0] - childrenBefore(a, x, mine.end - sharedEnd + 1), counts[0] - head, counts[1] - head);
  const fromEnd = (tree: Tree, parent: Node, index: number): number =>
    tree.end(parent) - tree.start(tree.child(parent, index));
  if (tail > 0 && fromEnd(a, x, counts[0] - tail) !== fromEnd(b, y, counts[1] - tail)) tail = 0;

  const middleOf = (tree: Tree, parent: Node, count: number): Node[] => {
    checkWidth(count - tail - head);
    let node = NO_NODE;
    return Array.from(
      { length: count - tail - head },
      (_, index) => (node = index === 0 ? tree.child(parent, head) : tree.after(node)),
    );
  };
  const [before, after] = [middleOf(a, x, counts[0]), middleOf(b, y, counts[1])];
  const partners = alignEntries({ side: sides[0], nodes: before }, { side: sides[1], nodes: after }, matcher);
  const visits = (): Node[] => Array.from(partners, (index) => before[index] ?? NO_NODE);
  return sides[0].inOrderOf(x, visits, pairsOfScript(before, after, partners, head));
}

/** `head` entries come before those given, on both sides. */
function* pairsOfScript(before: Node[], after: Node[], partners: Int32Array, head: number): Generator<Pair> {
  for (const { before: i, after: j, index, movesFrom } of scriptOf(partners, before.length))
    yield {
      before: before[i] ?? NO_NODE,
      after: after[j] ?? NO_NODE,
      step: head + index,
      move: movesFrom === undefined ? undefined : { before: head + i, after: head + j, from: head + movesFrom },
    };
}
