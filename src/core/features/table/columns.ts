import { Failure } from '../../basics/failure';
import { MAX_COLUMNS } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';

/** The heading for records that are single values. */
const VALUE_HEADING = 'value';
/** Deeper objects stay in one cell. */
const MAX_OPENED_DEPTH = 8;

/** The keys that lead from a record to a cell, each with how many siblings before it have the same. Plain data. */
export type Column = [key: string, earlier: number][];

export function headingOf(column: Column): string {
  return column.map(([key]) => key).join('.');
}

/** A place in the records. */
class Slot {
  /** Of its cells, or -1 while it has had none. */
  index = -1;
  /** The last record that had it. */
  stamp = 0;
  /** For the same key once more. */
  twin: Slot | undefined;
  readonly byKey = new Map<string, Slot>();
  readonly inOrder: Slot[] = [];

  constructor(readonly column: Column) {}

  /** The first slot with a key that the record with a stamp has not used. */
  take(key: string, stamp: number): Slot {
    let slot = this.byKey.get(key);
    if (!slot) this.byKey.set(key, (slot = this.add(key, 0)));
    for (let earlier = 1; slot.stamp === stamp; earlier++) slot = slot.twin ??= this.add(key, earlier);
    slot.stamp = stamp;
    return slot;
  }

  private add(key: string, earlier: number): Slot {
    const slot = new Slot([...this.column, [key, earlier]]);
    this.inOrder.push(slot);
    return slot;
  }
}

/**
 * The columns of some records: the union of their keys, in the order of first appearance. A key that a record repeats
 * gets a further column, an array's entries go by their index, and a single value has a column of its own. With `flatten`,
 * the members of nested objects have columns in their place.
 */
export class Columns {
  /** In the order in which they were added. */
  readonly list: Column[] = [];
  private readonly root = new Slot([]);
  private readonly cells: Node[] = [];
  private stamp = 0;

  constructor(
    readonly flatten: boolean,
    columns: readonly Column[] = [],
  ) {
    for (const column of columns) this.add(column);
  }

  /** With the members of each nested object together. */
  get grouped(): Column[] {
    const within = (slot: Slot): Column[] => [
      ...(slot.index < 0 ? [] : [slot.column]),
      ...slot.inOrder.flatMap(within),
    ];
    return within(this.root);
  }

  /** Returns the column's index, whether or not it is new. */
  add(column: Column): number {
    let slot = this.root;
    for (const [key, earlier] of column) {
      const [parent, stamp] = [slot, ++this.stamp];
      for (let count = 0; count <= earlier; count++) slot = parent.take(key, stamp);
    }
    return this.indexOf(slot);
  }

  /** The record's node in each column, or NO_NODE, until the next call. It adds the columns that are new. */
  cellsOf(tree: Tree, record: Node): readonly Node[] {
    const { cells, root } = this;
    const stamp = ++this.stamp;
    for (let index = 0; index < cells.length; index++) cells[index] = NO_NODE;
    if (!tree.isContainer(record)) cells[this.indexOf(root.take(VALUE_HEADING, stamp))] = record;
    if (!tree.format.cells) this.placeChildren(tree, record, root);
    else tree.format.cells(tree, record, (heading, cell) => (cells[this.indexOf(root.take(heading, stamp))] = cell));
    return cells;
  }

  private placeChildren(tree: Tree, parent: Node, within: Slot): void {
    const end = tree.after(parent);
    const mayOpen = this.flatten && within.column.length < MAX_OPENED_DEPTH;
    for (let child = parent + 1, index = 0; child < end;) {
      const slot = within.take(tree.key(child) ?? String(index++), this.stamp);
      const next = tree.after(child);
      if (mayOpen && next > child + 1 && tree.kind(child) === Kind.Object) this.placeChildren(tree, child, slot);
      else this.cells[this.indexOf(slot)] = child;
      child = next;
    }
  }

  private indexOf(slot: Slot): number {
    if (slot.index >= 0) return slot.index;
    if (this.list.length === MAX_COLUMNS)
      throw new Failure(`These records have more than ${formatCount(MAX_COLUMNS)} columns, which is the limit.`);
    this.cells.push(NO_NODE);
    slot.index = this.list.push(slot.column) - 1;
    return slot.index;
  }
}
