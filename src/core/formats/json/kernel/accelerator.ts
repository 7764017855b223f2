import type { Bytes } from '../../../bytes/bytes';
import { LEVELS } from '../../../tree/index/block';
import type { Accelerator } from '../../../tree/reader';
import { hasBadBytes } from '../bad-bytes';
import { type Ground, KernelPass } from './pass';
import { Smoother } from './smoothing';
import { takeCounts } from './validation';

/** After so many regular blocks in a row, smoothing is left out again. */
const REGULAR_BLOCKS = 16;
/** How far past its size a block of lines may end. */
const LINE_ROOM = 2 ** 15;

/** Indexes with the kernel: standard JSON as it is, and the common forms near it after smoothing. */
export class JsonAccelerator implements Accelerator {
  private pass: KernelPass | undefined;
  private regularBlocks = 0;
  private lines: Smoother | undefined;
  private window = { offset: 0, bytes: Buffer.alloc(0), store: Buffer.alloc(0) };

  constructor(
    private readonly ground: Ground,
    private readonly bytes: Bytes,
  ) {
    this.pass = new KernelPass(ground);
  }

  step(cutAt: number): boolean {
    const { index, dialect } = this.ground;
    if (this.pass) {
      if (this.pass.step(cutAt)) return true;
      this.pass = undefined;
      this.regularBlocks = 0;
      return !index.complete && !dialect.json5;
    }
    const [{ offset }, { irregular }] = [index.end, index];
    if (dialect.lines) this.addBlockOfLines(cutAt);
    else new KernelPass(this.ground).step(cutAt, true);
    if (index.complete || index.end.offset === offset) return false;
    const blocks = (index.end.offset - offset) / this.ground.blockSize;
    this.regularBlocks = index.irregular > irregular ? 0 : this.regularBlocks + blocks;
    if (this.regularBlocks >= REGULAR_BLOCKS) this.pass = new KernelPass(this.ground);
    return true;
  }

  private addBlockOfLines(cutAt: number): void {
    const { kernel, index, blockSize, dialect } = this.ground;
    const { offset, depth } = index.end;
    if (depth !== 1) return;
    const size = Math.max(1, Math.min(blockSize, cutAt - offset));
    const ahead = this.bytesFrom(offset, size + LINE_ROOM);
    // The search begins at the line that the block would end in.
    const from = Math.max(0, ahead.lastIndexOf('\n', size - 1));
    kernel.input.set(ahead.subarray(from, from + 2 * LINE_ROOM));
    const searched = Math.min(ahead.length - from, 2 * LINE_ROOM);
    let length = kernel.exports.nextLine(0, searched);
    if (from + length < size) length = kernel.exports.nextLine(length, searched);
    if (length === searched) return;
    const raw = ahead.subarray(0, from + length);
    this.lines ??= new Smoother(kernel, this.bytes, dialect);
    if (raw.length + LINE_ROOM > kernel.input.length || !this.lines.smoothAndValidate(raw, offset)) return;

    const { rest, tally } = this.lines;
    const counts = new Int32Array(kernel.exports.memory.buffer, kernel.exports.COUNTS.value);
    const { nodes, levels } = takeCounts(counts, 1);
    for (let row = 0; row < rest.count; row++)
      for (let level = rest.depths[row] - 1; level < LEVELS; level++) levels[level]++;
    index.append({
      ...tally,
      bytes: raw.length,
      lines: kernel.exports.linesSinceCut(),
      nodes: nodes + rest.count,
      depthChange: 0,
      lowest: 0,
      levels,
      opened: [],
      hasBadBytes: hasBadBytes(tally, rest, () => raw),
    });
  }

  /** Several blocks are read at a time. */
  private bytesFrom(offset: number, length: number): Buffer {
    const { window } = this;
    if (offset < window.offset || offset + length > window.offset + window.bytes.length) {
      if (window.store.length < length)
        window.store = Buffer.allocUnsafe(Math.max(length, this.ground.kernel.input.length));
      window.offset = offset;
      window.bytes = window.store.subarray(0, this.ground.source.read(window.store, offset));
    }
    return window.bytes.subarray(offset - window.offset, offset - window.offset + length);
  }
}
