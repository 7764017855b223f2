import type { Bytes } from '../../../bytes/bytes';
import type { Block } from '../../../tree/index/block';
import { Kind } from '../../../tree/kind';
import { DecodedBlock } from '../../../tree/decoded-block';
import type { JsonDialect } from '../dialect';
import { JsonScanner } from '../scanner';
import type { Kernel } from './kernel';
import { validateLines } from './validation';

/** What assembly/smooth.ts has changed. `Comment` is a trailing comma too, and `Lines` are left to the plain scanner. */
export const enum Note {
  Comment,
  NotANumber,
  Prefix,
  Lines,
}
export const NOTE_LENGTH = 3;

export type Tally = Pick<Block, 'errors' | 'warnings' | 'asides' | 'irregular'>;

/** Adds what the plain scanner would report for a note, other than one of lines. */
export function tallyNote(tally: Tally, note: Note, dialect: JsonDialect): void {
  tally.irregular = 1;
  if (note === Note.Prefix) tally.asides++;
  else if (note === Note.NotANumber || !dialect.comments) tally.warnings++;
}

function isSameTally(a: Tally, b: Tally): boolean {
  return a.errors === b.errors && a.warnings === b.warnings && a.asides === b.asides;
}

/** Each takes another look at the whole block. */
const MOST_HIDDEN_FAULTS = 8;
const TOP = [{ mark: Kind.Array, blockOffset: 0 }];
const NO_JSON = 0x78;

/** What the index knows of one or more blocks. */
export type Smoothable = Tally & Pick<Block, 'bytes' | 'depthChange'>;

/** Puts blocks into the kernel's input as standard JSON. Lines that it cannot take are read by the plain scanner. */
export class Smoother {
  /** The nodes of those lines, one run after another. */
  readonly rest = new DecodedBlock();
  /** For each run: where it starts in the input, and how many rows it has. */
  runs: { start: number; rows: number }[] = [];
  tally: Tally = { errors: 0, warnings: 0, asides: 0, irregular: 0 };

  constructor(
    private readonly kernel: Kernel,
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
  ) {}

  /** False if `smooth` need not be tried. */
  knows({ errors, asides, depthChange }: Smoothable, depth: number): boolean {
    return !this.dialect.json5 && (this.dialect.lines ? depth === 1 && depthChange === 0 : errors + asides === 0);
  }

  /** If the notes account for every problem that the index has counted, the rest needs no validation. */
  smooth(raw: Buffer, offset: number, depth: number, block: Smoothable): boolean {
    const { input, exports } = this.kernel;
    const { lines } = this.dialect;
    input.set(raw);
    const isSmoothed = lines ? exports.smoothLines(raw.length) : exports.smoothValues(raw.length, depth);
    if (!isSmoothed || !this.scanRest(raw, offset)) return false;
    return isSameTally(this.tally, block) || (lines && this.smoothAndValidate(raw, offset));
  }

  /** For whole lines. What stays in the input is valid, and the kernel has counted its nodes. */
  smoothAndValidate(raw: Buffer, offset: number): boolean {
    const { kernel } = this;
    const hidden: number[] = [];
    while (hidden.length <= MOST_HIDDEN_FAULTS) {
      kernel.input.set(raw);
      for (const fault of hidden) this.spoilLinesNear(raw, fault);
      if (!kernel.exports.smoothLines(raw.length)) return false;
      const fault = validateLines(kernel, raw.length);
      if (fault === undefined) return this.scanRest(raw, offset);
      hidden.push(fault);
    }
    return false;
  }

  /** Validation tells a fault only to within a stride, so each line that touches that goes to the plain scanner. */
  private spoilLinesNear(raw: Buffer, fault: number): void {
    const { input } = this.kernel;
    const start = fault < 2 ? 0 : raw.lastIndexOf('\n', Math.min(fault, raw.length) - 2) + 1;
    const end = raw.indexOf('\n', fault + 63);
    for (let at = start; at < (end < 0 ? raw.length : end); at++)
      if (raw[at] === 0x7b || raw[at] === 0x5b) input[at] = NO_JSON;
  }

  private scanRest(raw: Buffer, offset: number): boolean {
    const { rest, bytes, dialect } = this;
    const { notes, exports } = this.kernel;
    this.runs = [];
    this.tally = { errors: 0, warnings: 0, asides: 0, irregular: 0 };
    rest.begin({ offset, line: 0, node: 1, depth: 1 });
    for (let at = 0, end = exports.noteCount() * NOTE_LENGTH; at < end; at += NOTE_LENGTH) {
      if (notes[at] !== Note.Lines) {
        tallyNote(this.tally, notes[at], dialect);
        continue;
      }
      const [before, cutAt] = [rest.count, offset + notes[at + 2]];
      rest.offset = offset + notes[at + 1];
      bytes.withPage(raw, offset, () =>
        new JsonScanner(bytes, dialect, rest, { open: TOP, cutAt, blockSize: Infinity }).run(),
      );
      if (rest.endOffset !== cutAt || rest.depth !== 1) return false;
      this.runs.push({ start: notes[at + 1], rows: rest.count - before });
    }
    this.tally.errors += rest.errors;
    this.tally.warnings += rest.warnings;
    this.tally.asides += rest.asides;
    this.tally.irregular ||= Number(rest.irregular);
    return true;
  }
}
