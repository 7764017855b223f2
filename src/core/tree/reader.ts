import type { Range } from '../bytes/source';
import type { Block, OpenContainer } from './index/block';
import type { BlockIndex } from './index/block-index';
import type { IndexSegment } from './index/segment';
import type { Kind } from './kind';
import type { DecodedBlock } from './decoded-block';

/**
 * The interface that a format implements to turn bytes into nodes. `Indexer` and `BlockCache` call it for blocks, and
 * `Nodes` for keys and text.
 */

export interface ScanRequest {
  /** The containers that are open where the block begins, outermost first. */
  open: readonly OpenContainer[];
  /** The block ends at the first node that starts here or later… */
  cutAt: number;
  /** …or once it is about this many bytes of work. */
  blockSize: number;
  /** The block is known to be regular, so nothing in it needs checking. */
  trusted?: boolean;
}

/**
 * A fast path for indexing. It yields the same blocks as `Reader.scan`, until it meets syntax that it cannot handle.
 */
export interface Accelerator {
  /** Appends some blocks to the index, and ends one at `cutAt` if a node starts there. False when it must give up. */
  step(cutAt: number): boolean;
}

/** How a format reads one document's bytes, a block at a time. */
export interface Reader {
  /** Whether the top-level values are records, however few there are. */
  readonly records: boolean;
  /** How many bytes around an irregular block can change how it is read. */
  readonly context?: { before: number; after: number };

  /** Reads one block into `decoded`, on which `begin` must have been called. It never throws on bad content. */
  scan(decoded: DecodedBlock, request: ScanRequest): void;
  /** Makes the index's entry for a block that has just been scanned. */
  summarize(decoded: DecodedBlock): Block;
  /** Reads a block's nodes faster than `scan` would. False declines. */
  decode?(decoded: DecodedBlock, block: Block): boolean;
  accelerate?(index: BlockIndex, blockSize: number): Accelerator | undefined;
  /** Indexes roughly `range`, without knowing what lies before it. The segment may cover less, or be undefined. */
  indexAhead?(range: Range, blockSize: number): IndexSegment | undefined;

  /** The key or identifier. A long one may be cut, but not below `limit` characters. */
  key(decoded: DecodedBlock, row: number, limit: number): string | undefined;
  /** Skips the siblings from `row` up to `endRow` whose key is clearly not `key`, and returns the row it stopped at. */
  skipOtherKeys?(decoded: DecodedBlock, row: number, endRow: number, key: string): number;
  /** A number's nearest double where that is quicker to get than its text, or else NaN. */
  quickNumber?(decoded: DecodedBlock, row: number): number;
  /** A leaf's decoded text. A long text may be cut, but not below `limit` characters. */
  text(decoded: DecodedBlock, row: number, limit: number): string;
  /** The decoded text of a leaf of any size, in pieces that end between characters. */
  textPieces(value: Range, kind: Kind): Iterable<string>;
}
