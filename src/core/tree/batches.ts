import type { Tree } from './format';
import type { Node } from './kind';
import type { RecordBatch } from './records';

/** Where skimming gains nothing, it is tried again after ever more siblings, up to this many. */
const MAX_PAUSE = 2 ** 14;
const MANY_RECORDS = 512;

/** Gives siblings in batches where the format can, and where that pays. */
export class Batches {
  private next: { node: Node; offset: number | undefined } = { node: -1, offset: undefined };
  private pause = 0;
  private wait = 0;

  constructor(private readonly tree: Tree) {}

  get isWilling(): boolean {
    return this.tree.format.recordsFrom !== undefined && this.wait <= 0;
  }

  /** Some of the siblings from one up to `end`. Without a batch, the caller takes that one by itself. */
  from(node: Node, end: Node, isKeyed: boolean): RecordBatch | undefined {
    const { tree, next } = this;
    if (!tree.format.recordsFrom || this.wait-- > 0) return undefined;
    const known = next.node === node ? next.offset : undefined;
    if (known === undefined && (!tree.isContainer(node) || tree.isDecoded(node, end))) return undefined;
    const records = tree.format.recordsFrom(tree, { node, end, isKeyed, offset: known ?? tree.valueStart(node) });
    const following = records ? node + records.rows[records.count] : node;
    const isWorthIt =
      records && (records.nextOffset !== undefined || records.count >= MANY_RECORDS || following === end);
    this.wait = this.pause = isWorthIt ? 0 : Math.min(this.pause * 2 + 1, MAX_PAUSE);
    this.next = { node: following, offset: records?.nextOffset };
    return records;
  }
}
