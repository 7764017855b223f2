import { bisect } from '../../basics/bisect';
import { Failure } from '../../basics/failure';
import { oneLine, shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { type Address, isQuoted, Kind, KIND_NAMES, type KindName, NO_NODE, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { labelOf, lineage } from '../../tree/relatives';
import { summaryOf } from '../../tree/values/preview';
import type { Call } from '../feature';
import { resultIn } from '../result/result';
import { keyOfSearch } from '../search/request';
import { type Column, Columns, headingsOf, idOf } from './columns';
import { type Activity, Rows, type TableOrder } from './rows';

/** What a tab's table is to show. */
export interface TableRequest {
  /** Of the container whose children are the rows, unless a query has chosen others. */
  address: Address;
  order?: TableOrder;
  /** Another number has the rows made afresh. */
  refreshes?: number;
  first: number;
  count: number;
  /** The ids of the columns whose cells are wanted. */
  columns: string[];
  /** The `columnsKey` of the columns that the caller has. */
  known?: string;
}

export interface ColumnInfo {
  id: string;
  heading: string;
  /** How many characters suit the cells that were seen first. */
  width: number;
  isNumeric: boolean;
}

export interface TableCell {
  node: Node;
  kind: KindName;
  text: string;
  isMatch: boolean;
}

export interface TableRow {
  node: Node;
  label: string;
  /** Null where the record lacks the column. */
  cells: (TableCell | null)[];
  /** Of a line that holds no record. */
  text?: string;
}

export interface TablePage {
  revision: number;
  /** Changes whenever a record may have come to stand in another row. */
  rowsKey: string;
  /** The container's path, or the query. */
  title: string;
  rowCount: number;
  /** Of the container, where the rows are only some of its children. */
  total?: number;
  activity?: Activity;
  progress: number;
  error?: string;
  isFull: boolean;
  /** Values have been edited since the rows were chosen and sorted. They keep their places, to be worked through. */
  isHeld: boolean;
  columnsKey: string;
  columns?: ColumnInfo[];
  rows: TableRow[];
}

const CELL_LENGTH = 200;
const HEADING_LENGTH = 80;
const SAMPLED_ROWS = 100;
/** Fewer rows are sampled where records have this many cells together. */
const SAMPLED_CELLS = 20_000;

function textOf(tree: Tree, cell: Node): string {
  return isQuoted(tree.kind(cell))
    ? oneLine(shorten(tree.text(cell, CELL_LENGTH + 1), CELL_LENGTH))
    : summaryOf(tree, cell);
}

/** In the cells of a monospaced font, of which East Asian characters take two. */
function widthOf(text: string): number {
  return text.length + (text.match(/[\u2e80-\ud7a3\uff01-\uff60]/g)?.length ?? 0);
}

let nextSerial = 1;

/** One tab's table. Each request brings it up to date with the document, the tab's search and the order. */
export class Table {
  columns = new Columns('table');
  private rows: Rows | undefined;
  /** The rows from before an edit, which stay in sight until the new ones are all there. */
  private stale: Rows | undefined;
  private keys = { source: '', order: '', numbering: -1, revision: -1 };
  private serial = 0;
  private rowsSerial = 0;
  private looks: { width: number; isNumeric: boolean }[] = [];
  private sampled = 0;
  private parent: Node = NO_NODE;

  constructor(private readonly call: Call) {
    call.tab.closed.addEventListener('abort', () => this.drop());
  }

  page(request: TableRequest): TablePage {
    const { tree, revision, tab } = this.call;
    const rows = this.update(request);
    const rowCount = this.rowCount;
    if (this.sampled < Math.min(rowCount, SAMPLED_ROWS)) this.sample(Math.min(rowCount, SAMPLED_ROWS));
    const wanted = request.columns.map((id) => this.columns.find(JSON.parse(id) as Column));
    const shown = this.nodes(request.first, request.count).map((node): TableRow => {
      const cells = this.cellsOf(node);
      return {
        node,
        label: oneLine(shorten(labelOf(tree, node, HEADING_LENGTH), HEADING_LENGTH)),
        text: tree.kind(node) === Kind.Invalid ? textOf(tree, node) : undefined,
        cells: wanted.map((index) => {
          const cell = cells[index] ?? NO_NODE;
          return cell === NO_NODE
            ? null
            : { node: cell, kind: KIND_NAMES[tree.kind(cell)], text: textOf(tree, cell), isMatch: tab.isMatch(cell) };
        }),
      };
    });
    const { result, activity, progress, error } = rows;
    const columnsKey = [this.serial, this.columns.list.length, this.looks.filter(Boolean).length, this.sampled].join();
    const query =
      result.type === 'matches' && result.searching.request.mode === 'query'
        ? result.searching.request.text
        : undefined;
    return {
      revision,
      rowsKey: this.rowsKey,
      title: oneLine(shorten(query ?? displayPath(tree, this.parent), 300)),
      rowCount,
      total: result.type === 'records' && result.having ? tree.childCount(this.parent) : undefined,
      activity,
      progress,
      error,
      isFull: this.columns.isFull,
      isHeld: this.isHeld,
      columnsKey,
      columns: columnsKey === request.known ? undefined : this.describeColumns(),
      rows: shown,
    };
  }

  get isHeld(): boolean {
    return this.rows?.list !== undefined && this.keys.revision !== this.call.revision;
  }

  get rowsKey(): string {
    return [this.rowsSerial, this.stale === undefined].join();
  }

  get rowCount(): number {
    return (this.stale ?? this.rows)?.list?.length ?? this.call.tree.childCount(this.parent);
  }

  /** Of the latest request. */
  get current(): Rows {
    if (!this.rows || this.keys.numbering !== this.call.numbering)
      throw new Failure('The table has changed meanwhile. Try again.');
    return this.rows;
  }

  nodes(first: number, count: number): Node[] {
    const { tree } = this.call;
    const list = (this.stale ?? this.rows)?.list;
    if (list) return [...list.slice(first, first + count)];
    const nodes: Node[] = [];
    const end = tree.after(this.parent);
    for (
      let node = tree.child(this.parent, first);
      node !== NO_NODE && node < end && nodes.length < count;
      node = tree.after(node)
    )
      nodes.push(node);
    return nodes;
  }

  /** Where a node is in the table. */
  placeOf(node: Node): { row: number; column?: string } | undefined {
    const { tree } = this.call;
    const { list, order } = this.stale ?? this.current;
    const rowOf = (record: Node): number => {
      if (!list) return tree.parent(record) === this.parent ? tree.childIndex(record) : -1;
      if (order) return list.indexOf(record);
      const row = bisect(list.length, (index) => list.slice(index, index + 1)[0] < record);
      return list.slice(row, row + 1)[0] === record ? row : -1;
    };
    const way = lineage(tree, node);
    const level = this.current.result.type === 'records' ? tree.level(this.parent) + 1 : undefined;
    for (const record of way.filter((each) => level === undefined || tree.level(each) === level).reverse()) {
      const row = rowOf(record);
      if (row < 0) continue;
      const index = this.cellsOf(record).findIndex((cell) => way.includes(cell));
      return { row, column: index < 0 ? undefined : idOf(this.columns.list[index]) };
    }
    return undefined;
  }

  private update({ address, order, refreshes }: TableRequest): Rows {
    const { call } = this;
    const { tree, revision, numbering } = call;
    const { narrowing } = call.tab;
    const keys = {
      source: JSON.stringify([tree.root, address, keyOfSearch(narrowing)]),
      order: JSON.stringify([order, refreshes]),
      numbering,
      revision,
    };
    const earlier = this.keys;
    if (this.rows && !this.rows.isListing) this.dropStale();
    const isSame = keys.source === earlier.source && keys.order === earlier.order;
    if (this.rows && isSame && numbering === earlier.numbering && this.rows.goOn()) return this.rows;

    const result = resultIn(tree, call.require(address), narrowing);
    this.parent = result.type === 'records' ? result.parent : call.require(address);
    const shown = this.stale ?? this.rows;
    const keeps = isSame && shown?.list && (numbering === earlier.numbering || shown.nodeCount === tree.nodeCount);
    if (this.rows !== shown) this.rows?.close();
    if (!keeps) shown?.close();
    this.stale = keeps ? shown : undefined;
    this.keys = keys;
    this.rowsSerial++;
    if (keys.source !== earlier.source || (!keeps && numbering !== earlier.numbering)) this.forgetColumns();
    this.rows = new Rows(call, result, order, this.columns, () => call.tab.notify());
    return this.rows;
  }

  private forgetColumns(): void {
    this.columns = new Columns('table');
    this.serial = nextSerial++;
    this.looks = [];
    this.sampled = 0;
  }

  /** A column's look is settled by the first rows that have it. */
  private sample(count: number): void {
    const { tree } = this.call;
    const looks: Table['looks'] = [];
    let seen = 0;
    for (const record of this.nodes(0, count)) {
      this.columns.cellsOf(tree, record).forEach((cell, index) => {
        if (cell === NO_NODE || seen++ > SAMPLED_CELLS) return;
        const look = (looks[index] ??= { width: 0, isNumeric: false });
        look.width = Math.max(look.width, widthOf(textOf(tree, cell)));
        look.isNumeric ||= tree.kind(cell) === Kind.Number;
      });
      if (seen > SAMPLED_CELLS) break;
    }
    this.looks = Object.assign(this.looks, looks);
    this.sampled = count;
  }

  private cellsOf(record: Node): Node[] {
    const { tree } = this.call;
    const cells = [...this.columns.cellsOf(tree, record)];
    cells.forEach((cell, index) => {
      if (cell !== NO_NODE)
        this.looks[index] ??= { width: widthOf(textOf(tree, cell)), isNumeric: tree.kind(cell) === Kind.Number };
    });
    return cells;
  }

  private describeColumns(): ColumnInfo[] {
    const { grouped } = this.columns;
    const headings = headingsOf(grouped);
    return grouped.map((column, index) => {
      const { width = 0, isNumeric = false } = this.looks[this.columns.find(column)] ?? {};
      return { id: idOf(column), heading: oneLine(shorten(headings[index], HEADING_LENGTH)), width, isNumeric };
    });
  }

  private dropStale(): void {
    this.stale?.close();
    this.stale = undefined;
  }

  private drop(): void {
    this.dropStale();
    this.rows?.close();
    this.rows = undefined;
  }
}
