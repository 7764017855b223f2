import { DecodedBlock } from '../decoded-block';
import type { Accelerator, Reader } from '../reader';
import type { BlockIndex } from './block-index';
import { appendSegment, type IndexSegment } from './segment';

const MAX_BACKOFF_BLOCKS = 64;

/**
 * Builds an index a step at a time, so that rows can be served in between. Each step uses the fastest source at hand: a
 * segment that another thread has indexed, else the format's accelerator, else the plain scanner.
 */
export class Indexer {
  /** The block that the plain scanner read last. */
  readonly decoded = new DecodedBlock();
  private accelerator: Accelerator | undefined;
  /** The node at which the accelerator began, and the byte offset at which it last stopped. */
  private acceleratedFromNode = 0;
  private acceleratedToOffset = 0;
  /** How many blocks to scan plainly after the accelerator gives up. It doubles while the accelerator gains nothing. */
  private backoff = 1;
  private blocksToScan: number;
  /** The segments that other threads have indexed ahead, the nearest last. */
  private readonly ahead: IndexSegment[] = [];

  constructor(
    private readonly reader: Reader,
    private readonly index: BlockIndex,
    private readonly blockSize: number,
    private readonly usesAccelerator = true,
  ) {
    // The first block holds node 0, and is always left to the plain scanner.
    this.blocksToScan = index.end.node === 0 ? 1 : 0;
  }

  /** How many bytes are indexed, here or ahead. */
  get coveredBytes(): number {
    return this.ahead.reduce((total, { start, end }) => total + end - start, this.index.end.offset);
  }

  /** Queues a segment from another thread. Segments must be offered from the end of the file backwards. */
  offer(segment: IndexSegment): void {
    this.ahead.push(segment);
  }

  /** Adds some blocks. If a node starts at the offset `wantedCut`, no block runs past that offset. */
  step(wantedCut = Infinity): void {
    const { index, reader, ahead } = this;
    for (let next = ahead.at(-1); next && next.start <= index.end.offset; next = ahead.at(-1)) {
      ahead.pop();
      if (next.start < index.end.offset || index.end.node === 0 || !appendSegment(index, next)) continue;
      return;
    }
    // An accelerator resumes where it stopped, so it is of no use once blocks have come from elsewhere.
    if (index.end.offset !== this.acceleratedToOffset) this.accelerator = undefined;
    const cutAt = Math.min(wantedCut, ahead.at(-1)?.start ?? Infinity);
    if (this.usesAccelerator && this.blocksToScan <= 0) {
      if (!this.accelerator) this.acceleratedFromNode = index.end.node;
      this.accelerator ??= reader.accelerate?.(index, this.blockSize);
      const canContinue = this.accelerator?.step(cutAt);
      this.acceleratedToOffset = index.end.offset;
      if (canContinue) return;
      this.accelerator = undefined;
      if (index.complete) return;
      this.backoff = index.end.node > this.acceleratedFromNode ? 1 : Math.min(this.backoff * 2, MAX_BACKOFF_BLOCKS);
      this.blocksToScan = this.backoff;
      if (index.end.offset >= cutAt) return;
    }
    this.blocksToScan--;
    this.decoded.begin(index.end);
    reader.scan(this.decoded, { open: index.openAt(index.end.node), cutAt, blockSize: this.blockSize });
    index.append(reader.summarize(this.decoded));
    index.complete = this.decoded.last;
  }
}
