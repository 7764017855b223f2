import { NodeTable } from '../node-table';
import type { Accelerator, Reader } from '../reader';
import type { BlockIndex } from './block-index';

const MAX_PAUSE_BLOCKS = 64;

/** Builds an index a step at a time, so that rows can be served in between. */
export class Indexer {
  /** The block that the plain scanner read last. */
  readonly table = new NodeTable();
  private accelerator: Accelerator | undefined;
  private acceleratedFrom = 0;
  /** Where the accelerator keeps giving up at once, it is tried ever more rarely. */
  private pause = 1;
  private blocksToScan = 1;

  constructor(
    private readonly reader: Reader,
    private readonly index: BlockIndex,
    private readonly blockSize: number,
    private readonly accelerated = true,
  ) {}

  /** Adds some blocks. The plain scanner ends its block at `cutAt` at the latest, if a node starts there. */
  step(cutAt = Infinity): void {
    const { index, reader } = this;
    if (this.accelerated && this.blocksToScan <= 0) {
      if (!this.accelerator) this.acceleratedFrom = index.end.node;
      this.accelerator ??= reader.accelerate?.(index, this.blockSize);
      if (this.accelerator?.step()) return;
      this.accelerator = undefined;
      if (index.complete) return;
      this.pause = index.end.node > this.acceleratedFrom ? 1 : Math.min(this.pause * 2, MAX_PAUSE_BLOCKS);
      this.blocksToScan = this.pause;
    }
    this.blocksToScan--;
    this.table.begin(index.end);
    reader.scan(this.table, { open: index.openAt(index.end.node), cutAt, blockSize: this.blockSize });
    index.append(reader.summarize(this.table));
    index.complete = this.table.last;
  }
}
