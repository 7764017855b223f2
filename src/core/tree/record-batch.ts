import type { Kind, Node } from './kind';

/**
 * The interface for reading many records column by column, without decoding their nodes. A format provides it through
 * `Format.recordsFrom`, and filters and counts use it as their fast path.
 */

/** Keys and indices that lead from a record to one of its values. */
export type MemberPath = readonly (string | number)[];

/** Stands in a column in place of a value. `Unsure`, as for a repeated key, means: read this record node by node. */
export const enum Cell {
  Missing = -1,
  Unsure = -2,
}

/** How a record's value compares with a given value. `Other` is neither equal nor ordered. */
export const enum Order {
  Less,
  Equal,
  Greater,
  Other,
  Missing,
  Unsure,
}

/** Whether a record passes a test. The order makes "and" the minimum of two verdicts, and "or" the maximum. */
export const enum Verdict {
  No,
  Maybe,
  Yes,
}

/** Receives the bytes of a leaf and how many records have them. The range is empty for records that lack the leaf. */
export type SpellingCallback = (bytes: Uint8Array, start: number, end: number, count: number) => void;

/**
 * Receives one record's leaf, and in `other` the offset of a second value, which is negative if that is missing.
 * Returning false leaves the record to be read node by node.
 */
export type PairCallback = (bytes: Uint8Array, start: number, end: number, other: number) => boolean;

/**
 * Consecutive siblings that were not decoded. Each returned array has one entry for each record, and is valid only
 * until any node is read.
 */
export interface RecordBatch {
  readonly first: Node;
  readonly count: number;
  /** Each record's node number less `first`. One extra entry gives the same for the node after the last record. */
  readonly rows: Int32Array;
  /** The offset at which the next batch can resume, if that is known. */
  readonly nextOffset: number | undefined;
  /** The document's offsets of the values of the records whose verdict is not No. Undefined unless all is standard JSON. */
  startsOf(verdicts: Uint8Array): number[] | undefined;
  /** Locates the value at `path` in each record. An entry is a `Cell`, or is not negative if the value was found. */
  column(path: MemberPath): Int32Array;
  /** Compares the value at `path` in each record with `value`. Each entry is an `Order`. */
  compare(path: MemberPath, value: { kind: Kind; text: string }): Uint8Array;
  /**
   * Counts the leaves at `path` by their JSON spelling, in the records whose verdict is Yes. The verdict of each
   * counted record becomes No.
   */
  tally(path: MemberPath, verdicts: Uint8Array, onLeaf: SpellingCallback): void;
  /** Like `tally`, but reports one record at a time, together with its value at `other`. */
  pair(path: MemberPath, other: MemberPath, verdicts: Uint8Array, onLeaf: PairCallback): void;
}

/** A request for a batch: the siblings from `node` up to `end`. */
export interface Siblings {
  node: Node;
  end: Node;
  isKeyed: boolean;
  /** The offset of the first sibling's value, or the `nextOffset` of the batch before. */
  offset: number;
}
