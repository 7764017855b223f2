import type { Tree } from '../../tree/format';
import type { Node } from '../../tree/kind';
import { type Condition, Verdict } from './conditions';

/** Among fewer nodes, neither skipping nor columns make up for their own cost. */
const FEW_NODES = 32;
/** Where skipping gains nothing, it is tried again after ever more blocks, up to this many. */
const MAX_PAUSE = 64;

/** Gives `next` those of the siblings from `first` up to `end` that pass. True if that has asked to stop. */
export type Sieve = (first: Node, end: Node) => boolean;

/** A filter over siblings, a block at a time: it skips blocks that lack a needed text, and judges the rest in columns. */
export function sieveOf(
  tree: Tree,
  condition: Condition,
  passes: (node: Node) => boolean,
  next: (node: Node) => boolean,
): Sieve {
  const { judge, literals } = condition;
  const candidates = literals && tree.format.candidates?.(tree, literals, 'strings');
  let [pause, wait] = [1, 0];

  const skip = (from: Node, end: Node): Node => {
    const level = tree.level(from);
    const blockEnd = tree.table.firstNode + tree.table.count;
    if (!candidates || end <= blockEnd || wait-- > 0) return from;
    let node = candidates(from, end);
    pause = node >= blockEnd ? 1 : Math.min(pause * 2, MAX_PAUSE);
    wait = pause - 1;
    while (node < end && tree.level(node) > level) node = tree.parent(node);
    return node;
  };

  const plainly = (from: Node, end: Node): Node | true => {
    let child = from;
    for (; child < end; child = tree.after(child)) if (passes(child) && next(child)) return true;
    return child;
  };

  /** Returns the first sibling in a later block. */
  const throughBlock = (from: Node, end: Node): Node | true => {
    const row = tree.row(from);
    const { firstNode, count } = tree.table;
    const records = judge && tree.reader.recordsOf?.(tree.table, row, end - firstNode);
    if (!records) return plainly(from, Math.min(end, firstNode + count));
    const { rows } = records;
    const verdicts = judge(records);
    // Looking at a record may decode other blocks, which ends the columns' life.
    const open: number[] = [];
    for (let index = 0; index < rows.length; index++)
      if (verdicts[index] !== Verdict.No) open.push(rows[index], verdicts[index]);
    const last = firstNode + rows[rows.length - 1];
    for (let at = 0; at < open.length; at += 2) {
      const node = firstNode + open[at];
      if ((open[at + 1] === Verdict.Yes || passes(node)) && next(node)) return true;
    }
    return tree.after(last);
  };

  return (first, end) => {
    if (end - first < FEW_NODES) return plainly(first, end) === true;
    for (let child = first; child < end;) {
      child = skip(child, end);
      const later = child < end ? throughBlock(child, end) : end;
      if (later === true) return true;
      child = later;
    }
    return false;
  };
}
