import type { Kind, Node } from './kind';

/** Keys and indices that lead from a record to one of its values. */
export type MemberPath = readonly (string | number)[];

/** In a column, in place of a value. `Unsure` stands for whatever must be looked at node by node, such as a repeated key. */
export const enum Cell {
  Missing = -1,
  Unsure = -2,
}

/** How a record's value stands to a given one. `Other` is neither equal nor ordered. */
export const enum Order {
  Less,
  Equal,
  Greater,
  Other,
  Missing,
  Unsure,
}

/** Whether a record passes a test. In this order, "and" is the least of two and "or" the most. */
export const enum Verdict {
  No,
  Maybe,
  Yes,
}

/** The range is empty for the records that lack the leaf. */
export type TakeSpelling = (bytes: Uint8Array, start: number, end: number, count: number) => void;

/** `other` is where a second value starts, or negative without one. False leaves the record to be looked at as a node. */
export type TakePair = (bytes: Uint8Array, start: number, end: number, other: number) => boolean;

/** Consecutive siblings that were not decoded. Each answer has an entry for each, and holds until any node is read. */
export interface RecordBatch {
  readonly first: Node;
  readonly count: number;
  /** How many nodes lie between the first and each, and in one more entry the node that follows them all. */
  readonly rows: Int32Array;
  /** Where a later call may take up that node, if that is known. */
  readonly nextOffset: number | undefined;
  /** Each entry is a `Cell`, or else not negative. */
  column(path: MemberPath): Int32Array;
  compare(path: MemberPath, value: { kind: Kind; text: string }): Uint8Array;
  /** Counts a leaf of the records whose verdict is Yes, by its spelling as JSON. The verdict of each that counts becomes No. */
  tally(path: MemberPath, verdicts: Uint8Array, take: TakeSpelling): void;
  /** The same for one record at a time, each with another of its values. */
  pair(path: MemberPath, other: MemberPath, verdicts: Uint8Array, take: TakePair): void;
}

/** Siblings from one up to `end`. */
export interface Siblings {
  node: Node;
  end: Node;
  isKeyed: boolean;
  /** Of the first one's value, or what `nextOffset` gave. */
  offset: number;
}
