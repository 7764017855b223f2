import type { Bytes } from '../../../bytes/bytes';
import type { Block } from '../../../tree/index/block';
import { Kind } from '../../../tree/kind';
import { DecodedBlock } from '../../../tree/decoded-block';
import type { JsonDialect } from '../dialect';
import { JsonScanner } from '../scanner';
import type { Kernel } from './kernel';
import { validateLines } from './validation';

/**
 * Smoothing rewrites nonstandard JSON into standard JSON with the same offsets, so that the kernel can read it: `[NaN,
 * 2,]` becomes `[1E1, 2 ]`. Only the kernel's copy of the bytes changes. assembly/smooth.ts does the rewriting, and
 * this file drives it and passes the lines that it refuses to the plain scanner.
 */

/**
 * The type of a change that assembly/smooth.ts made. `Comment` also covers trailing commas, and `Lines` marks lines
 * that are left to the plain scanner.
 */
export const enum Note {
  Comment,
  NotANumber,
  Prefix,
  Lines,
}
/** Each note is three numbers: its type, start and end. */
export const NOTE_LENGTH = 3;

export type ProblemCounts = Pick<Block, 'errors' | 'warnings' | 'asides' | 'irregular'>;

/** Counts the problem that the plain scanner would report for a note. Not for `Note.Lines`. */
export function tallyNote(tally: ProblemCounts, note: Note, dialect: JsonDialect): void {
  tally.irregular = 1;
  if (note === Note.Prefix) tally.asides++;
  else if (note === Note.NotANumber || !dialect.comments) tally.warnings++;
}

function haveSameCounts(a: ProblemCounts, b: ProblemCounts): boolean {
  return a.errors === b.errors && a.warnings === b.warnings && a.asides === b.asides;
}

/** Each retry smooths and validates the whole block again. */
const MAX_VALIDATION_RETRIES = 8;
const TOP = [{ mark: Kind.Array, blockOffset: 0 }];
/** The letter x. Written over a line's opening brackets, it makes smoothing refuse the line. */
const INVALID_BYTE = 0x78;

/** What the index knows of one or more blocks. */
export type BlockSummary = ProblemCounts & Pick<Block, 'bytes' | 'depthChange'>;

/** Loads blocks into the kernel's input as standard JSON. The plain scanner reads the lines that smoothing refuses. */
export class Smoother {
  /** The nodes of the refused lines, one run of consecutive lines after another. */
  readonly refused = new DecodedBlock();
  /** For each run: where it starts in the input, and how many rows it has. */
  runs: { start: number; rows: number }[] = [];
  tally: ProblemCounts = { errors: 0, warnings: 0, asides: 0, irregular: 0 };

  constructor(
    private readonly kernel: Kernel,
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
  ) {}

  /** False if `smooth` is sure to fail for these blocks. */
  canTry({ errors, asides, depthChange }: BlockSummary, depth: number): boolean {
    return !this.dialect.json5 && (this.dialect.lines ? depth === 1 && depthChange === 0 : errors + asides === 0);
  }

  /**
   * Smooths bytes that are already indexed. False if that fails. Validation is skipped if the notes account for every
   * problem that the index has counted.
   */
  smooth(raw: Buffer, offset: number, depth: number, block: BlockSummary): boolean {
    const { input, exports } = this.kernel;
    const { lines } = this.dialect;
    input.set(raw);
    const isSmoothed = lines ? exports.smoothLines(raw.length) : exports.smoothValues(raw.length, depth);
    if (!isSmoothed || !this.scanRefusedLines(raw, offset)) return false;
    return haveSameCounts(this.tally, block) || (lines && this.smoothAndValidate(raw, offset));
  }

  /** Smooths and validates whole lines. On success the input is valid JSON, and the kernel has counted its nodes. */
  smoothAndValidate(raw: Buffer, offset: number): boolean {
    const { kernel } = this;
    const errorOffsets: number[] = [];
    while (errorOffsets.length <= MAX_VALIDATION_RETRIES) {
      kernel.input.set(raw);
      for (const errorOffset of errorOffsets) this.refuseLinesNear(raw, errorOffset);
      if (!kernel.exports.smoothLines(raw.length)) return false;
      const errorOffset = validateLines(kernel, raw.length);
      if (errorOffset === undefined) return this.scanRefusedLines(raw, offset);
      errorOffsets.push(errorOffset);
    }
    return false;
  }

  /**
   * Makes smoothing refuse each line that touches a stride, since validation locates an error only to within a stride.
   */
  private refuseLinesNear(raw: Buffer, errorOffset: number): void {
    const { input } = this.kernel;
    const start = errorOffset < 2 ? 0 : raw.lastIndexOf('\n', Math.min(errorOffset, raw.length) - 2) + 1;
    const end = raw.indexOf('\n', errorOffset + 63);
    for (let at = start; at < (end < 0 ? raw.length : end); at++)
      if (raw[at] === 0x7b || raw[at] === 0x5b) input[at] = INVALID_BYTE;
  }

  /** Runs the plain scanner over the refused lines and counts all problems. False if a record runs past those lines. */
  private scanRefusedLines(raw: Buffer, offset: number): boolean {
    const { refused, bytes, dialect } = this;
    const { notes, exports } = this.kernel;
    this.runs = [];
    this.tally = { errors: 0, warnings: 0, asides: 0, irregular: 0 };
    refused.begin({ offset, line: 0, node: 1, depth: 1 });
    for (let at = 0, end = exports.noteCount() * NOTE_LENGTH; at < end; at += NOTE_LENGTH) {
      if (notes[at] !== Note.Lines) {
        tallyNote(this.tally, notes[at], dialect);
        continue;
      }
      const [before, cutAt] = [refused.count, offset + notes[at + 2]];
      refused.offset = offset + notes[at + 1];
      bytes.withPage(raw, offset, () =>
        new JsonScanner(bytes, dialect, refused, { open: TOP, cutAt, blockSize: Infinity }).run(),
      );
      if (refused.endOffset !== cutAt || refused.depth !== 1) return false;
      this.runs.push({ start: notes[at + 1], rows: refused.count - before });
    }
    this.tally.errors += refused.errors;
    this.tally.warnings += refused.warnings;
    this.tally.asides += refused.asides;
    this.tally.irregular ||= Number(refused.irregular);
    return true;
  }
}
