import { Failure } from '../../basics/failure';
import { formatCount } from '../../basics/wording';
import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import { isKeyed, NO_NODE, type Node } from '../../tree/kind';
import type { Step } from '../../tree/paths/write';
import { membersOf, sameOwnValue } from '../../tree/values/equal';
import { alignEntries } from './align';

/** The children of one container that may differ, after the bytes that are the same at both ends are left out. */
const MAX_DIFFERING_CHILDREN = 5_000_000;

/** A node on each side, or on one. `step` leads to it from its parent, as a patch that works from the start sees it. */
interface Pair {
  before: Node;
  after: Node;
  step: Step;
}

export interface Difference {
  /** NO_NODE on the side that lacks the node. */
  before: Node;
  after: Node;
  /** The node's parent in the later tree. */
  parent: Node;
  steps: Step[];
}

/** The differences between two documents, in an order in which they can be applied as a patch. */
export function* differences(a: Tree, b: Tree): Generator<Difference> {
  const stack: { pairs: Iterator<Pair>; parent: Node; step: Step }[] = [];
  stack.push({ pairs: [{ before: a.root, after: b.root, step: '' }].values(), parent: NO_NODE, step: '' });
  for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
    const next = frame.pairs.next();
    if (next.done) {
      stack.pop();
      continue;
    }
    const { before, after, step } = next.value;
    const onBothSides = before !== NO_NODE && after !== NO_NODE;
    if (!onBothSides || !sameOwnValue(a, before, b, after) || a.key(before) !== b.key(after)) {
      yield { before, after, parent: frame.parent, steps: [...stack.map((outer) => outer.step), step].slice(2) };
    }
    if (onBothSides && a.isContainer(before) && a.kind(before) === b.kind(after)) {
      const pairs = isKeyed(a.kind(before)) ? memberPairs(a, before, b, after) : entryPairs(a, before, b, after);
      if (!sameBytes(a, before, b, after)) stack.push({ pairs, parent: after, step });
    }
  }
}

/** How many bytes two ranges share at their start or at their end. */
function sharedLength(a: Tree, x: Range, b: Tree, y: Range, side: 'start' | 'end'): number {
  const limit = Math.min(x.end - x.start, y.end - y.start);
  for (let done = 0, size = 512; done < limit; done += size, size = Math.min(size * 4, 2 ** 18)) {
    const length = Math.min(size, limit - done);
    const pieceOf = (tree: Tree, { start, end }: Range): Buffer =>
      side === 'start'
        ? tree.bytes.slice(start + done, start + done + length)
        : tree.bytes.slice(end - done - length, end - done);
    const [mine, theirs] = [pieceOf(a, x), pieceOf(b, y)];
    if (mine.equals(theirs)) continue;
    const differs = (byte: number, index: number): boolean => byte !== theirs[index];
    return done + (side === 'start' ? mine.findIndex(differs) : length - 1 - mine.findLastIndex(differs));
  }
  return limit;
}

function sameBytes(a: Tree, x: Node, b: Tree, y: Node): boolean {
  const [mine, theirs] = [a.value(x), b.value(y)];
  const length = mine.end - mine.start;
  return (
    (x === 0) === (y === 0) &&
    length === theirs.end - theirs.start &&
    sharedLength(a, mine, b, theirs, 'start') === length
  );
}

function checkWidth(count: number): void {
  if (count <= MAX_DIFFERING_CHILDREN) return;
  throw new Failure(
    `One container differs over more than ${formatCount(MAX_DIFFERING_CHILDREN)} children, which is the limit.`,
  );
}

function* memberPairs(a: Tree, x: Node, b: Tree, y: Node): Generator<Pair> {
  checkWidth(Math.max(a.childCount(x), b.childCount(y)));
  const [mine, theirs] = [membersOf(a, x), membersOf(b, y)];
  for (const [step, before] of mine) if (!theirs.has(step)) yield { before, after: NO_NODE, step };
  for (const [step, after] of theirs) yield { before: mine.get(step) ?? NO_NODE, after, step };
}

/** How many of a container's children start before an offset. */
function childrenBefore(tree: Tree, parent: Node, offset: number): number {
  const last = Math.max(parent, Math.min(tree.nodeFrom(offset - 1), tree.after(parent) - 1));
  return tree.count(parent + 1, last + 1, tree.level(parent) + 1);
}

function* entryPairs(a: Tree, x: Node, b: Tree, y: Node): Generator<Pair> {
  const [mine, theirs] = [a.value(x), b.value(y)];
  const counts = [a.childCount(x), b.childCount(y)];
  // Children that lie wholly in the shared start are the same. So are those in the shared end, if both sides cut it alike.
  const sharedStart = (x === 0) === (y === 0) ? sharedLength(a, mine, b, theirs, 'start') : 0;
  const head = Math.min(Math.max(0, childrenBefore(a, x, mine.start + sharedStart) - 1), ...counts);
  const sharedEnd = (x === 0) === (y === 0) ? sharedLength(a, mine, b, theirs, 'end') : 0;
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
  let [i, j] = [0, 0];
  for (const { alike, removed, added } of alignEntries(a, before, b, after)) {
    const [iEnd, jEnd] = [i + alike + removed, j + alike + added];
    while (i < iEnd || j < jEnd) {
      // Chunks are the same chunk only if they have the same identifier.
      const isPair = i < iEnd && j < jEnd && a.key(before[i]) === b.key(after[j]);
      const removes = isPair || iEnd - i >= jEnd - j;
      yield {
        step: head + j,
        before: removes ? before[i++] : NO_NODE,
        after: isPair || !removes ? after[j++] : NO_NODE,
      };
    }
  }
}
