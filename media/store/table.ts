import {
  type CellRange,
  type Column,
  type ColumnInfo,
  type FeatureCalls,
  hasCode,
  type Node,
  type TablePage,
  type Target,
} from '../../src/core/webview';
import type { TableSelection, WebviewCommand } from '../../src/protocol';
import { updateStoredState, vscode } from '../host';
import { placeColumns, type PlacedColumn, DEFAULT_ARRANGEMENT } from '../table/arrangement';
import { rangeOf, type CellPosition, type TableState } from '../table/state';
import type { BaseStore } from './base-store';
import type { RowStore } from './rows';

/** The width of the first column, which shows each record's index or key. */
export const LABEL_PIXELS = 84;
/** Pinned columns scroll with the others if they would leave fewer pixels than this for the others. */
const MIN_SCROLLING_PIXELS = 120;
const SCROLLBAR_PIXELS = 14;

const INITIAL_STATE: TableState = {
  isShown: false,
  arrangement: DEFAULT_ARRANGEMENT,
  top: 0,
  left: 0,
  cursor: { row: 0, column: 0 },
};

/** An edit of a gap, which is a cell whose record lacks the column's member. */
export interface GapEdit {
  position: CellPosition;
  record: Target;
  column: CellRange['columns'][number];
  text: string;
}

/**
 * The table's state and actions: loads the page of cells on screen, and moves the cursor and the selection. The cursor
 * is a position in the grid, while commands act on the tree's focus, which is a node. This class keeps the two in sync:
 * `moveTo` moves the focus to the cursor, and `followFocus` moves the cursor to the focus.
 */
export class TableStore {
  state: TableState | undefined = vscode.getState()?.table;
  /** The loaded cells, with the first row and the column ids that they were requested for. */
  page: (TablePage & { first: number; ids: string[] }) | undefined;
  /** Every column of the records, including hidden ones. */
  allColumns: ColumnInfo[] = [];
  /** The columns that are not hidden, in display order. */
  columns: PlacedColumn[] = [];
  gap: GapEdit | undefined;
  size = { rows: 1, width: 0 };
  private loading: Promise<void> | undefined;
  private isStale = false;
  /** The tree's focused node, as of when the table last set it or followed it. */
  private focus: Node | undefined;
  /** The last page in which the cursor was known to be on `focus`. */
  private syncedPage: Pick<TablePage, 'rowsKey' | 'numbering'> | undefined;
  private wasInTable = false;
  /** True if the tree's focus is a cell that the user chose. An edit then targets the focus, not the cursor. */
  isOnCell = false;
  /** The number of queued cursor moves that the tree's focus has not followed yet. */
  private pendingMoves = 0;
  /** While a command from `runOnSelection` runs, the selection at the time when the user gave that command. */
  private commandSelection: { selected: TableSelection | undefined; record?: Target } | undefined;

  constructor(
    private readonly store: BaseStore,
    private readonly rows: RowStore,
    private readonly features: FeatureCalls,
  ) {}

  get isShown(): boolean {
    return this.state?.isShown === true;
  }

  /** The right edge, in pixels, of the columns that do not scroll horizontally. */
  get fixedEdge(): number {
    const last = this.columns.findLast(({ isPinned }) => isPinned);
    const edge = last ? last.left + last.pixels : LABEL_PIXELS;
    return edge + MIN_SCROLLING_PIXELS <= this.size.width ? edge : LABEL_PIXELS;
  }

  /** The indices of the columns on screen. */
  get visibleColumns(): number[] {
    const [left, { fixedEdge, size }] = [this.state?.left ?? 0, this];
    return this.columns.flatMap((column, index) =>
      column.left < fixedEdge || (column.left + column.pixels > left + fixedEdge && column.left < left + size.width)
        ? [index]
        : [],
    );
  }

  /**
   * The record and the cell at a position, or undefined if that row is not loaded. `cell` is null for a gap, and
   * undefined if the column is not loaded.
   */
  cellAt({
    row,
    column,
  }: CellPosition): { record: Node; cell?: TablePage['rows'][number]['cells'][number] } | undefined {
    const record = this.page?.rows[row - this.page.first];
    return (
      record && { record: record.node, cell: record.cells[this.page?.ids.indexOf(this.columns[column]?.id) ?? -1] }
    );
  }

  /** The position of a cell's node, or undefined if the node is not in the loaded page. */
  positionOf(cell: Node | undefined): CellPosition | undefined {
    const { rows = [], first = 0, ids = [] } = this.page ?? {};
    const indices = rows.map(({ cells }) => cells.findIndex((each) => each !== null && each.node === cell));
    const row = indices.findIndex((index) => index >= 0);
    return row < 0
      ? undefined
      : { row: first + row, column: this.columns.findIndex(({ id }) => id === ids[indices[row]]) };
  }

  async show(): Promise<void> {
    this.isOnCell = this.wasInTable = false;
    if (this.state) this.focus = this.rows.frame?.focus?.node;
    else this.state = INITIAL_STATE;
    this.change({ isShown: true });
    await this.loading;
  }

  /** Discards the sort order, the column arrangement and the cursor. Called when other records are chosen. */
  reset(): void {
    [this.page, this.allColumns, this.focus] = [undefined, [], undefined];
    this.isOnCell = this.wasInTable = false;
    this.change({ ...INITIAL_STATE, isShown: this.isShown, order: undefined, anchor: undefined });
  }

  /** Whether the cursor is in a column of numbers. */
  get isInNumericColumn(): boolean {
    return this.isShown && this.columns[this.state?.cursor.column ?? -1]?.isNumeric === true;
  }

  /** Queues a command for the current selection, even if the cursor moves before the command runs. */
  runOnSelection(command: WebviewCommand): void {
    const { selected, underCursor: seen } = this;
    void this.store.enqueue(async () => {
      this.commandSelection = { selected, record: seen && { node: seen.record, revision: seen.revision ?? -1 } };
      await this.store.host.run(command).finally(() => (this.commandSelection = undefined));
    });
  }

  /**
   * The selection that a command should act on. A selection within one row follows its record if an edit has moved the
   * record to another row.
   */
  async selection(): Promise<TableSelection | undefined> {
    const { selected, record } = this.commandSelection ?? { selected: this.selected };
    await this.rows.requestFrame([]);
    await this.loading;
    const rowsKey = this.page?.rowsKey;
    if (!selected || !record || !rowsKey || selected.range.rowsKey === rowsKey || selected.range.count > 1)
      return selected;
    const place = await this.features.table.placeOf(record);
    return place ? { ...selected, range: { ...selected.range, first: place.row, rowsKey } } : selected;
  }

  /** The selected cells. Undefined if the table is empty, or the cursor is on a heading with no range selected. */
  private get selected(): TableSelection | undefined {
    const { state, page } = this;
    if (!state || !page || page.rowCount === 0) return undefined;
    const { rows, columns } = rangeOf(state, this.columns.length);
    if (rows[1] < 0 && !state.anchor) return undefined;
    const first = Math.max(0, rows[0]);
    const shown = this.columns.slice(columns[0]).map(({ id, isNumeric, isText }) => ({ id, isNumeric, isText }));
    return {
      range: {
        first,
        count: rows[1] + 1 - first,
        columns: shown,
        width: columns[1] + 1 - columns[0],
        rowsKey: page.rowsKey,
      },
      isRows: state.anchor !== undefined && state.isRows === true,
      withHeadings: rows[0] < 0,
    };
  }

  /** Selects a whole row or, with `isExtension`, all rows from the anchor to that row. */
  selectRow(row: number, isExtension: boolean): void {
    if (!this.state) return;
    const { anchor, cursor } = this.state;
    void this.moveTo({ row, column: cursor.column });
    this.change({
      anchor: { row: isExtension ? Math.max(0, (anchor ?? cursor).row) : row, column: cursor.column },
      isRows: true,
    });
  }

  /** Opens a field over the cell under the cursor if that cell is a gap. Returns whether a field was opened. */
  beginGapEdit(text: string): boolean {
    const [position, found] = [this.state?.cursor, this.underCursor];
    if (!position || found?.cell !== null || this.page?.rows[position.row - this.page.first].text !== undefined)
      return false;
    const { id, isNumeric, isText } = this.columns[position.column];
    this.gap = {
      position,
      text,
      record: { node: found.record, revision: found.revision ?? -1 },
      column: { id, isNumeric, isText },
    };
    this.store.redraw();
    return true;
  }

  hide(): void {
    if (this.isShown) this.change({ isShown: false });
  }

  change(changed: Partial<TableState>): void {
    if (!this.state) return;
    this.state = { ...this.state, ...changed };
    if (changed.arrangement) this.layOutColumns();
    if (changed.arrangement || changed.cursor?.row === -1) this.isOnCell = false;
    updateStoredState({ table: this.state });
    this.store.redraw();
    this.refresh();
  }

  resize(rows: number, width: number): void {
    this.size = { rows, width };
    this.change({});
  }

  /** Cycles a column's sort order: ascending, descending, then the order of the file. */
  sortBy(id: string): void {
    const order = this.state?.order;
    const isSorted = JSON.stringify(order?.column) === id;
    const column = JSON.parse(id) as Column;
    this.change({ order: isSorted && order?.descending ? undefined : { column, descending: isSorted }, top: 0 });
  }

  /** Moves the cursor and then the tree's focus, which the breadcrumb, the inspector and the commands use. */
  moveTo(wanted: CellPosition, isRange = false): Promise<unknown> {
    this.setCursor(wanted, isRange ? (this.state?.anchor ?? this.state?.cursor) : undefined);
    // Remember the cell that the user saw, since the rows may move before the queued work runs.
    const seen = this.underCursor;
    this.pendingMoves++;
    return this.store.enqueue(async () => {
      if (!seen) await this.loading;
      if (!seen) this.isOnCell = false;
      // Earlier work in the queue may have moved the cursor again.
      if (seen && this.pendingMoves === 1 && !this.state?.anchor)
        this.setCursor(this.positionOf(seen.cell?.node) ?? wanted);
      await this.focusOn(seen ?? this.underCursor).finally(() => {
        this.pendingMoves--;
        this.refresh();
      });
    });
  }

  /** Moves to the next (1) or the previous (-1) cell of the record, as Tab does. Call only from queued work. */
  async moveToAdjacentCell(columns: number): Promise<void> {
    if (!this.isShown) return;
    await this.rows.requestFrame([]);
    await this.loading;
    const from = this.positionOf(this.rows.frame?.focus?.node);
    this.isOnCell = false;
    if (!from) return;
    const to = this.clamp({ ...from, column: from.column + columns });
    this.setCursor(to);
    await this.loading;
    const found = this.cellAt(to);
    await this.focusOn(found && { ...found, revision: this.page?.revision });
  }

  /**
   * Waits for the table to catch up with any edit, then moves the tree's focus to the cell under the cursor and returns
   * that cell. Undefined if it is unclear which cell the user chose. Call only from queued work.
   */
  async syncFocusToCursor(): Promise<ReturnType<TableStore['cellAt']>> {
    await this.rows.requestFrame([]);
    await this.loading;
    const { state, page, rows } = this;
    const isListing = page?.activity === 'Searching' || page?.activity === 'Sorting';
    const isSettled =
      this.syncedPage?.rowsKey === page?.rowsKey &&
      this.syncedPage?.numbering === page?.numbering &&
      page?.revision === rows.frame?.revision;
    const chosen = state?.anchor || state?.cursor.row === -1 ? undefined : this.positionOf(rows.frame?.focus?.node);
    // While the rows are being searched or sorted, the cursor's position does not identify the chosen cell.
    if (rows.hasMissed || (this.wasInTable && !chosen && isListing && !isSettled)) return undefined;
    if (chosen && page?.revision === rows.frame?.revision) this.setCursor(chosen);
    const found = this.underCursor;
    await this.focusOn(found);
    return found;
  }

  private get underCursor(): (NonNullable<ReturnType<TableStore['cellAt']>> & { revision?: number }) | undefined {
    const found = this.state && this.cellAt(this.state.cursor);
    return found && { ...found, revision: this.page?.revision };
  }

  private async focusOn(found: TableStore['underCursor']): Promise<void> {
    if (!found) return;
    this.focus = found.cell?.node ?? found.record;
    this.wasInTable = true;
    this.isOnCell = Boolean(found.cell);
    await this.rows.requestFrame([{ type: 'reveal', node: this.focus }], found.revision);
  }

  /** Reloads the page. Calls are coalesced: one request is in flight, and at most one more follows. */
  refresh(): void {
    this.isStale = true;
    if (!this.isShown || this.loading) return;
    const load = async (): Promise<void> => {
      while (this.isStale && this.state?.isShown) {
        this.isStale = false;
        await this.requestPage(this.state);
        await this.followFocus();
        this.store.redraw();
      }
    };
    this.loading = load()
      .catch((error: unknown) => {
        // A refusal means that there are no records to show, as can happen after an edit. The table then closes.
        if (!hasCode(error, 'refused')) return this.store.showError(error);
        this.state = undefined;
        updateStoredState({ table: undefined });
        this.store.redraw();
      })
      .finally(() => (this.loading = undefined));
  }

  /** Clears the selected range. After whole rows are deleted, selects the row that takes the place of the first. */
  private dropRange(isAfterDeletion: boolean): void {
    const { anchor, cursor, isRows } = this.state ?? INITIAL_STATE;
    const first = { ...cursor, row: Math.max(0, Math.min(anchor?.row ?? 0, cursor.row)) };
    const staysOnRows = isRows && (isAfterDeletion || this.page?.activity !== undefined);
    this.change(staysOnRows ? { cursor: first, anchor: first } : { anchor: undefined });
  }

  private async requestPage({ order, refreshes, top, anchor }: TableState): Promise<void> {
    const [first, ids] = [Math.floor(top), this.visibleColumns.map((index) => this.columns[index].id)];
    const known = this.page?.columnsKey;
    const page = await this.features.table.page({
      order,
      refreshes,
      hasRange: anchor !== undefined,
      first,
      count: this.size.rows + 2,
      columns: ids,
      known,
    });
    // A range is a set of positions, and different records may now be at those positions.
    if (this.state?.anchor && this.page && this.page.rowsKey !== page.rowsKey)
      this.dropRange(page.rowCount < this.page.rowCount && page.revision !== this.page.revision);
    this.page = { ...page, first, ids };
    if (page.columns) {
      this.allColumns = page.columns;
      this.layOutColumns();
      this.isStale = true;
    }
    const lastTop = Math.max(0, page.rowCount - this.size.rows);
    const state = this.state;
    if (!state || page.activity === 'Searching' || page.activity === 'Sorting') return;
    const cursor = this.clamp(state.cursor);
    if (state.top > lastTop || cursor.row !== state.cursor.row || cursor.column !== state.cursor.column)
      this.change({
        top: Math.min(state.top, lastTop),
        cursor,
        anchor: state.isRows && state.anchor?.row === state.cursor.row ? cursor : undefined,
      });
  }

  /**
   * Moves the cursor to the tree's focus. This is needed when a match or an undo has moved the focus, and when an edit
   * has moved the focused record to another row.
   */
  private async followFocus(): Promise<void> {
    const { page, syncedPage } = this;
    if (page && this.rows.frame?.revision !== page.revision) await this.rows.requestFrame([]);
    const { frame } = this.rows;
    const focus = frame?.focus?.node;
    const { state } = this;
    if (!state || !page || frame?.revision !== page.revision) return;
    const lastTop = page.rowCount - this.size.rows;
    if (frame.following === 'on' && !state.order && state.top < lastTop) this.change({ top: lastTop });
    const haveMoved =
      syncedPage !== undefined &&
      (syncedPage.rowsKey !== page.rowsKey || syncedPage.numbering !== page.numbering) &&
      state.cursor.row >= 0;
    if (focus === undefined || this.pendingMoves > 0) return;
    if (focus === this.focus && !haveMoved) {
      this.syncedPage = page;
      return;
    }
    const place = await this.features.table.placeOf(this.rows.target(focus)).catch(() => undefined);
    const isOvertaken =
      this.pendingMoves > 0 || (place?.row ?? -1) >= page.rowCount || this.rows.frame?.focus?.node !== focus;
    if (isOvertaken || (!place && (page.activity === 'Searching' || page.activity === 'Sorting'))) return;
    const hasLeft = !place && haveMoved && this.wasInTable;
    [this.focus, this.syncedPage, this.wasInTable] = [focus, page, place !== undefined];
    const column = this.columns.findIndex(({ id }) => id === place?.column);
    this.isOnCell = column >= 0;
    if (place) this.setCursor({ row: place.row, column: column < 0 ? state.cursor.column : column });
    else if (hasLeft && !frame.find?.current) await this.focusOn(this.underCursor);
  }

  private clamp({ row, column }: CellPosition): CellPosition {
    return {
      row: Math.max(-1, Math.min(Math.max(0, (this.page?.rowCount ?? 0) - 1), row)),
      column: Math.max(
        0,
        this.columns.length > 0 ? Math.min(this.columns.length - 1, column) : (this.state?.cursor.column ?? 0),
      ),
    };
  }

  /** Sets the cursor and the range's anchor, and scrolls the cursor into view. Does not move the tree's focus. */
  private setCursor(wanted: CellPosition, anchor?: CellPosition): void {
    if (!this.state) return;
    const cursor = this.clamp(wanted);
    const { top, left } = this.state;
    const column = this.columns.at(cursor.column);
    const { fixedEdge, size } = this;
    this.change({
      cursor,
      anchor,
      isRows: anchor && this.state.anchor && this.state.isRows,
      top: cursor.row < 0 ? top : Math.max(Math.min(top, cursor.row), cursor.row - size.rows + 1),
      left:
        !column || column.left < fixedEdge
          ? left
          : Math.min(
              column.left - fixedEdge,
              Math.max(left, column.left + column.pixels + SCROLLBAR_PIXELS - size.width),
            ),
    });
  }

  private layOutColumns(): void {
    this.columns = placeColumns(this.allColumns, this.state?.arrangement ?? DEFAULT_ARRANGEMENT, LABEL_PIXELS);
  }
}
