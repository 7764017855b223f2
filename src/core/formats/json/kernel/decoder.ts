import { MAX_DEPTH } from '../../../basics/limits';
import type { Bytes } from '../../../bytes/bytes';
import type { Block } from '../../../tree/index/block';
import { copyRows, ELSEWHERE, Flag, type NodeTable } from '../../../tree/node-table';
import type { JsonDialect } from '../dialect';
import type { Kernel } from './kernel';
import { isSameTally, Note, NOTE_LENGTH, SmoothLines, tallyNote } from './smoothing';

/** Room in the input for what is put after a block. */
const PADDING = 256;

/** Fills tables with the kernel. It declines a block that ends in a huge token, or has a form that it does not know. */
export class Decoder {
  private readonly lines: SmoothLines;

  constructor(
    private readonly kernel: Kernel,
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
  ) {
    this.lines = new SmoothLines(kernel, bytes, dialect);
  }

  decode(table: NodeTable, block: Block): boolean {
    const { kernel, dialect } = this;
    if (block.bytes + PADDING > kernel.input.length || block.nodes + MAX_DEPTH >= kernel.rows.kinds.length)
      return false;
    if (block.irregular && (dialect.json5 || (!dialect.lines && block.errors + block.asides > 0))) return false;
    this.bytes.source.read(table.reserveRaw(block.bytes), table.offset);
    if (!block.irregular) kernel.take(table.raw);
    else if (!(dialect.lines ? this.smoothLines(table, block) : this.smoothValues(table, block))) return false;

    const count = kernel.exports.decode(block.bytes, table.offset, table.firstDepth);
    if (block.irregular) this.restore(table, count);
    table.reserve(count);
    copyRows(kernel.rows, table, count);
    const inherited = kernel.inheritedEnds;
    for (let index = 0; inherited[index] !== ELSEWHERE; index++)
      table.inheritedEnds.set(table.firstDepth - 1 - index, inherited[index]);
    table.count = count;
    table.endOffset = table.offset + block.bytes;
    kernel.holding = table.raw;
    return true;
  }

  /** If the notes account for every problem that the index has counted, the rest needs no validation. */
  private smoothValues({ raw, firstDepth }: NodeTable, block: Block): boolean {
    const { exports, notes } = this.kernel;
    this.kernel.take(raw);
    if (!exports.smoothValues(raw.length, firstDepth)) return false;
    const tally = { errors: 0, warnings: 0, asides: 0, irregular: 0 };
    for (let note = exports.noteCount() - 1; note >= 0; note--)
      tallyNote(tally, notes[note * NOTE_LENGTH], this.dialect);
    return isSameTally(tally, block);
  }

  private smoothLines({ raw, offset, firstDepth }: NodeTable, block: Block): boolean {
    const { lines, kernel } = this;
    if (firstDepth !== 1 || block.depthChange !== 0 || !lines.smooth(raw, offset)) return false;
    if (!isSameTally(lines.tally, block) && !lines.smoothAndValidate(raw, offset)) return false;
    lines.runs.forEach(({ start, rows }, index) => {
      kernel.input[start] = kernel.exports.GAP.value;
      kernel.gaps[index] = rows;
    });
    return true;
  }

  /** Makes the decoded rows those of the bytes as they are. */
  private restore(table: NodeTable, count: number): void {
    const { exports, notes, rows } = this.kernel;
    const { offset } = table;
    table.irregular = table.lacksProblems = true;
    if (this.dialect.lines) this.fillGaps();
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
    const { rest, runs } = this.lines;
    let from = 0;
    runs.forEach((run, index) => {
      const shift = gaps[index] - from;
      for (const end = from + run.rows; from < end; from++) {
        const row = from + shift;
        rows.kinds[row] = rest.kinds[from];
        rows.flags[row] = rest.flags[from];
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
