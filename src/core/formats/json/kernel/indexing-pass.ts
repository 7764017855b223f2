import { MAX_DEPTH, WHOLE_LINE_BYTES } from '../../../basics/limits';
import type { Source } from '../../../bytes/source';
import type { Block } from '../../../tree/index/block';
import type { BlockIndex } from '../../../tree/index/block-index';
import { Kind } from '../../../tree/kind';
import type { Accelerator } from '../../../tree/reader';
import type { JsonDialect } from '../dialect';
import type { Kernel, BlockListener } from './kernel';
import { NOTE_LENGTH, tallyNote } from './smoothing';
import { ParentKind, UNREACHABLE, padInput, STRIDE, takeCounts } from './validation';

/** How many earlier bytes the check of UTF-8 needs. */
const UTF8_HISTORY_BYTES = 3;
/** Inside a container, and in a file of lines, this many bytes are enough for the plain scanner to confirm a node. */
const CONFIRMING_BYTES = 1024;
/** In the index, the mark of a container whose kind has to be guessed. */
export const UNKNOWN_MARK = 101;

/** What the kernel needs to index one document. */
export interface IndexingContext {
  kernel: Kernel;
  source: Source;
  dialect: JsonDialect;
  index: BlockIndex;
  blockSize: number;
}

/**
 * Extends an index by running the kernel's `validate` over the file. The pass starts at the end of the index, appends
 * the blocks that the kernel reports, and stops at the first thing that is not standard JSON.
 */
export class KernelPass implements Accelerator, BlockListener {
  private readonly counts: Int32Array;
  private readonly parentKinds: Uint8Array;
  private readonly withHistory: Uint8Array;
  private position: number;
  private blockOffset: number;
  private blockDepth: number;
  /**
   * Blocks not yet appended. Each waits until the node after it has proved valid, since the plain scanner must agree
   * that a node starts there.
   */
  private pending: { block: Block; end: number }[] = [];
  /** The range of the kernel's smoothing notes that have not been counted in a block yet. */
  private notes = { at: 0, end: 0, offset: 0 };

  constructor(private readonly context: IndexingContext) {
    const { kernel, index, blockSize, dialect } = context;
    const { exports } = kernel;
    this.counts = new Int32Array(exports.memory.buffer, exports.COUNTS.value);
    this.parentKinds = kernel.bytesAt(exports.KINDS.value);
    this.withHistory = kernel.bytesAt(exports.INPUT.value - UTF8_HISTORY_BYTES);
    this.position = this.blockOffset = index.end.offset;
    this.blockDepth = index.end.depth;
    const guessed = kernel.bytesAt(exports.GUESSED.value);
    index.openAt(index.end.node).forEach(({ mark }, level) => {
      const known = level === 0 ? ParentKind.AtTop : mark === Kind.Object ? ParentKind.InObject : ParentKind.InArray;
      this.parentKinds[level + 1] = mark === UNKNOWN_MARK ? guessed[level + 1] : known;
    });
    kernel.blockListener = this;
    exports.begin(this.position, this.blockDepth, blockSize, MAX_DEPTH, dialect.lines ? WHOLE_LINE_BYTES : 0);
  }

  /**
   * Validates one buffer of input. False when the pass can go no further. With `smooths` it also accepts comments,
   * trailing commas and NaN, and must be the only step of the pass.
   */
  step(cutAt: number, smooths = false): boolean {
    const { kernel, source, index } = this.context;
    if (kernel.blockListener !== this) return false;
    const { exports, input } = kernel;
    const needed = Math.max(0, cutAt - this.position) + CONFIRMING_BYTES;
    const wanted = Math.min(input.length, (Math.floor(needed / STRIDE) + 3) * STRIDE);
    const read = source.read(input.subarray(0, wanted), this.position);
    const atEnd = read < wanted;
    if (smooths) {
      exports.smoothValues(read, this.blockDepth);
      this.notes = { at: 0, end: exports.noteCount() * NOTE_LENGTH, offset: this.position };
    }
    const length = atEnd ? padInput(kernel, read) : read - STRIDE;
    exports.wantCut(Math.min(cutAt, UNREACHABLE));
    const valid = exports.validate(length);
    this.withHistory.copyWithin(0, length, length + UTF8_HISTORY_BYTES);

    const isWhole = atEnd && valid === length && exports.isComplete() !== 0;
    if (isWhole) this.endBlock(this.position + read, 0, exports.linesSinceCut());
    this.position += valid;
    while (this.pending.length > 0 && index.end.offset < cutAt && (isWhole || this.isFirstBlockConfirmed))
      index.append(this.pending.splice(0, 1)[0].block);
    index.complete = isWhole && this.pending.length === 0;
    return !smooths && !atEnd && valid === length;
  }

  /** Whether enough bytes after the first pending block have proved valid to append that block. */
  private get isFirstBlockConfirmed(): boolean {
    const { index, dialect } = this.context;
    const [{ block, end }, next] = this.pending;
    const isNear = dialect.lines || index.end.depth + block.depthChange > 1;
    return (isNear && end + CONFIRMING_BYTES < this.position) || (next !== undefined && next.end < this.position);
  }

  endBlock(end: number, depth: number, lines: number): void {
    const { blockDepth, notes } = this;
    const { kernel, dialect } = this.context;
    const { lowest, nodes, levels } = takeCounts(this.counts, blockDepth);
    const opened: number[] = [];
    for (let level = lowest + 1; level <= depth; level++) {
      opened.push(this.parentKinds[level] === ParentKind.InObject ? Kind.Object : Kind.Array);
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
