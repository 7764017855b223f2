import { availableParallelism } from 'node:os';
import type { Output } from '../bytes/output';
import type { Tree } from '../tree/format';
import type { Node } from '../tree/kind';

/**
 * The one way to go through much of a document. A range of nodes is cut into parts, and the threads of a job share the
 * parts out among themselves.
 */

/** Runs `work` on each of `count` parts that no other thread has claimed. */
export type ShareParts = (count: number, work: (part: number) => void) => void;

/**
 * Cuts the nodes from `from` up to `to` into parts, and calls `work` for each part that this thread claims. What is
 * emitted or written comes out in document order. Other threads run the other parts, so `work` must not collect results
 * in variables for the code after the scan.
 */
export type Scan = (from: Node, to: Node, work: (from: Node, to: Node) => void) => void;

/**
 * Wraps each run of a user's regular expression, so that another thread can notice one that never ends.
 * `failurePosition` then becomes the `position` of the Failure.
 */
export type Guard = <Result>(run: () => Result, failurePosition?: number) => Result;

/** What is needed to go through a document, whether in a job or in a single thread. */
export interface ScanContext {
  tree: Tree;
  scan: Scan;
  guard: Guard;
}

export interface WriteContext extends ScanContext {
  output: Output;
  /** Writes `first` the first time in the whole output, and `later` after that. */
  separate(first: string, later: string): void;
  /** Called for each row of a result that is written. */
  onEntry?(): void;
}

/** Long enough to outweigh a message, and short enough to keep all threads busy to the end. */
const PART_BYTES = 2 ** 22;

/** Each coarse part costs a merge of its results, so there are just enough parts to load the threads evenly. */
const COARSE_PARTS_PER_GIB = Math.min(24, 4 * availableParallelism());

export function coarsePartSize({ index }: Tree): number {
  return Math.max(PART_BYTES, Math.min(index.end.offset, 2 ** 30) / COARSE_PARTS_PER_GIB);
}

/** A `Scan` that runs the whole range as one part in the calling thread. */
export const scanInOneThread: Scan = (from, to, work) => work(from, to);

/** Makes a job's `Scan`. Parts are cut at the starts of blocks, about `partSize` bytes apart. */
export function createScan(tree: Tree, shareParts: ShareParts, partSize = PART_BYTES): Scan {
  const { index } = tree;
  return (from, to, work) => {
    if (tree.isDecoded(from, to)) return work(from, to);
    if (from >= to) return;
    const start = index.atNode(from).offset;
    const count = Math.ceil((index.atNode(to - 1).offset + 1 - start) / partSize);
    const startOfPart = (part: number): Node =>
      part === 0 ? from : part === count ? to : Math.max(from, index.atOffset(start + part * partSize).node);
    shareParts(count, (part) => {
      const [first, end] = [startOfPart(part), startOfPart(part + 1)];
      if (first < end) work(first, end);
    });
  };
}

/**
 * Scans a container's children, starting at the child `since`. Parts are aligned to children: `first` is a child, and
 * `end` is a later child or the container's end.
 */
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

/** A `WriteContext` for writing without the pool. */
export function singleThreadWriteContext(tree: Tree, output: Output, guard: Guard = (run) => run()): WriteContext {
  let hasEntry = false;
  const separate = (first: string, later: string): void => {
    output.text(hasEntry ? later : first);
    hasEntry = true;
  };
  return { tree, scan: scanInOneThread, guard, output, separate };
}
