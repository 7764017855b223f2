import { type Block, Field, LEVELS, type Position, readRecord, RECORD_LENGTH } from './block';

/** Consecutive blocks. Record 0 is their sum, and each block's record follows. Full or shared groups never change. */
export interface Group {
  records: Float64Array;
  /** Each block's `opened` marks. The length of this array is the number of blocks. */
  opened: (readonly number[])[];
}

/**
 * A position in the index, at the start of a block, which adds up the relative sums into an absolute offset, line, node
 * and depth as it moves. During a `skip` callback the cursor may stand for a whole group instead of a block, which is
 * how a search passes gigabytes in a few steps.
 */
export class Cursor implements Position {
  offset: number;
  line: number;
  node: number;
  depth: number;
  /** The block's index in its group. */
  slot = 0;
  /** True while the cursor reads the group's sum instead of one block's record. */
  wholeGroup = false;

  constructor(
    private readonly groups: readonly Group[],
    public group: number,
    start: Position,
  ) {
    this.offset = start.offset;
    this.line = start.line;
    this.node = start.node;
    this.depth = start.depth;
  }

  get atEnd(): boolean {
    return this.group === this.groups.length;
  }

  get(field: Field): number {
    return this.groups[this.group].records[this.recordAt + field];
  }

  get endOffset(): number {
    return this.offset + this.get(Field.Bytes);
  }

  get endNode(): number {
    return this.node + this.get(Field.Nodes);
  }

  get lowestDepth(): number {
    return this.depth + this.get(Field.Lowest);
  }

  get block(): Block {
    const { records, opened } = this.groups[this.group];
    return readRecord(records, this.recordAt, opened[this.slot]);
  }

  /** The number of nodes no deeper than `depth`, or NaN where only decoding can tell. */
  countAtMost(depth: number): number {
    const level = depth - this.lowestDepth;
    if (level < 0) return 0;
    if (level < LEVELS) return this.get(Field.Levels + level);
    const nodes = this.get(Field.Nodes);
    return depth === Infinity || this.get(Field.Levels + LEVELS - 1) === nodes ? nodes : NaN;
  }

  /** Moves to the next block. */
  next(): void {
    this.shift(1);
    if (this.wholeGroup || ++this.slot === this.groups[this.group].opened.length) {
      this.group++;
      this.slot = 0;
    }
  }

  /** Moves forward, starting with this block, while `skip` returns true. Returns false at the end of the index. */
  forward(skip: (span: Cursor) => boolean): boolean {
    while (!this.atEnd) {
      this.wholeGroup = this.slot === 0;
      const skipped = this.wholeGroup && skip(this);
      if (skipped) this.next();
      this.wholeGroup = false;
      if (skipped) continue;
      if (!skip(this)) return true;
      this.next();
    }
    return false;
  }

  /** Moves back to the nearest earlier block for which `skip` returns false. Returns false if there is none. */
  backward(skip: (span: Cursor) => boolean): boolean {
    for (;;) {
      if (this.slot === 0) {
        if (this.group === 0) return false;
        this.group--;
        this.wholeGroup = true;
        this.shift(-1);
        const skipped = skip(this);
        if (!skipped) this.shift(1);
        this.wholeGroup = false;
        if (skipped) continue;
        this.slot = this.groups[this.group].opened.length;
      }
      this.slot--;
      this.shift(-1);
      if (!skip(this)) return true;
    }
  }

  private get recordAt(): number {
    return this.wholeGroup ? 0 : (this.slot + 1) * RECORD_LENGTH;
  }

  private shift(sign: 1 | -1): void {
    const { records } = this.groups[this.group];
    const at = this.recordAt;
    this.offset += sign * records[at + Field.Bytes];
    this.line += sign * records[at + Field.Lines];
    this.node += sign * records[at + Field.Nodes];
    this.depth += sign * records[at + Field.DepthChange];
  }
}
