import { bisect } from '../../basics/bisect';
import { Failure } from '../../basics/failure';
import { oneLine, shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { isQuoted, Kind, KIND_NAMES, type KindName, NO_NODE, type Node } from '../../tree/kind';
import { labelOf, lineage } from '../../tree/relatives';
import { summaryOf } from '../../tree/values/preview';
import type { Call } from '../feature';
import type { Result } from '../result/result';
import { ColumnOrder } from './column-order';
import { type Column, Columns, headingsOf, idOf } from './columns';
import { type Activity, TableRows, type TableOrder } from './rows';

/** A request for one page of a tab's table: `count` rows from the row `first`. */
export interface TableRequest {
  order?: TableOrder;
  /** How often the user has asked for a refresh. A different number rebuilds the rows. */
  refreshes?: number;
  /** The user has selected a range, so appended records must not move any row. */
  hasRange?: boolean;
  first: number;
  count: number;
  /** The ids of the columns whose cells are wanted. */
  columns: string[];
  /** The `columnsKey` of the columns that the caller has. If it is current, the page omits the columns. */
  known?: string;
}

export interface ColumnInfo {
  id: string;
  heading: string;
  /** The width in characters that fits the sampled cells. */
  width: number;
  /** Whether the sampled cells are mostly numbers, or mostly strings. */
  isNumeric: boolean;
  isText: boolean;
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
  /** The text of a line that holds no record. */
  text?: string;
  /** An edit has taken the record out of the result. The row keeps its place until the rows are rebuilt. */
  hasLeft: boolean;
}

export interface TablePage {
  revision: number;
  /** Changes whenever a record may have moved to another row. */
  rowsKey: string;
  /** Changes whenever a cell may have got another node number. */
  numbering: number;
  rowCount: number;
  activity?: Activity;
  progress: number;
  error?: string;
  /** The limit of columns is reached, so some may be left out. */
  isFull: boolean;
  /**
   * The rows keep their places although edits or appended records may have put them out of date, so that the user can
   * work through them.
   */
  isHeld: boolean;
  columnsKey: string;
  columns?: ColumnInfo[];
  rows: TableRow[];
}

/** A string that looks like a number, a boolean or null is shown in quotes. */
const LIKE_OTHER_KIND = /^(-?\d+(\.\d+)?(e[-+]?\d+)?|true|false|null)$/i;
const MAX_CELL_LENGTH = 200;
const MAX_HEADING_LENGTH = 80;
const SAMPLED_ROWS = 100;
/** Fewer rows are sampled where records have this many cells together. */
const SAMPLED_CELLS = 20_000;

function textOf(tree: Tree, cell: Node): string {
  if (!isQuoted(tree.kind(cell))) return summaryOf(tree, cell);
  const text = oneLine(shorten(tree.text(cell, MAX_CELL_LENGTH + 1), MAX_CELL_LENGTH));
  return tree.kind(cell) === Kind.String && LIKE_OTHER_KIND.test(text) ? `"${text}"` : text;
}

/** The width of a text in a monospaced font, where an East Asian character counts as two. */
function widthOf(text: string): number {
  return text.length + (text.match(/[\u2e80-\ud7a3\uff01-\uff60]/g)?.length ?? 0);
}

/** A cell's vote on its column's type: 1 for a number, -1 for a string, and undefined for anything else. */
function typeVoteOf(tree: Tree, cell: Node): number | undefined {
  return tree.kind(cell) === Kind.Number ? 1 : isQuoted(tree.kind(cell)) ? -1 : undefined;
}

let nextSerial = 1;

/**
 * One tab's table, which serves pages of rows and cells to the webview. Each request first brings it up to date with
 * the document, the tab's result and the sort order.
 */
export class Table {
  columns = new Columns('table');
  private rows: TableRows | undefined;
  /** The rows from before an edit, which are shown until the new list is complete. */
  private staleRows: TableRows | undefined;
  /** What `rows` was built for. A request compares these keys to decide whether to rebuild. */
  private keys = { source: '', order: '', numbering: -1, revision: -1 };
  private columnsSerial = 0;
  private rowsSerial = 0;
  /** Each column's width and type. `numbers` is its count of numbers minus strings, or undefined with neither. */
  private columnStats: { width: number; numbers?: number }[] = [];
  private sampledRows = 0;
  private readonly columnOrder = new ColumnOrder();
  private parent: Node = NO_NODE;
  /** How many rows had left the result when that was last counted. */
  private leftRows = 0;

  constructor(private readonly call: Call) {
    call.tab.closed.addEventListener('abort', () => this.close());
  }

  page(request: TableRequest): TablePage {
    const { tree, revision, tab } = this.call;
    const rows = this.update(request);
    const rowCount = this.rowCount;
    if (this.sampledRows < Math.min(rowCount, SAMPLED_ROWS)) this.sample(Math.min(rowCount, SAMPLED_ROWS));
    const wanted = request.columns.map((id) => this.columns.find(JSON.parse(id) as Column));
    const shown = this.nodes(request.first, request.count).map((node): TableRow => {
      const cells = this.cellsOf(node);
      return {
        node,
        label: oneLine(shorten(labelOf(tree, node, MAX_HEADING_LENGTH), MAX_HEADING_LENGTH)),
        text: tree.kind(node) === Kind.Invalid ? textOf(tree, node) : undefined,
        hasLeft: this.hasLeft(node),
        cells: wanted.map((index) => {
          const cell = cells[index] ?? NO_NODE;
          return cell === NO_NODE
            ? null
            : { node: cell, kind: KIND_NAMES[tree.kind(cell)], text: textOf(tree, cell), isMatch: tab.isMatch(cell) };
        }),
      };
    });
    const { activity, progress, error } = rows;
    const columnsKey = [
      this.columnsSerial,
      this.columns.list.length,
      this.columnStats.filter(Boolean).length,
      this.sampledRows,
    ].join();
    return {
      revision,
      rowsKey: this.rowsKey,
      numbering: this.call.numbering,
      rowCount,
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
    return this.isEdited || this.rows?.hasUnsortedTail === true;
  }

  private get isEdited(): boolean {
    return this.rows?.list !== undefined && this.keys.revision !== this.call.revision;
  }

  get isUpToDate(): boolean {
    const { tree, tab } = this.call;
    return (
      !this.isHeld &&
      this.rows?.nodeCount === tree.nodeCount &&
      this.keys.source === JSON.stringify([tree.root, tab.result.key])
    );
  }

  /**
   * The records that an action on a range applies to. A range of several rows omits those that have left the result.
   */
  recordsInRange(first: number, count: number): Node[] {
    return this.nodes(first, count).filter((row) => count === 1 || !this.hasLeft(row));
  }

  hasLeft(row: Node): boolean {
    return this.isHeld && this.call.tab.result.hasLeft(row);
  }

  /** Lists the rows of the current result again, in the table's order. The caller must close them. */
  listAgain(): TableRows {
    const { call } = this;
    return new TableRows(call, call.tab.result.current, this.current.order, this.columns, () => undefined);
  }

  get rowsKey(): string {
    return [this.rowsSerial, this.staleRows === undefined].join();
  }

  get rowCount(): number {
    return (this.staleRows ?? this.rows)?.list?.length ?? this.call.tree.childCount(this.parent);
  }

  /** The rows of the latest request. Throws if the numbering has changed since. */
  get current(): TableRows {
    if (!this.rows || this.keys.numbering !== this.call.numbering)
      throw new Failure('The table has changed meanwhile. Try again.');
    return this.rows;
  }

  nodes(first: number, count: number): Node[] {
    const { tree } = this.call;
    const list = (this.staleRows ?? this.rows)?.list;
    if (list) return Array.from(list.slice(first, first + count));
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

  /** The row and the column id of the cell that contains a node. Undefined if no row contains it. */
  placeOf(node: Node): { row: number; column?: string } | undefined {
    const { tree } = this.call;
    const { list, order } = this.staleRows ?? this.current;
    const rowOf = (record: Node): number => {
      if (!list) return tree.parent(record) === this.parent ? tree.childIndex(record) : -1;
      if (order) return list.indexOf(record);
      const row = bisect(list.length, (index) => list.slice(index, index + 1)[0] < record);
      return list.slice(row, row + 1)[0] === record ? row : -1;
    };
    const ancestors = lineage(tree, node);
    const level = this.current.result.type === 'records' ? tree.level(this.parent) + 1 : undefined;
    for (const record of ancestors.filter((each) => level === undefined || tree.level(each) === level).reverse()) {
      const row = rowOf(record);
      if (row < 0) continue;
      const index = this.cellsOf(record).findIndex((cell) => ancestors.includes(cell));
      return { row, column: index < 0 ? undefined : idOf(this.columns.list[index]) };
    }
    return undefined;
  }

  /** Keeps, renumbers or extends the rows where that is possible, and otherwise rebuilds them. */
  private update({ order, refreshes, hasRange = false }: TableRequest): TableRows {
    const { call } = this;
    const { tree, revision, numbering } = call;
    const { current: result, key } = call.tab.result;
    // Throws if the document has no readable root.
    call.require([]);
    const keys = {
      source: JSON.stringify([tree.root, key]),
      order: JSON.stringify([order, refreshes]),
      numbering,
      revision,
    };
    const previous = this.keys;
    if (this.rows && !this.rows.isListing) this.dropStale();
    const isSame = keys.source === previous.source && keys.order === previous.order;
    if (isSame && numbering !== previous.numbering) this.renumber(result);
    const isKept = isSame && numbering === previous.numbering && !this.hasGainedRow();
    if (isKept && this.rows?.extend(result, hasRange || this.isEdited)) return this.rows;

    this.leftRows = 0;
    this.parent = result.type === 'records' ? result.parent : NO_NODE;
    const shown = this.staleRows ?? this.rows;
    const keepsStaleRows =
      isSame && shown?.list && (numbering === previous.numbering || shown.nodeCount === tree.nodeCount);
    if (this.rows !== shown) this.rows?.close();
    if (!keepsStaleRows) shown?.close();
    this.staleRows = keepsStaleRows ? shown : undefined;
    this.keys = keys;
    this.rowsSerial++;
    if (keys.source !== previous.source || numbering !== previous.numbering) this.forgetColumns();
    this.rows = new TableRows(call, result, order, this.columns, () => call.tab.notify());
    return this.rows;
  }

  /** Carries the rows over edits that have shifted node numbers. If it cannot, `update` rebuilds them. */
  private renumber(result: Result): void {
    const { rows } = this;
    if (!rows || this.staleRows) return;
    const listedCount = rows.list?.length;
    if (listedCount === 0 || (listedCount === undefined && this.isContainerChanged()) || !rows.renumber()) return;
    this.keys.numbering = this.call.numbering;
    this.parent = result.type === 'records' ? result.parent : NO_NODE;
    if (rows.list?.length === listedCount) return;
    this.rowsSerial++;
    // The earlier count no longer applies, so make `hasGainedRow` check the rows themselves.
    this.leftRows = Infinity;
  }

  /** Whether an edit has replaced the container of the rows, and not just changed some of them. */
  private isContainerChanged(): boolean {
    let first: Node | undefined = this.parent + 1;
    for (const step of this.call.renumberingsSince(this.keys.numbering) ?? [])
      first = first === undefined ? first : step.map(first);
    return first === undefined;
  }

  /** Whether an edit has brought a record into the result that the held rows lack, so that they must be rebuilt. */
  private hasGainedRow(): boolean {
    const { rows } = this;
    const { tree, tab } = this.call;
    const { countedRows } = tab.result;
    if (!this.isEdited || countedRows === undefined || rows?.isListing || rows?.nodeCount !== tree.nodeCount)
      return false;
    const [previous, left] = [this.leftRows, this.rowCount - countedRows];
    this.leftRows = left;
    if (left >= previous) return false;
    return left < 0 || this.nodes(0, this.rowCount).filter((row) => tab.result.hasRow(row)).length < countedRows;
  }

  private forgetColumns(): void {
    this.columns = new Columns('table');
    this.columnsSerial = nextSerial++;
    this.columnStats = [];
    this.sampledRows = 0;
  }

  /** Measures each column's width and type from the first `count` rows. */
  private sample(count: number): void {
    const { tree } = this.call;
    const columnStats: Table['columnStats'] = [];
    let seen = 0;
    for (const record of this.nodes(0, count)) {
      this.columns.cellsOf(tree, record).forEach((cell, index) => {
        if (cell === NO_NODE || seen++ > SAMPLED_CELLS) return;
        const stats = (columnStats[index] ??= { width: 0 });
        stats.width = Math.max(stats.width, widthOf(textOf(tree, cell)));
        if (typeVoteOf(tree, cell)) stats.numbers = (stats.numbers ?? 0) + (typeVoteOf(tree, cell) ?? 0);
      });
      if (seen > SAMPLED_CELLS) break;
    }
    this.columnStats = Object.assign(this.columnStats, columnStats);
    this.sampledRows = count;
  }

  private cellsOf(record: Node): Node[] {
    const { tree } = this.call;
    const cells = [...this.columns.cellsOf(tree, record)];
    cells.forEach((cell, index) => {
      if (cell !== NO_NODE)
        this.columnStats[index] ??= { width: widthOf(textOf(tree, cell)), numbers: typeVoteOf(tree, cell) };
    });
    return cells;
  }

  private describeColumns(): ColumnInfo[] {
    const grouped = this.columnOrder.arrange(this.columns.grouped);
    const headings = headingsOf(grouped);
    return grouped.map((column, index) => {
      // NaN fails both comparisons below, so a column without numbers or strings is neither numeric nor text.
      const { width = 0, numbers = NaN } = this.columnStats[this.columns.find(column)] ?? {};
      return {
        id: idOf(column),
        heading: oneLine(shorten(headings[index], MAX_HEADING_LENGTH)),
        width,
        isNumeric: numbers >= 0,
        isText: numbers < 0,
      };
    });
  }

  private dropStale(): void {
    this.staleRows?.close();
    this.staleRows = undefined;
  }

  private close(): void {
    this.dropStale();
    this.rows?.close();
    this.rows = undefined;
  }
}
