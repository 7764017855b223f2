import { MAX_DEPTH, WHOLE_LINE_BYTES } from '../../../basics/limits';
import type { Source } from '../../../bytes/source';
import { type Block, LEVELS } from '../../../tree/index/block';
import type { BlockIndex } from '../../../tree/index/block-index';
import { Kind } from '../../../tree/kind';
import type { Accelerator } from '../../../tree/reader';
import { Char } from '../characters';
import type { Kernel, Validator } from './kernel';

/** The kernel works on this many bytes at a time, and may look as far past them. */
const STRIDE = 64;
/** How many earlier bytes the check of UTF-8 needs. */
const HISTORY = 3;

const enum Context {
  InArray,
  InObject,
  AtTop,
}

/** Feeds standard JSON through the SIMD kernel, from the end of an index up to the first thing that is not. */
export class KernelPass implements Accelerator, Validator {
  private readonly counts: Int32Array;
  private readonly contexts: Uint8Array;
  private readonly withHistory: Uint8Array;
  private position: number;
  private blockOffset: number;
  private blockDepth: number;
  /** A block counts only once the node after it has proved valid, since the plain scanner must agree that it is one. */
  private pending: { block: Block; end: number }[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly source: Source,
    private readonly index: BlockIndex,
    blockSize: number,
    lines: boolean,
  ) {
    const { exports } = this.kernel;
    this.counts = new Int32Array(exports.memory.buffer, exports.COUNTS.value);
    this.contexts = this.kernel.bytesAt(exports.KINDS.value);
    this.withHistory = this.kernel.bytesAt(exports.INPUT.value - HISTORY);
    this.position = this.blockOffset = index.end.offset;
    this.blockDepth = index.end.depth;
    index.openAt(index.end.node).forEach(({ mark }, level) => {
      this.contexts[level + 1] =
        level === 0 ? Context.AtTop : mark === Kind.Object ? Context.InObject : Context.InArray;
    });
    kernel.validator = this;
    exports.begin(this.position, this.blockDepth, blockSize, MAX_DEPTH, lines ? WHOLE_LINE_BYTES : 0);
  }

  step(): boolean {
    if (this.kernel.validator !== this) return false;
    const { exports, input } = this.kernel;
    const read = this.source.read(input, this.position);
    const atEnd = read < input.length;
    // White space after the end makes the kernel settle a last number or literal.
    const length = atEnd ? read - (read % STRIDE) + STRIDE : read - STRIDE;
    if (atEnd) this.withHistory.fill(Char.Space, HISTORY + read, HISTORY + length + STRIDE);
    const valid = exports.validate(length);
    this.withHistory.copyWithin(0, length, length + HISTORY);

    if (atEnd && valid === length && exports.isComplete()) {
      this.endBlock(this.position + read, 0, exports.linesSinceCut());
      this.commit(this.pending.length);
      this.index.complete = true;
      return false;
    }
    this.position += valid;
    this.commit(this.pending.findLastIndex(({ end }) => end < this.position));
    return !atEnd && valid === length;
  }

  private commit(count: number): void {
    for (const { block } of this.pending.splice(0, count)) this.index.append(block);
  }

  endBlock(end: number, depth: number, lines: number): void {
    const { counts, blockDepth } = this;
    let lowest = 1;
    while (lowest < blockDepth && counts[lowest] === 0) lowest++;
    const levels: number[] = [];
    let nodes = 0;
    for (let level = lowest; level <= blockDepth || counts[level] > 0 || levels.length < LEVELS; level++) {
      nodes += counts[level];
      counts[level] = 0;
      if (levels.length < LEVELS) levels.push(nodes);
    }
    const opened: number[] = [];
    for (let level = lowest + 1; level <= depth; level++) {
      opened.push(this.contexts[level] === Context.InObject ? Kind.Object : Kind.Array);
    }
    const block: Block = {
      bytes: end - this.blockOffset,
      lines,
      nodes,
      depthChange: depth - blockDepth,
      lowest: lowest - blockDepth,
      levels,
      errors: 0,
      warnings: 0,
      asides: 0,
      irregular: 0,
      opened,
    };
    this.pending.push({ block, end });
    this.blockOffset = end;
    this.blockDepth = depth;
  }
}
