import { availableParallelism } from 'node:os';
import type { Output } from '../bytes/output';
import type { Tree } from '../tree/format';
import type { Node } from '../tree/kind';

/** The one way to go through much of a document: in parts, which the threads of a job share out among themselves. */

/** Calls `work` for those of some parts that fall to this thread. */
export type Share = (count: number, work: (part: number) => void) => void;

/**
 * Cuts a range of nodes into parts, and calls `work` for those that fall to this thread. What is emitted or written comes
 * out in document order. Other threads do the other parts, so `work` can leave nothing in variables for later code.
 */
export type Scan = (from: Node, to: Node, work: (from: Node, to: Node) => void) => void;

/**
 * Wraps each run of a user's regular expression, so that one which never ends can be noticed from outside. `blame` is then
 * the position of the failure.
 */
export type Guard = <Result>(run: () => Result, blame?: number) => Result;

/** A document, with the means to go through it. */
export interface ScanContext {
  tree: Tree;
  scan: Scan;
  guard: Guard;
}

export interface WriteContext extends ScanContext {
  output: Output;
  /** Writes `first` the first time in the whole output, and `later` after that. */
  separate(first: string, later: string): void;
  /** Hears of each row of a result that is written. */
  onEntry?(): void;
}

/** Long enough to outweigh a message, and short enough to keep all threads busy to the end. */
const PART_BYTES = 2 ** 22;

/** Each costs a merge of what it has gathered, so there are just enough to share them out evenly. */
const COARSE_PARTS_EACH_GIB = Math.min(24, 4 * availableParallelism());

export function coarsePartSize({ index }: Tree): number {
  return Math.max(PART_BYTES, Math.min(index.end.offset, 2 ** 30) / COARSE_PARTS_EACH_GIB);
}

export const scanAlone: Scan = (from, to, work) => work(from, to);

export function scanOf(tree: Tree, share: Share, partSize = PART_BYTES): Scan {
  const { index } = tree;
  return (from, to, work) => {
    if (tree.isDecoded(from, to)) return work(from, to);
    if (from >= to) return;
    const start = index.atNode(from).offset;
    const count = Math.ceil((index.atNode(to - 1).offset + 1 - start) / partSize);
    const cut = (part: number): Node =>
      part === 0 ? from : part === count ? to : Math.max(from, index.atOffset(start + part * partSize).node);
    share(count, (part) => {
      const [first, end] = [cut(part), cut(part + 1)];
      if (first < end) work(first, end);
    });
  };
}

/** Scans a container's children from one on. Each part runs from a child to a later one, or to the container's end. */
export function scanChildren(
  { tree, scan }: Pick<ScanContext, 'tree' | 'scan'>,
  parent: Node,
  work: (first: Node, end: Node) => void,
  since = parent + 1,
): void {
  const [level, last] = [tree.level(parent) + 1, tree.after(parent)];
  scan(since, last, (from, to) => {
    const first = from === since ? from : tree.select(from, level, 0, to);
    if (first < to) work(first, to === last ? to : tree.select(to, level, 0, last));
  });
}

/** For writing in one thread. */
export function aloneIn(tree: Tree, output: Output, guard: Guard = (run) => run()): WriteContext {
  let hasEntry = false;
  const separate = (first: string, later: string): void => {
    output.text(hasEntry ? later : first);
    hasEntry = true;
  };
  return { tree, scan: scanAlone, guard, output, separate };
}
