import { Batches } from '../../tree/batches';
import type { Candidates, Tree } from '../../tree/format';
import { isKeyed, type Node, type SiblingPosition } from '../../tree/kind';
import { type RecordBatch, Verdict } from '../../tree/records';
import type { BatchPredicate } from './conditions';

/** Skipping pays if it passes this many nodes. Where it does not, it is tried again ever later. */
const FAR_NODES = 2 ** 13;
const MAX_PAUSE_NODES = 2 ** 20;

/** Takes in one go those of some records that are sure to pass, and turns the verdict of each that it has taken to No. */
export type TakeMany = (records: RecordBatch, verdicts: Uint8Array) => void;

/** Takes a node, with its place where that is known without reading it. True stops the evaluation. */
export type MatchSink = ((node: Node, place?: SiblingPosition) => boolean) & { takeMany?: TakeMany };

/** A filter over siblings. It skips what lacks a needed text, and judges the rest in columns where it can. */
export class ChildFilter {
  private readonly candidates: Candidates | undefined;
  private readonly batches: Batches;
  private pause = 0;
  private wait = 0;

  constructor(
    private readonly tree: Tree,
    private readonly condition: BatchPredicate,
    private readonly passes: (node: Node) => boolean,
    private readonly next: MatchSink,
  ) {
    this.candidates = condition.literals && tree.format.candidates?.(tree, condition.literals, 'strings');
    this.batches = new Batches(tree);
  }

  /** Hands on those of a container's children from `first` up to `end` that pass. True if that has asked to stop. */
  sift(parent: Node, first: Node, end: Node): boolean {
    const { tree, passes, next } = this;
    const { judge } = this.condition;
    const [level, keyed] = [tree.level(parent) + 1, isKeyed(tree.kind(parent))];
    const isLong = !tree.isDecoded(parent, end);
    /** Of `child`, once it is known. */
    let index = first === parent + 1 ? 0 : NaN;
    for (let child = first; child < end;) {
      const from = child;
      if (isLong && this.wait <= 0) child = this.skip(child, end, level);
      if (child >= end) break;
      if (child > from) index = NaN;
      if (isLong && judge && Number.isNaN(index) && this.batches.isWilling) index = tree.childIndex(child);
      const records = isLong && judge ? this.batches.from(child, end, keyed) : undefined;
      if (records && judge) {
        child += records.rows[records.count];
        if (this.handOn(records, judge(records), parent, index)) return true;
      } else {
        if (passes(child) && next(child)) return true;
        child = tree.after(child);
      }
      index += records?.count ?? 1;
      this.wait -= child - from;
    }
    return false;
  }

  private skip(from: Node, end: Node, level: number): Node {
    const { tree } = this;
    let node = this.candidates?.(from, end) ?? from;
    const hasPaid = node === end || node - from >= FAR_NODES;
    this.pause = hasPaid ? 0 : Math.min(this.pause * 4 + 1, MAX_PAUSE_NODES);
    this.wait = this.candidates ? node - from + this.pause : Infinity;
    while (node > from && node < end && tree.level(node) > level) node = tree.parent(node);
    return node;
  }

  private handOn(records: RecordBatch, verdicts: Uint8Array, parent: Node, firstIndex: number): boolean {
    const { first, count, rows } = records;
    this.next.takeMany?.(records, verdicts);
    // Looking at a record ends the life of the columns.
    const open: number[] = [];
    for (let index = 0; index < count; index++)
      if (verdicts[index] !== Verdict.No) open.push(index, rows[index], verdicts[index]);
    for (let at = 0; at < open.length; at += 3) {
      const node = first + open[at + 1];
      if (open[at + 2] === Verdict.Maybe && !this.passes(node)) continue;
      if (this.next(node, { parent, index: firstIndex + open[at] })) return true;
    }
    return false;
  }
}
