import type { Kind } from './kind';

/** Keys and indices that lead from a record to one of its values. */
export type MemberPath = readonly (string | number)[];

/** In a column, in place of a row. `Unsure` stands for whatever must be looked at node by node, such as a repeated key. */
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

/** Siblings in one block. Each answer has an entry for each of them, and holds until anything else is read. */
export interface Records {
  readonly rows: Int32Array;
  column(path: MemberPath): Int32Array;
  compare(path: MemberPath, value: { kind: Kind; text: string }): Uint8Array;
}
