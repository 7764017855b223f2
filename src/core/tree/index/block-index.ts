import { bisect } from '../../basics/bisect';
import { addToSum, type Block, Field, type OpenContainer, type Position, RECORD_LENGTH, writeRecord } from './block';
import { Cursor, type Group } from './cursor';

const GROUP_BLOCKS = 64;

/**
 * The index of one version of a document: a record of sums for each block of a few tens of KiB, stored in groups that
 * threads and versions share. `Indexer` appends to it, and a `Cursor` searches it. The index only grows, and once
 * complete it never changes.
 */
export class BlockIndex {
  readonly groups: Group[] = [];
  /** Where the next block will begin. */
  readonly end: Position = { offset: 0, line: 0, node: 0, depth: 0 };
  /** Totals over the blocks so far: errors, warnings, lines of a log that are only text, and irregular blocks. */
  errors = 0;
  warnings = 0;
  asides = 0;
  irregular = 0;
  hasBadBytes = false;
  complete = false;
  /** Where each group begins. */
  private readonly starts: Position[] = [];
  /** The group that `append` adds to. Undefined after `share`, since a shared group must not change. */
  private filling: Group | undefined;

  /** Puts together a complete index from groups that another thread made. */
  static of(groups: readonly Group[]): BlockIndex {
    const index = new BlockIndex();
    for (const group of groups) index.share(group);
    index.complete = true;
    return index;
  }

  append(block: Block): void {
    if (!this.filling || this.filling.opened.length === GROUP_BLOCKS) {
      const memory = new SharedArrayBuffer((GROUP_BLOCKS + 1) * RECORD_LENGTH * Float64Array.BYTES_PER_ELEMENT);
      const group = { records: new Float64Array(memory), opened: [] };
      this.share(group);
      this.filling = group;
    }
    // Record 0 holds the group's sums, and each block's record follows. `opened` has one entry for each block.
    const { records, opened } = this.filling;
    // Most blocks of a file end with one of a few sets of open containers, so equal sets share one array.
    const same = (marks: readonly number[]): boolean =>
      marks.length === block.opened.length && marks.every((mark, level) => mark === block.opened[level]);
    const at = opened.push(opened.findLast(same) ?? block.opened) * RECORD_LENGTH;
    writeRecord(records, at, block);
    addToSum(records, block);
    this.advance(records, at);
    if (block.hasBadBytes) this.hasBadBytes = true;
  }

  /** Appends a whole group of another index, without copying it. */
  share(group: Group): void {
    this.groups.push(group);
    this.starts.push({ ...this.end });
    this.filling = undefined;
    this.advance(group.records, 0);
  }

  /** A cursor at the block that holds a node. */
  atNode(node: number): Cursor {
    const cursor = this.atGroup((start) => start.node <= node);
    while (!cursor.atEnd && cursor.endNode <= node) cursor.next();
    return cursor;
  }

  /** A cursor at the block that holds a byte. */
  atOffset(offset: number): Cursor {
    const cursor = this.atGroup((start) => start.offset <= offset);
    while (!cursor.atEnd && cursor.endOffset <= offset) cursor.next();
    return cursor;
  }

  /** The containers, outermost first, that are open at the block which begins with `node`, or at the index's end. */
  openAt(node: number): OpenContainer[] {
    const cursor = node < this.end.node ? this.atNode(node) : new Cursor(this.groups, this.groups.length, this.end);
    const open = new Array<OpenContainer>(cursor.depth);
    // Walk back to the block that opened each container, innermost first, skipping spans that lie wholly inside it.
    let missing = cursor.depth;
    while (missing > 0 && cursor.backward((span) => span.lowestDepth >= missing)) {
      const { lowestDepth, offset, block } = cursor;
      while (missing > lowestDepth)
        open[--missing] = { mark: block.opened[missing - lowestDepth], blockOffset: offset };
    }
    return open;
  }

  private atGroup(isAtOrBefore: (start: Position) => boolean): Cursor {
    const group = Math.max(0, bisect(this.starts.length, (index) => isAtOrBefore(this.starts[index])) - 1);
    return new Cursor(this.groups, group, this.starts[group] ?? this.end);
  }

  /** Adds the sums of the record at `at`, a block's or a group's, to `end` and to the totals. */
  private advance(records: Float64Array, at: number): void {
    this.end.offset += records[at + Field.Bytes];
    this.end.line += records[at + Field.Lines];
    this.end.node += records[at + Field.Nodes];
    this.end.depth += records[at + Field.DepthChange];
    this.errors += records[at + Field.Errors];
    this.warnings += records[at + Field.Warnings];
    this.asides += records[at + Field.Asides];
    this.irregular += records[at + Field.Irregular];
  }
}
