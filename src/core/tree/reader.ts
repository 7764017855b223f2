import type { Range } from '../bytes/source';
import type { Block, OpenContainer } from '../index/block';
import type { BlockIndex } from '../index/block-index';
import type { Node, NodeProblem } from './kind';
import type { NodeTable } from './node-table';
import type { Tree } from './tree';

export interface ScanRequest {
  open: readonly OpenContainer[];
  /** The block ends at the first node that starts here or later… */
  cutAt: number;
  /** …or once it is about this many bytes of work. */
  blockSize: number;
  /** The block is known to be regular, so nothing in it needs checking. */
  trusted?: boolean;
}

/** A faster way to the same blocks that `Reader.scan` gives, for as long as they are regular. */
export interface Accelerator {
  /** Appends the blocks of the next stretch of input. False when it can go no further. */
  step(): boolean;
}

/** Facts about a node that only its format knows, for rows and hovers. */
export interface Annotation {
  /** A stand-in for a value that is not text. */
  preview?: string;
  /** Short facts, shown dimmed after the value. */
  remarks: string[];
  comments: string[];
}

/** What a format must provide for one document's bytes. Everything else is written once, against `Tree`. */
export interface Reader {
  /** Whether the top-level values are records, however few there are. */
  readonly records: boolean;
  /** Whether nodes are spelled as text, so that lines have a meaning and a search can skip through the bytes. */
  readonly textual: boolean;

  /** Reads one block into a table on which `begin` was called. It never throws on bad content. */
  scan(table: NodeTable, request: ScanRequest): void;
  summarize(table: NodeTable): Block;
  /** Reads a regular block faster than `scan` would, or declines. */
  decodeRegular?(table: NodeTable, block: Block): boolean;
  accelerate?(index: BlockIndex, blockSize: number): Accelerator | undefined;

  /** The key or identifier. Of a longer one, at least `limit` characters. */
  key(table: NodeTable, row: number, limit: number): string | undefined;
  /** Passes the siblings from `row` up to `endRow` that plainly lack a key, and returns the row that it stopped at. */
  skipOtherKeys?(table: NodeTable, row: number, endRow: number, key: string): number;
  /** A number's nearest double where that is quicker to get than its text, or else NaN. */
  quickNumber?(table: NodeTable, row: number): number;
  /** A leaf's decoded text. Of a longer one, at least `limit` characters. */
  text(table: NodeTable, row: number, limit: number): string;
  /** The same for a leaf of any size, in pieces that end between characters. */
  textPieces(value: Range): Iterable<string>;

  /** Problems of the document as a whole. */
  notices?(tree: Tree): NodeProblem[];
  annotate(tree: Tree, node: Node): Annotation;
  /** Named facts for a node's hover. */
  facts?(tree: Tree, node: Node): [name: string, value: string][];
}
