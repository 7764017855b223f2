import { Failure } from '../../basics/failure';
import { MAX_COLUMNS } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { toJsonPath } from '../../tree/paths/write';

/** The heading for records that are single values. */
const VALUE_HEADING = 'value';
/** Deeper objects stay in one cell. */
const MAX_OPENED_DEPTH = 8;
const LARGEST_OPENED_IN_TABLE = 500;

/** The keys that lead from a record to a cell, each with how many siblings before it have the same. Plain data. */
export type Column = [key: string, earlier: number][];

/** How nested objects get columns of their own: not at all, always, or in a table, which must not fail or grow absurdly wide. */
export type Nesting = 'closed' | 'open' | 'table';

export function idOf(column: Column): string {
  return JSON.stringify(column);
}

/** A key with a dot goes in brackets where it would else be taken for another column. */
export function headingsOf(columns: readonly Column[]): string[] {
  const keys = columns.map((column) => column.map(([key]) => key));
  const paths = new Map<string, Set<string>>();
  for (const each of keys)
    paths.set(each.join('.'), (paths.get(each.join('.')) ?? new Set<string>()).add(JSON.stringify(each)));
  return keys.map((each) =>
    paths.get(each.join('.'))?.size === 1 ? each.join('.') : toJsonPath(each).replace(/^\$\.?/, ''),
  );
}

/** A place in the records. */
class Slot {
  /** Of its cells, or -1 while it has had none. */
  index = -1;
  /** The last record that had it. */
  stamp = 0;
  /** In the first slot of a key: the slots for its repeats, and how many of those the last record has used. */
  repeats: Slot[] | undefined;
  usedRepeats = 0;
  readonly byKey = new Map<string, Slot>();
  readonly inOrder: Slot[] = [];

  constructor(readonly column: Column) {}

  /** The first slot with a key that the record with a stamp has not used. */
  take(key: string, stamp: number): Slot {
    const first = this.at(key, 0);
    if (first.stamp === stamp) return this.at(key, ++first.usedRepeats);
    first.stamp = stamp;
    first.usedRepeats = 0;
    return first;
  }

  /** The slot for a key that so many siblings before it have too. */
  at(key: string, earlier: number): Slot {
    let first = this.byKey.get(key);
    if (!first) this.byKey.set(key, (first = this.add(key, 0)));
    if (earlier === 0) return first;
    const repeats = (first.repeats ??= []);
    while (repeats.length < earlier) repeats.push(this.add(key, repeats.length + 1));
    return repeats[earlier - 1];
  }

  private add(key: string, earlier: number): Slot {
    const slot = new Slot([...this.column, [key, earlier]]);
    this.inOrder.push(slot);
    return slot;
  }
}

/**
 * The columns of some records: the union of their keys, in the order of first appearance. A key that a record repeats
 * gets a further column, an array's entries go by their index, and a single value has a column of its own.
 */
export class Columns {
  /** In the order in which they were added. */
  readonly list: Column[] = [];
  private readonly root = new Slot([]);
  private readonly cells: Node[] = [];
  private stamp = 0;

  constructor(
    readonly nesting: Nesting,
    columns: readonly Column[] = [],
  ) {
    for (const column of columns) this.add(column);
  }

  /** A table leaves further columns out. */
  get isFull(): boolean {
    return this.nesting === 'table' && this.list.length >= MAX_COLUMNS;
  }

  /** With the members of each nested object together. */
  get grouped(): Column[] {
    const within = (slot: Slot): Column[] => [
      ...(slot.index < 0 ? [] : [slot.column]),
      ...slot.inOrder.flatMap(within),
    ];
    return within(this.root);
  }

  /** -1 for one that no record has had. */
  find(column: Column): number {
    let slot: Slot | undefined = this.root;
    for (const [key, earlier] of column) {
      slot = slot?.byKey.get(key);
      if (earlier > 0) slot = slot?.repeats?.[earlier - 1];
    }
    return slot?.index ?? -1;
  }

  /** Returns the column's index, whether or not it is new, or -1 if there is no room for it. */
  add(column: Column): number {
    let slot = this.root;
    for (const [key, earlier] of column) slot = slot.at(key, earlier);
    return slot.index < 0 && this.isFull ? -1 : this.indexOf(slot);
  }

  /** The record's node in each column, or NO_NODE, until the next call. It adds the columns that are new. */
  cellsOf(tree: Tree, record: Node): readonly Node[] {
    const { cells, root } = this;
    this.stamp++;
    for (let index = 0; index < cells.length; index++) cells[index] = NO_NODE;
    if (!tree.isContainer(record)) this.place(root, VALUE_HEADING, record);
    if (!tree.format.cells) this.placeChildren(tree, record, root);
    else tree.format.cells(tree, record, (heading, cell) => this.place(root, heading, cell));
    return cells;
  }

  private placeChildren(tree: Tree, parent: Node, within: Slot): void {
    const end = tree.after(parent);
    const { nesting } = this;
    const isOpen = nesting !== 'closed' && within.column.length < MAX_OPENED_DEPTH;
    const largest = !isOpen ? 0 : nesting === 'open' ? Infinity : LARGEST_OPENED_IN_TABLE;
    for (let child = parent + 1, index = 0; child < end;) {
      const key = tree.key(child) ?? String(index++);
      const next = tree.after(child);
      const opens = next > child + 1 && next - child <= largest && tree.kind(child) === Kind.Object;
      if (!opens) this.place(within, key, child);
      else if (this.hasRoomFor(within, key)) this.placeChildren(tree, child, within.take(key, this.stamp));
      child = next;
    }
  }

  private hasRoomFor(within: Slot, key: string): boolean {
    return !this.isFull || within.byKey.has(key);
  }

  private place(within: Slot, key: string, cell: Node): void {
    if (!this.hasRoomFor(within, key)) return;
    const slot = within.take(key, this.stamp);
    if (slot.index >= 0 || !this.isFull) this.cells[this.indexOf(slot)] = cell;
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
