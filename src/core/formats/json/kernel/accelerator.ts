import type { Bytes } from '../../../bytes/bytes';
import { LEVELS } from '../../../tree/index/block';
import type { Accelerator } from '../../../tree/reader';
import { hasBadBytes } from '../bad-bytes';
import { type IndexingContext, KernelPass } from './indexing-pass';
import { Smoother } from './smoothing';
import { takeCounts } from './validation';

/** After this many consecutive regular blocks, indexing returns to the faster pass without smoothing. */
const REGULAR_BLOCKS_TO_RESUME = 16;
/** How far past its size a block of lines may end. */
const MAX_LINE_OVERRUN = 2 ** 15;

/**
 * Builds the index with the kernel. One `KernelPass` runs for as long as the file is standard JSON. After that, blocks
 * are smoothed first (see `smoothing.ts`). When smoothing fails too, `step` returns false and the plain scanner takes
 * over.
 */
export class JsonAccelerator implements Accelerator {
  /** Undefined while blocks are being smoothed. */
  private pass: KernelPass | undefined;
  private regularBlocks = 0;
  private lines: Smoother | undefined;
  private window = { offset: 0, bytes: Buffer.alloc(0), store: Buffer.alloc(0) };

  constructor(
    private readonly context: IndexingContext,
    private readonly bytes: Bytes,
  ) {
    this.pass = new KernelPass(context);
  }

  step(cutAt: number): boolean {
    const { index, dialect } = this.context;
    if (this.pass) {
      if (this.pass.step(cutAt)) return true;
      this.pass = undefined;
      this.regularBlocks = 0;
      return !index.complete && !dialect.json5;
    }
    const [{ offset }, { irregular }] = [index.end, index];
    if (dialect.lines) this.addBlockOfLines(cutAt);
    else new KernelPass(this.context).step(cutAt, true);
    if (index.complete || index.end.offset === offset) return false;
    const blocks = (index.end.offset - offset) / this.context.blockSize;
    this.regularBlocks = index.irregular > irregular ? 0 : this.regularBlocks + blocks;
    if (this.regularBlocks >= REGULAR_BLOCKS_TO_RESUME) this.pass = new KernelPass(this.context);
    return true;
  }

  /** Smooths and validates one block of whole lines, and appends it to the index. On failure it appends nothing. */
  private addBlockOfLines(cutAt: number): void {
    const { kernel, index, blockSize, dialect } = this.context;
    const { offset, depth } = index.end;
    if (depth !== 1) return;
    const size = Math.max(1, Math.min(blockSize, cutAt - offset));
    const ahead = this.bytesFrom(offset, size + MAX_LINE_OVERRUN);
    // The search begins at the line that the block would end in.
    const from = Math.max(0, ahead.lastIndexOf('\n', size - 1));
    kernel.input.set(ahead.subarray(from, from + 2 * MAX_LINE_OVERRUN));
    const searched = Math.min(ahead.length - from, 2 * MAX_LINE_OVERRUN);
    let length = kernel.exports.nextLine(0, searched);
    if (from + length < size) length = kernel.exports.nextLine(length, searched);
    if (length === searched) return;
    const raw = ahead.subarray(0, from + length);
    this.lines ??= new Smoother(kernel, this.bytes, dialect);
    if (raw.length + MAX_LINE_OVERRUN > kernel.input.length || !this.lines.smoothAndValidate(raw, offset)) return;

    const { refused, tally } = this.lines;
    const counts = new Int32Array(kernel.exports.memory.buffer, kernel.exports.COUNTS.value);
    const { nodes, levels } = takeCounts(counts, 1);
    for (let row = 0; row < refused.count; row++)
      for (let level = refused.depths[row] - 1; level < LEVELS; level++) levels[level]++;
    index.append({
      ...tally,
      bytes: raw.length,
      lines: kernel.exports.linesSinceCut(),
      nodes: nodes + refused.count,
      depthChange: 0,
      lowest: 0,
      levels,
      opened: [],
      hasBadBytes: hasBadBytes(tally, refused, () => raw),
    });
  }

  /** Returns bytes of the file from a buffer that is filled several blocks at a time. */
  private bytesFrom(offset: number, length: number): Buffer {
    const { window } = this;
    if (offset < window.offset || offset + length > window.offset + window.bytes.length) {
      if (window.store.length < length)
        window.store = Buffer.allocUnsafe(Math.max(length, this.context.kernel.input.length));
      window.offset = offset;
      window.bytes = window.store.subarray(0, this.context.source.read(window.store, offset));
    }
    return window.bytes.subarray(offset - window.offset, offset - window.offset + length);
  }
}
