import { MAX_DEPTH } from '../../../basics/limits';
import type { Bytes } from '../../../bytes/bytes';
import type { Block } from '../../../tree/index/block';
import { copyRows, ELSEWHERE, Flag, type DecodedBlock } from '../../../tree/decoded-block';
import type { JsonDialect } from '../dialect';
import type { Kernel } from './kernel';
import { Note, NOTE_LENGTH, Smoother } from './smoothing';

/** Room in the kernel's input for the sentinel bytes that are written after a block. */
const PADDING = 256;

/**
 * Decodes an indexed block into a `DecodedBlock` with the kernel, smoothing it first if it is irregular. It declines a
 * block that ends in a huge token or has syntax that smoothing does not handle, and the plain scanner reads that.
 */
export class KernelDecoder {
  private readonly smoother: Smoother;

  constructor(
    private readonly kernel: Kernel,
    private readonly bytes: Bytes,
    dialect: JsonDialect,
  ) {
    this.smoother = new Smoother(kernel, bytes, dialect);
  }

  decode(decoded: DecodedBlock, block: Block): boolean {
    const { kernel, smoother } = this;
    if (block.bytes + PADDING > kernel.input.length || block.nodes + MAX_DEPTH >= kernel.rows.kinds.length)
      return false;
    if (block.irregular && !smoother.canTry(block, decoded.firstDepth)) return false;
    this.bytes.source.read(decoded.reserveRaw(block.bytes), decoded.offset);
    if (!block.irregular) kernel.input.set(decoded.raw);
    else if (smoother.smooth(decoded.raw, decoded.offset, decoded.firstDepth, block)) this.markGaps();
    else return false;

    if (kernel.exports.forgetKeys()) kernel.keys = kernel.keys.map(() => undefined);
    decoded.keys = kernel.keys;
    const count = kernel.exports.decode(block.bytes, decoded.offset, decoded.firstDepth);
    if (block.irregular) this.undoSmoothing(decoded, count);
    decoded.reserve(count);
    copyRows(kernel.rows, decoded, count);
    const inherited = kernel.inheritedEnds;
    for (let index = 0; inherited[index] !== ELSEWHERE; index++)
      decoded.inheritedEnds.set(decoded.firstDepth - 1 - index, inherited[index]);
    decoded.count = count;
    decoded.endOffset = decoded.offset + block.bytes;
    return true;
  }

  /** Has the kernel leave rows free wherever the plain scanner read a run of lines. */
  private markGaps(): void {
    const { input, gaps, exports } = this.kernel;
    this.smoother.runs.forEach(({ start, rows }, index) => {
      input[start] = exports.GAP.value;
      gaps[index] = rows;
    });
  }

  /** Corrects the decoded rows for what smoothing changed, so that they describe the file's real bytes. */
  private undoSmoothing(decoded: DecodedBlock, count: number): void {
    const { exports, notes, rows } = this.kernel;
    const { offset } = decoded;
    decoded.irregular = decoded.lacksProblems = true;
    this.fillGaps();
    let row = 0;
    for (let at = 0, end = exports.noteCount() * NOTE_LENGTH; at < end; at += NOTE_LENGTH) {
      if (notes[at] !== Note.Prefix && notes[at] !== Note.NotANumber) continue;
      const start = offset + notes[at + 1];
      while (row < count && rows.valueStarts[row] < start) row++;
      if (notes[at] === Note.Prefix) rows.starts[row] = rows.keyEnds[row] = start;
      else rows.flags[row] |= Flag.Loose;
    }
  }

  /** Copies the plain scanner's rows into the rows that the kernel left free. */
  private fillGaps(): void {
    const { rows, gaps } = this.kernel;
    const { refused, runs } = this.smoother;
    let from = 0;
    runs.forEach((run, index) => {
      const shift = gaps[index] - from;
      for (const end = from + run.rows; from < end; from++) {
        const row = from + shift;
        rows.kinds[row] = refused.kinds[from];
        rows.flags[row] = refused.flags[from];
        rows.keyNumbers[row] = 0;
        rows.depths[row] = refused.depths[from];
        rows.starts[row] = refused.starts[from];
        rows.keyEnds[row] = refused.keyEnds[from];
        rows.valueStarts[row] = refused.valueStarts[from];
        rows.ends[row] = refused.ends[from];
        rows.afters[row] = refused.afters[from] + shift;
      }
    });
  }
}
