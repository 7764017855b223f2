import type { KeptRange } from '../bytes/splices';
import type { Tree } from './format';
import { NO_NODE, type Node } from './kind';
import { lineage } from './relatives';

/** With more kept runs than this, everything between the first run and the last counts as changed. */
const MAX_RUNS = 1_000;

/**
 * Finds the nodes that an edit left unchanged and under the same ancestors, so that validation can skip them. `kept`
 * holds the runs of bytes that the edit kept. The result holds runs of node numbers, ordered as in `after`.
 *
 * The idea: find the deepest container around all changes. Everything outside it except its ancestors is untouched, and
 * so are its children that lie well inside kept bytes. Only the nodes at the ends of runs are read.
 */
export function untouchedNodes(before: Tree, after: Tree, kept: readonly KeptRange[]): KeptRange[] {
  if (before.root !== after.root || after.root === NO_NODE || kept.length === 0) return [];
  const [first, last] = [kept[0], kept[kept.length - 1]];
  const [oldSize, size] = [before.index.end.offset, after.index.end.offset];
  const head = first.from === 0 && first.to === 0 ? first.length : 0;
  const tail = last.from + last.length === oldSize && last.to + last.length === size ? last.length : 0;
  const growth = after.nodeCount - before.nodeCount;
  const enclosesChange = (node: Node): boolean =>
    node === 0 ||
    (node < before.nodeCount &&
      after.isContainer(node) &&
      after.valueStart(node) < head &&
      before.valueStart(node) === after.valueStart(node) &&
      size - after.end(node) < tail &&
      size - after.end(node) === oldSize - before.end(node) &&
      after.after(node) === before.after(node) + growth);
  const path = lineage(after, Math.max(after.root, after.nodeFrom(Math.max(0, head - 1))));
  const outside = path.findIndex((node) => !enclosesChange(node));
  const ancestors = outside < 0 ? path : path.slice(0, outside);
  const parent = ancestors.at(-1);
  if (parent === undefined) return [];
  const end = after.after(parent);
  return [
    ...ancestors.slice(1).map((node, depth) => run(ancestors[depth] + 1, ancestors[depth] + 1, node)),
    ...(kept.length > MAX_RUNS ? [first, last] : kept).flatMap((bytes) => childrenIn(before, after, parent, bytes)),
    run(end - growth, end, after.nodeCount),
  ].filter(({ length }) => length > 0);
}

function run(from: Node, to: Node, end: Node): KeptRange {
  return { from, to, length: end - to };
}

/**
 * The children of `parent` that lie in one run of kept bytes, except the child at each end, whose parsing may depend on
 * the change next to it.
 */
function childrenIn(before: Tree, after: Tree, parent: Node, { from, to, length }: KeptRange): KeptRange[] {
  const [level, end] = [after.level(parent) + 1, after.after(parent)];
  const childFrom = (offset: number): Node =>
    after.select(Math.min(end, Math.max(parent, after.nodeFrom(offset)) + 1), level, 0, end);
  const isAtStart = to <= after.valueStart(parent) && from === to;
  const isAtEnd = to + length >= (parent === 0 ? after.index.end.offset : after.end(parent));
  const beside = isAtStart ? parent + 1 : childFrom(to);
  const first = isAtStart || beside === end ? beside : after.after(beside);
  const lastNode = Math.min(end - 1, after.nodeFrom(to + length - 1));
  const isWhole = isAtEnd && from + length >= (parent === 0 ? before.index.end.offset : before.end(parent));
  const stop = isWhole ? end : lastNode > parent ? lineage(after, lastNode)[level - after.root] : first;
  if (first >= stop) return [];
  const old = before.nodeFrom(after.start(first) - to + from);
  const isSame = (offset: number): boolean =>
    before.start(old + offset) === after.start(first + offset) - to + from &&
    before.level(old + offset) === after.level(first + offset);
  const isVerified =
    old > parent && old + stop - first <= before.after(parent) && isSame(0) && isSame(stop - first - 1);
  return isVerified ? [run(old, first, stop)] : [];
}
