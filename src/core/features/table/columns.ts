import { Failure } from '../../basics/failure';
import { MAX_COLUMNS } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { toJsonPath } from '../../tree/paths/write';

/**
 * Maps records to the columns and cells of a table. The table, its sorting and editing, and exports all use `Columns`.
 */

/** The heading for records that are single values. */
const VALUE_HEADING = 'value';
/** Deeper objects stay in one cell. */
const MAX_OPENED_DEPTH = 8;
const MAX_OPENED_NODES_IN_TABLE = 500;

/**
 * The keys that lead from a record to a cell. `occurrence` is 0, or n for the nth repeat of a key in one object. Plain
 * data.
 */
export type Column = [key: string, occurrence: number][];

/**
 * Whether the members of nested objects get columns of their own: never (`closed`), always (`open`), or only for small
 * objects (`table`). With `table`, columns past the limit are left out instead of causing a failure.
 */
export type Nesting = 'closed' | 'open' | 'table';

export function idOf(column: Column): string {
  return JSON.stringify(column);
}

/** Joins each column's keys with dots. Where two columns would get the same heading, JSONPath brackets are used. */
export function headingsOf(columns: readonly Column[]): string[] {
  const keys = columns.map((column) => column.map(([key]) => key));
  const paths = new Map<string, Set<string>>();
  for (const each of keys)
    paths.set(each.join('.'), (paths.get(each.join('.')) ?? new Set<string>()).add(JSON.stringify(each)));
  return keys.map((each) =>
    paths.get(each.join('.'))?.size === 1 ? each.join('.') : toJsonPath(each).replace(/^\$\.?/, ''),
  );
}

/** A node of the trie of key paths that the records have. It stands for a column, a nested object, or both. */
class KeySlot {
  /** The index of this path's column, or -1 while no record has had a cell here. */
  index = -1;
  /** The stamp of the last record that had this key. */
  stamp = 0;
  /** In a key's first slot only: the slots for its repeats, and how many of them the last record has used. */
  repeats: KeySlot[] | undefined;
  usedRepeats = 0;
  readonly byKey = new Map<string, KeySlot>();
  readonly inOrder: KeySlot[] = [];

  constructor(readonly column: Column) {}

  /** Claims the first child slot for a key that the record with this stamp has not used yet. */
  claim(key: string, stamp: number): KeySlot {
    const first = this.at(key, 0);
    if (first.stamp === stamp) return this.at(key, ++first.usedRepeats);
    first.stamp = stamp;
    first.usedRepeats = 0;
    return first;
  }

  /** The child slot for one occurrence of a key, created if need be. */
  at(key: string, occurrence: number): KeySlot {
    let first = this.byKey.get(key);
    if (!first) this.byKey.set(key, (first = this.add(key, 0)));
    if (occurrence === 0) return first;
    const repeats = (first.repeats ??= []);
    while (repeats.length < occurrence) repeats.push(this.add(key, repeats.length + 1));
    return repeats[occurrence - 1];
  }

  private add(key: string, occurrence: number): KeySlot {
    const slot = new KeySlot([...this.column, [key, occurrence]]);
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
  private readonly root = new KeySlot([]);
  private readonly cells: Node[] = [];
  private stamp = 0;

  constructor(
    readonly nesting: Nesting,
    columns: readonly Column[] = [],
  ) {
    for (const column of columns) this.add(column);
  }

  /** Whether a table has reached the limit of columns, and leaves further ones out. */
  get isFull(): boolean {
    return this.nesting === 'table' && this.list.length >= MAX_COLUMNS;
  }

  /** The columns, with the members of each nested object next to each other. */
  get grouped(): Column[] {
    const within = (slot: KeySlot): Column[] => [
      ...(slot.index < 0 ? [] : [slot.column]),
      ...slot.inOrder.flatMap(within),
    ];
    return within(this.root);
  }

  /** A column's index in `list`, or -1 if no record has had the column. */
  find(column: Column): number {
    let slot: KeySlot | undefined = this.root;
    for (const [key, occurrence] of column) {
      slot = slot?.byKey.get(key);
      if (occurrence > 0) slot = slot?.repeats?.[occurrence - 1];
    }
    return slot?.index ?? -1;
  }

  /** Returns the column's index, whether or not it is new, or -1 if there is no room for it. */
  add(column: Column): number {
    let slot = this.root;
    for (const [key, occurrence] of column) slot = slot.at(key, occurrence);
    return slot.index < 0 && this.isFull ? -1 : this.indexOf(slot);
  }

  /** The record's node in each column, or NO_NODE. Adds any new columns. The next call overwrites the array. */
  cellsOf(tree: Tree, record: Node): readonly Node[] {
    const { cells, root } = this;
    this.stamp++;
    for (let index = 0; index < cells.length; index++) cells[index] = NO_NODE;
    if (!tree.isContainer(record)) this.place(root, VALUE_HEADING, record);
    if (!tree.format.cells) this.placeChildren(tree, record, root);
    else tree.format.cells(tree, record, (heading, cell) => this.place(root, heading, cell));
    return cells;
  }

  private placeChildren(tree: Tree, parent: Node, within: KeySlot): void {
    const end = tree.after(parent);
    const { nesting } = this;
    const isOpen = nesting !== 'closed' && within.column.length < MAX_OPENED_DEPTH;
    const maxNodes = !isOpen ? 0 : nesting === 'open' ? Infinity : MAX_OPENED_NODES_IN_TABLE;
    for (let child = parent + 1, index = 0; child < end;) {
      const key = tree.key(child) ?? String(index++);
      const next = tree.after(child);
      const opens = next > child + 1 && next - child <= maxNodes && tree.kind(child) === Kind.Object;
      if (!opens) this.place(within, key, child);
      else if (this.hasRoomFor(within, key)) this.placeChildren(tree, child, within.claim(key, this.stamp));
      child = next;
    }
  }

  private hasRoomFor(within: KeySlot, key: string): boolean {
    return !this.isFull || within.byKey.has(key);
  }

  private place(within: KeySlot, key: string, cell: Node): void {
    if (!this.hasRoomFor(within, key)) return;
    const slot = within.claim(key, this.stamp);
    if (slot.index >= 0 || !this.isFull) this.cells[this.indexOf(slot)] = cell;
  }

  private indexOf(slot: KeySlot): number {
    if (slot.index >= 0) return slot.index;
    if (this.list.length === MAX_COLUMNS)
      throw new Failure(`These records have more than ${formatCount(MAX_COLUMNS)} columns, which is the limit.`);
    this.cells.push(NO_NODE);
    slot.index = this.list.push(slot.column) - 1;
    return slot.index;
  }
}
