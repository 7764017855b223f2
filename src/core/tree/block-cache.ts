import { Field } from './index/block';
import type { BlockIndex } from './index/block-index';
import type { Cursor } from './index/cursor';
import type { Node } from './kind';
import { DecodedBlock } from './decoded-block';
import type { Reader } from './reader';

/**
 * The cache's size for each access pattern, in blocks and in bytes. A pass over a whole file is quicker with a few
 * blocks, which stay in the processor's cache.
 */
const LIMITS = {
  streaming: { blocks: 8, bytes: 12 * 2 ** 20 },
  random: { blocks: 256, bytes: 12 * 2 ** 20 },
  /** For a job that jumps around the whole file. */
  scattered: { blocks: 2048, bytes: 64 * 2 ** 20 },
};
export type Access = keyof typeof LIMITS;

/** An LRU cache of decoded blocks, one for each `Tree`. It decodes on demand and reuses evicted blocks' memory. */
export class BlockCache {
  /** Keyed by each block's first node, least recently used first. */
  private readonly blocks = new Map<Node, DecodedBlock>();
  private memoryBytes = 0;

  constructor(
    private readonly reader: Reader,
    private readonly index: BlockIndex,
    private readonly access: Access,
  ) {}

  /** Returns the decoded block that holds `node`. The next call may overwrite that block. */
  load(node: Node): DecodedBlock {
    const cursor = this.index.atNode(node);
    if (node < 0 || cursor.atEnd) throw new RangeError(`There is no node ${node}.`);
    let decoded = this.blocks.get(cursor.node);
    if (decoded) {
      this.blocks.delete(cursor.node);
    } else {
      decoded = this.evict();
      try {
        const { block } = cursor;
        decoded.begin(cursor);
        // Rows on screen show their problems, which only the plain scanner reports.
        const isQuick = !block.irregular || this.access !== 'random';
        if (!(isQuick && this.reader.decode?.(decoded, block))) this.scan(decoded, cursor);
      } catch (error) {
        decoded.count = 0;
        throw error;
      }
      this.memoryBytes += decoded.memoryBytes;
    }
    this.blocks.set(cursor.node, decoded);
    return decoded;
  }

  /** Reads a block with the plain scanner. */
  scan(decoded: DecodedBlock, cursor: Cursor): void {
    const { index } = this;
    const last = index.complete && cursor.endNode === index.end.node;
    const trusted = !cursor.get(Field.Irregular);
    decoded.begin(cursor);
    const request = { open: index.openAt(cursor.node), cutAt: last ? Infinity : cursor.endOffset };
    this.reader.scan(decoded, { ...request, blockSize: Infinity, trusted });
  }

  /** Evicts blocks until the cache is under its limits, and returns a block to decode into. */
  private evict(): DecodedBlock {
    let evicted: DecodedBlock | undefined;
    for (const [node, decoded] of this.blocks) {
      if (this.blocks.size < LIMITS[this.access].blocks && this.memoryBytes < LIMITS[this.access].bytes) break;
      this.blocks.delete(node);
      this.memoryBytes -= decoded.memoryBytes;
      evicted = decoded;
    }
    return evicted ?? new DecodedBlock();
  }
}
