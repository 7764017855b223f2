import { Field } from './index/block';
import type { BlockIndex } from './index/block-index';
import type { Cursor } from './index/cursor';
import type { Node } from './kind';
import { DecodedBlock } from './decoded-block';
import type { Reader } from './reader';

/** A pass over a whole file is quicker with a few tables, which stay in the processor's cache. */
const LIMITS = {
  streaming: { tables: 8, weight: 12 * 2 ** 20 },
  random: { tables: 256, weight: 12 * 2 ** 20 },
  /** For a job that jumps about. */
  scattered: { tables: 2048, weight: 64 * 2 ** 20 },
};
export type Access = keyof typeof LIMITS;

/** Decodes blocks on demand and keeps the most recently used, reusing their memory for the next. */
export class BlockCache {
  /** By first node, least recently used first. */
  private readonly tables = new Map<Node, DecodedBlock>();
  private weight = 0;

  constructor(
    private readonly reader: Reader,
    private readonly index: BlockIndex,
    private readonly access: Access,
  ) {}

  /** The table is valid until the next call. */
  load(node: Node): DecodedBlock {
    const cursor = this.index.atNode(node);
    if (node < 0 || cursor.atEnd) throw new RangeError(`There is no node ${node}.`);
    let table = this.tables.get(cursor.node);
    if (table) {
      this.tables.delete(cursor.node);
    } else {
      table = this.vacate();
      try {
        const { block } = cursor;
        table.begin(cursor);
        // Rows on screen show their problems, which only the plain scanner tells.
        const isQuick = !block.irregular || this.access !== 'random';
        if (!(isQuick && this.reader.decode?.(table, block))) this.scan(table, cursor);
      } catch (error) {
        table.count = 0;
        throw error;
      }
      this.weight += table.weight;
    }
    this.tables.set(cursor.node, table);
    return table;
  }

  /** Reads a block with the plain scanner. */
  scan(table: DecodedBlock, cursor: Cursor): void {
    const { index } = this;
    const last = index.complete && cursor.endNode === index.end.node;
    const trusted = !cursor.get(Field.Irregular);
    table.begin(cursor);
    const request = { open: index.openAt(cursor.node), cutAt: last ? Infinity : cursor.endOffset };
    this.reader.scan(table, { ...request, blockSize: Infinity, trusted });
  }

  private vacate(): DecodedBlock {
    let vacated: DecodedBlock | undefined;
    for (const [node, table] of this.tables) {
      if (this.tables.size < LIMITS[this.access].tables && this.weight < LIMITS[this.access].weight) break;
      this.tables.delete(node);
      this.weight -= table.weight;
      vacated = table;
    }
    return vacated ?? new DecodedBlock();
  }
}
