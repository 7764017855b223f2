import type { BlockIndex } from './index/block-index';
import type { Node } from './kind';
import { NodeTable } from './node-table';
import type { Reader } from './reader';

/** A pass over a whole file is quicker with a few tables, which stay in the processor's cache. */
const MAX_TABLES = { random: 256, streaming: 8 };
export type Access = keyof typeof MAX_TABLES;

const MAX_WEIGHT = 12 * 2 ** 20;

/** Decodes blocks on demand and keeps the most recently used, reusing their memory for the next. */
export class TableCache {
  /** By first node, least recently used first. */
  private readonly tables = new Map<Node, NodeTable>();
  private weight = 0;

  constructor(
    private readonly reader: Reader,
    private readonly index: BlockIndex,
    private readonly access: Access,
  ) {}

  /** The table is valid until the next call. */
  load(node: Node): NodeTable {
    const cursor = this.index.atNode(node);
    if (node < 0 || cursor.atEnd) throw new RangeError(`There is no node ${node}.`);
    let table = this.tables.get(cursor.node);
    if (table) {
      this.tables.delete(cursor.node);
    } else {
      table = this.vacate();
      try {
        table.begin(cursor);
        const { block } = cursor;
        const trusted = !block.irregular;
        if (!(trusted && this.reader.decodeRegular?.(table, block))) {
          const last = this.index.complete && cursor.endNode === this.index.end.node;
          const cutAt = last ? Infinity : cursor.endOffset;
          this.reader.scan(table, { open: this.index.openAt(cursor.node), cutAt, blockSize: Infinity, trusted });
        }
      } catch (error) {
        table.count = 0;
        throw error;
      }
      this.weight += table.weight;
    }
    this.tables.set(cursor.node, table);
    return table;
  }

  private vacate(): NodeTable {
    let vacated: NodeTable | undefined;
    for (const [node, table] of this.tables) {
      if (this.tables.size < MAX_TABLES[this.access] && this.weight < MAX_WEIGHT) break;
      this.tables.delete(node);
      this.weight -= table.weight;
      vacated = table;
    }
    return vacated ?? new NodeTable();
  }
}
