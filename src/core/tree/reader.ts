import type { Range } from '../bytes/source';
import type { Block, OpenContainer } from './index/block';
import type { BlockIndex } from './index/block-index';
import type { IndexSegment } from './index/segment';
import type { Kind } from './kind';
import type { DecodedBlock } from './decoded-block';

export interface ScanRequest {
  open: readonly OpenContainer[];
  /** The block ends at the first node that starts here or later… */
  cutAt: number;
  /** …or once it is about this many bytes of work. */
  blockSize: number;
  /** The block is known to be regular, so nothing in it needs checking. */
  trusted?: boolean;
}

/** A faster way to the same blocks that `Reader.scan` gives, for as long as it knows their forms. */
export interface Accelerator {
  /** Appends some blocks, the last of which ends at `cutAt` if a node starts there. False when it can go no further. */
  step(cutAt: number): boolean;
}

/** How a format reads one document's bytes, a block at a time. */
export interface Reader {
  /** Whether the top-level values are records, however few there are. */
  readonly records: boolean;
  /** How many bytes around an irregular block can change how it is read. */
  readonly context?: { before: number; after: number };

  /** Reads one block into a table on which `begin` was called. It never throws on bad content. */
  scan(table: DecodedBlock, request: ScanRequest): void;
  summarize(table: DecodedBlock): Block;
  /** Reads a block's nodes faster than `scan` would, or declines. */
  decode?(table: DecodedBlock, block: Block): boolean;
  accelerate?(index: BlockIndex, blockSize: number): Accelerator | undefined;
  /** Indexes from about one offset to about another, without what lies before. It may give less, or nothing. */
  indexAhead?(range: Range, blockSize: number): IndexSegment | undefined;

  /** The key or identifier. Of a longer one, at least `limit` characters. */
  key(table: DecodedBlock, row: number, limit: number): string | undefined;
  /** Passes the siblings from `row` up to `endRow` that plainly lack a key, and returns the row that it stopped at. */
  skipOtherKeys?(table: DecodedBlock, row: number, endRow: number, key: string): number;
  /** A number's nearest double where that is quicker to get than its text, or else NaN. */
  quickNumber?(table: DecodedBlock, row: number): number;
  /** A leaf's decoded text. Of a longer one, at least `limit` characters. */
  text(table: DecodedBlock, row: number, limit: number): string;
  /** The same for a leaf of any size, in pieces that end between characters. */
  textPieces(value: Range, kind: Kind): Iterable<string>;
}
