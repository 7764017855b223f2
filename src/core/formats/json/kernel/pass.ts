import { MAX_DEPTH, WHOLE_LINE_BYTES } from '../../../basics/limits';
import type { Source } from '../../../bytes/source';
import type { Block } from '../../../tree/index/block';
import type { BlockIndex } from '../../../tree/index/block-index';
import { Kind } from '../../../tree/kind';
import type { Accelerator } from '../../../tree/reader';
import type { JsonDialect } from '../dialect';
import type { Kernel, Validator } from './kernel';
import { NOTE_LENGTH, tallyNote } from './smoothing';
import { Context, FAR, padInput, STRIDE, takeCounts } from './validation';

/** How many earlier bytes the check of UTF-8 needs. */
const HISTORY = 3;
/** Inside a container, and in lines, the plain scanner looks no further than this to tell whether a node starts. */
const SURE_BYTES = 1024;
/** In the index, the mark of a container whose kind has to be guessed. */
export const UNKNOWN_MARK = 101;

/** What a pass works on. */
export interface Ground {
  kernel: Kernel;
  source: Source;
  dialect: JsonDialect;
  index: BlockIndex;
  blockSize: number;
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
  /** The notes of smoothing that no block has taken yet. */
  private notes = { at: 0, end: 0, offset: 0 };

  constructor(private readonly ground: Ground) {
    const { kernel, index, blockSize, dialect } = ground;
    const { exports } = kernel;
    this.counts = new Int32Array(exports.memory.buffer, exports.COUNTS.value);
    this.contexts = kernel.bytesAt(exports.KINDS.value);
    this.withHistory = kernel.bytesAt(exports.INPUT.value - HISTORY);
    this.position = this.blockOffset = index.end.offset;
    this.blockDepth = index.end.depth;
    const guessed = kernel.bytesAt(exports.GUESSED.value);
    index.openAt(index.end.node).forEach(({ mark }, level) => {
      const known = level === 0 ? Context.AtTop : mark === Kind.Object ? Context.InObject : Context.InArray;
      this.contexts[level + 1] = mark === UNKNOWN_MARK ? guessed[level + 1] : known;
    });
    kernel.validator = this;
    exports.begin(this.position, this.blockDepth, blockSize, MAX_DEPTH, dialect.lines ? WHOLE_LINE_BYTES : 0);
  }

  /** With `smooths` it also takes comments, trailing commas and NaN. That must be its first step, and is its last. */
  step(cutAt: number, smooths = false): boolean {
    const { kernel, source, index } = this.ground;
    if (kernel.validator !== this) return false;
    const { exports, input } = kernel;
    const needed = Math.max(0, cutAt - this.position) + SURE_BYTES;
    const wanted = Math.min(input.length, (Math.floor(needed / STRIDE) + 3) * STRIDE);
    const read = source.read(input.subarray(0, wanted), this.position);
    const atEnd = read < wanted;
    if (smooths) {
      exports.smoothValues(read, this.blockDepth);
      this.notes = { at: 0, end: exports.noteCount() * NOTE_LENGTH, offset: this.position };
    }
    const length = atEnd ? padInput(kernel, read) : read - STRIDE;
    exports.wantCut(Math.min(cutAt, FAR));
    const valid = exports.validate(length);
    this.withHistory.copyWithin(0, length, length + HISTORY);

    const isWhole = atEnd && valid === length && exports.isComplete() !== 0;
    if (isWhole) this.endBlock(this.position + read, 0, exports.linesSinceCut());
    this.position += valid;
    while (this.pending.length > 0 && index.end.offset < cutAt && (isWhole || this.isFirstSure))
      index.append(this.pending.splice(0, 1)[0].block);
    index.complete = isWhole && this.pending.length === 0;
    return !smooths && !atEnd && valid === length;
  }

  private get isFirstSure(): boolean {
    const { index, dialect } = this.ground;
    const [{ block, end }, next] = this.pending;
    const isNear = dialect.lines || index.end.depth + block.depthChange > 1;
    return (isNear && end + SURE_BYTES < this.position) || (next !== undefined && next.end < this.position);
  }

  endBlock(end: number, depth: number, lines: number): void {
    const { blockDepth, notes } = this;
    const { kernel, dialect } = this.ground;
    const { lowest, nodes, levels } = takeCounts(this.counts, blockDepth);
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
    for (; notes.at < notes.end && notes.offset + kernel.notes[notes.at + 1] < end; notes.at += NOTE_LENGTH)
      tallyNote(block, kernel.notes[notes.at], dialect);
    this.pending.push({ block, end });
    this.blockOffset = end;
    this.blockDepth = depth;
  }
}
