import type { Tree } from './format';
import type { Node } from './kind';
import type { RecordBatch } from './record-batch';

/** The longest back-off, in siblings, before a batch is tried again. */
const MAX_BACKOFF = 2 ** 14;
/** A batch of at least this many records always counts as worth its cost. */
const MANY_RECORDS = 512;

/**
 * Reads sibling records as `RecordBatch`es, which lets a query's filter test them without decoding their nodes. Where
 * the format declines or the batches are too small to pay off, this class backs off exponentially.
 */
export class BatchReader {
  /** The node after the last batch and, if known, the offset at which the format can resume there. */
  private next: { node: Node; offset: number | undefined } = { node: -1, offset: undefined };
  private backoff = 0;
  /** How many more calls of `from` to decline before the next try. */
  private skipsLeft = 0;

  constructor(private readonly tree: Tree) {}

  get isReady(): boolean {
    return this.tree.format.recordsFrom !== undefined && this.skipsLeft <= 0;
  }

  /** A batch of siblings that starts at `node` and stays before `end`. On undefined, the caller reads `node` alone. */
  from(node: Node, end: Node, isKeyed: boolean): RecordBatch | undefined {
    const { tree, next } = this;
    if (!tree.format.recordsFrom || this.skipsLeft-- > 0) return undefined;
    const known = next.node === node ? next.offset : undefined;
    if (known === undefined && (!tree.isContainer(node) || tree.isDecoded(node, end))) return undefined;
    const records = tree.format.recordsFrom(tree, { node, end, isKeyed, offset: known ?? tree.valueStart(node) });
    const following = records ? node + records.rows[records.count] : node;
    const isWorthIt =
      records && (records.nextOffset !== undefined || records.count >= MANY_RECORDS || following === end);
    this.skipsLeft = this.backoff = isWorthIt ? 0 : Math.min(this.backoff * 2 + 1, MAX_BACKOFF);
    this.next = { node: following, offset: records?.nextOffset };
    return records;
  }
}
