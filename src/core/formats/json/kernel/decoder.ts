import { MAX_DEPTH } from '../../../basics/limits';
import type { Bytes } from '../../../bytes/bytes';
import type { Block } from '../../../tree/index/block';
import { copyRows, ELSEWHERE, Flag, type DecodedBlock } from '../../../tree/decoded-block';
import type { JsonDialect } from '../dialect';
import type { Kernel } from './kernel';
import { Note, NOTE_LENGTH, Smoother } from './smoothing';

/** Room in the input for what is put after a block. */
const PADDING = 256;

/** Fills tables with the kernel. It declines a block that ends in a huge token, or has a form that it does not know. */
export class Decoder {
  private readonly smoother: Smoother;

  constructor(
    private readonly kernel: Kernel,
    private readonly bytes: Bytes,
    dialect: JsonDialect,
  ) {
    this.smoother = new Smoother(kernel, bytes, dialect);
  }

  decode(table: DecodedBlock, block: Block): boolean {
    const { kernel, smoother } = this;
    if (block.bytes + PADDING > kernel.input.length || block.nodes + MAX_DEPTH >= kernel.rows.kinds.length)
      return false;
    if (block.irregular && !smoother.knows(block, table.firstDepth)) return false;
    this.bytes.source.read(table.reserveRaw(block.bytes), table.offset);
    if (!block.irregular) kernel.input.set(table.raw);
    else if (smoother.smooth(table.raw, table.offset, table.firstDepth, block)) this.markGaps();
    else return false;

    if (kernel.exports.forgetKeys()) kernel.keys = kernel.keys.map(() => undefined);
    table.keys = kernel.keys;
    const count = kernel.exports.decode(block.bytes, table.offset, table.firstDepth);
    if (block.irregular) this.restore(table, count);
    table.reserve(count);
    copyRows(kernel.rows, table, count);
    const inherited = kernel.inheritedEnds;
    for (let index = 0; inherited[index] !== ELSEWHERE; index++)
      table.inheritedEnds.set(table.firstDepth - 1 - index, inherited[index]);
    table.count = count;
    table.endOffset = table.offset + block.bytes;
    return true;
  }

  private markGaps(): void {
    const { input, gaps, exports } = this.kernel;
    this.smoother.runs.forEach(({ start, rows }, index) => {
      input[start] = exports.GAP.value;
      gaps[index] = rows;
    });
  }

  /** Makes the decoded rows those of the bytes as they are. */
  private restore(table: DecodedBlock, count: number): void {
    const { exports, notes, rows } = this.kernel;
    const { offset } = table;
    table.irregular = table.lacksProblems = true;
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

  private fillGaps(): void {
    const { rows, gaps } = this.kernel;
    const { rest, runs } = this.smoother;
    let from = 0;
    runs.forEach((run, index) => {
      const shift = gaps[index] - from;
      for (const end = from + run.rows; from < end; from++) {
        const row = from + shift;
        rows.kinds[row] = rest.kinds[from];
        rows.flags[row] = rest.flags[from];
        rows.keyNumbers[row] = 0;
        rows.depths[row] = rest.depths[from];
        rows.starts[row] = rest.starts[from];
        rows.keyEnds[row] = rest.keyEnds[from];
        rows.valueStarts[row] = rest.valueStarts[from];
        rows.ends[row] = rest.ends[from];
        rows.afters[row] = rest.afters[from] + shift;
      }
    });
  }
}
