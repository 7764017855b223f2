import { BatchReader } from '../../tree/batch-reader';
import type { Candidates, Tree } from '../../tree/format';
import { isKeyed, type Node, type SiblingPosition } from '../../tree/kind';
import { type RecordBatch, Verdict } from '../../tree/record-batch';
import type { BatchPredicate } from './batch-predicate';

/** A skip is worth its cost if it passes this many nodes. After a shorter one, skipping backs off exponentially. */
const MIN_USEFUL_SKIP_NODES = 2 ** 13;
const MAX_BACKOFF_NODES = 2 ** 20;

/**
 * A consumer's fast path for a batch of records. It may consume any records whose verdict is Yes, and must set their
 * verdicts to No so that they are not also reported one by one.
 */
export type OnBatch = (records: RecordBatch, verdicts: Uint8Array) => void;

/** Receives a match, with its position among its siblings if that is known without reading. True stops the query. */
export type MatchSink = ((node: Node, place?: SiblingPosition) => boolean) & { onBatch?: OnBatch };

/**
 * Applies a filter to the children of a container, as fast as the format allows. It skips children that lack a text
 * which every match needs, tests the others in batches without decoding them, and calls `passes` on the undecided ones.
 */
export class ChildFilter {
  private readonly candidates: Candidates | undefined;
  private readonly batches: BatchReader;
  /** The current back-off of skipping, in nodes. */
  private backoff = 0;
  private nodesUntilSkip = 0;

  constructor(
    private readonly tree: Tree,
    private readonly predicate: BatchPredicate,
    private readonly passes: (node: Node) => boolean,
    private readonly sink: MatchSink,
  ) {
    this.candidates = predicate.literals && tree.format.candidates?.(tree, predicate.literals, 'strings');
    this.batches = new BatchReader(tree);
  }

  /** Reports each child of `parent` from `first` up to `end` that passes. True if the sink has asked to stop. */
  filterRange(parent: Node, first: Node, end: Node): boolean {
    const { tree, passes, sink } = this;
    const { judge } = this.predicate;
    const [level, keyed] = [tree.level(parent) + 1, isKeyed(tree.kind(parent))];
    const isLong = !tree.isDecoded(parent, end);
    /** The index of `child` among its siblings, or NaN while that is unknown. */
    let index = first === parent + 1 ? 0 : NaN;
    for (let child = first; child < end;) {
      const from = child;
      if (isLong && this.nodesUntilSkip <= 0) child = this.skip(child, end, level);
      if (child >= end) break;
      if (child > from) index = NaN;
      if (isLong && judge && Number.isNaN(index) && this.batches.isReady) index = tree.childIndex(child);
      const records = isLong && judge ? this.batches.from(child, end, keyed) : undefined;
      if (records && judge) {
        child += records.rows[records.count];
        if (this.reportBatch(records, judge(records), parent, index)) return true;
      } else {
        if (passes(child) && sink(child)) return true;
        child = tree.after(child);
      }
      index += records?.count ?? 1;
      this.nodesUntilSkip -= child - from;
    }
    return false;
  }

  /** Returns the first child from `from` on that may contain a required text, or `end`. */
  private skip(from: Node, end: Node, level: number): Node {
    const { tree } = this;
    let node = this.candidates?.(from, end) ?? from;
    const wasUseful = node === end || node - from >= MIN_USEFUL_SKIP_NODES;
    this.backoff = wasUseful ? 0 : Math.min(this.backoff * 4 + 1, MAX_BACKOFF_NODES);
    this.nodesUntilSkip = this.candidates ? node - from + this.backoff : Infinity;
    while (node > from && node < end && tree.level(node) > level) node = tree.parent(node);
    return node;
  }

  private reportBatch(records: RecordBatch, verdicts: Uint8Array, parent: Node, firstIndex: number): boolean {
    const { first, count, rows } = records;
    this.sink.onBatch?.(records, verdicts);
    // Reading any node invalidates the column buffers, so the remaining records are copied out first.
    const remaining: number[] = [];
    for (let index = 0; index < count; index++)
      if (verdicts[index] !== Verdict.No) remaining.push(index, rows[index], verdicts[index]);
    for (let at = 0; at < remaining.length; at += 3) {
      const node = first + remaining[at + 1];
      if (remaining[at + 2] === Verdict.Maybe && !this.passes(node)) continue;
      if (this.sink(node, { parent, index: firstIndex + remaining[at] })) return true;
    }
    return false;
  }
}
