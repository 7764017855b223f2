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
import type { Selected, WebviewCommand } from '../../src/protocol';
import { keepState, vscode } from '../host';
import { placed, type PlacedColumn, UNARRANGED } from '../table/arrangement';
import { rangeOf, type Spot, type TableState } from '../table/state';
import type { Page } from './page';
import type { RowStore } from './rows';

export const LABEL_PIXELS = 84;
/** Pinned columns scroll with the others where they would leave less room than this. */
const LEAST_SCROLLED = 120;
const SCROLLBAR = 14;

const BLANK: TableState = { isShown: false, arrangement: UNARRANGED, top: 0, left: 0, cursor: { row: 0, column: 0 } };

/** A missing cell that is being typed into. */
export interface Gap {
  spot: Spot;
  record: Target;
  column: CellRange['columns'][number];
  text: string;
}

/** The table's state, the cells on screen, and the requests that bring the next ones. */
export class TableStore {
  state: TableState | undefined = vscode.getState()?.table;
  /** With the first row and the columns that it was asked for. */
  page: (TablePage & { first: number; ids: string[] }) | undefined;
  all: ColumnInfo[] = [];
  columns: PlacedColumn[] = [];
  gap: Gap | undefined;
  size = { rows: 1, width: 0 };
  private loading: Promise<void> | undefined;
  private isStale = false;
  /** The tree's focus, as far as the table has made it or followed it. */
  private focus: Node | undefined;
  /** The page in which the cursor was last known to be on that. */
  private followed: Pick<TablePage, 'rowsKey' | 'numbering'> | undefined;
  private wasInTable = false;
  /** The tree's focus is a cell that the user chose. An edit then goes by that, and not by the cursor's place. */
  isOnCell = false;
  /** Moves of the cursor that the focus has yet to make. */
  private moves = 0;
  private commanded: { selected: Selected | undefined; record?: Target } | undefined;

  constructor(
    private readonly host: Page,
    private readonly rows: RowStore,
    private readonly features: FeatureCalls,
  ) {}

  get isShown(): boolean {
    return this.state?.isShown === true;
  }

  /** The right edge of what does not scroll sideways. */
  get fixedEdge(): number {
    const last = this.columns.findLast(({ isPinned }) => isPinned);
    const edge = last ? last.left + last.pixels : LABEL_PIXELS;
    return edge + LEAST_SCROLLED <= this.size.width ? edge : LABEL_PIXELS;
  }

  /** The indices of the columns on screen. */
  get visible(): number[] {
    const [left, { fixedEdge, size }] = [this.state?.left ?? 0, this];
    return this.columns.flatMap((column, index) =>
      column.left < fixedEdge || (column.left + column.pixels > left + fixedEdge && column.left < left + size.width)
        ? [index]
        : [],
    );
  }

  /** Of a spot that is on screen. A gap has no `cell`. */
  at({ row, column }: Spot): { record: Node; cell?: TablePage['rows'][number]['cells'][number] } | undefined {
    const record = this.page?.rows[row - this.page.first];
    return (
      record && { record: record.node, cell: record.cells[this.page?.ids.indexOf(this.columns[column]?.id) ?? -1] }
    );
  }

  /** Of a cell that is on screen. */
  spotOf(cell: Node | undefined): Spot | undefined {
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
    else this.state = BLANK;
    this.change({ isShown: true });
    await this.loading;
  }

  /** The records are others, so the order and the arrangement go. */
  startOver(): void {
    [this.page, this.all, this.focus] = [undefined, [], undefined];
    this.isOnCell = this.wasInTable = false;
    this.change({ ...BLANK, isShown: this.isShown, order: undefined, anchor: undefined });
  }

  /** Whether the cursor is in a column of numbers. */
  get isOnNumbers(): boolean {
    return this.isShown && this.columns[this.state?.cursor.column ?? -1]?.isNumeric === true;
  }

  /** Runs a command on what is selected now, however the cursor moves before its turn comes. */
  runOnSelection(command: WebviewCommand): void {
    const { selected, underCursor: seen } = this;
    void this.host.inTurn(async () => {
      this.commanded = { selected, record: seen && { node: seen.record, revision: seen.revision ?? -1 } };
      await this.host.host.run(command).finally(() => (this.commanded = undefined));
    });
  }

  /** What a command is about. One cell is found again where an edit has moved its record to another row. */
  async selection(): Promise<Selected | undefined> {
    const { selected, record } = this.commanded ?? { selected: this.selected };
    await this.rows.request([]);
    await this.loading;
    const rowsKey = this.page?.rowsKey;
    if (!selected || !record || !rowsKey || selected.range.rowsKey === rowsKey || selected.range.count > 1)
      return selected;
    const place = await this.features.table.placeOf(record);
    return place ? { ...selected, range: { ...selected.range, first: place.row, rowsKey } } : selected;
  }

  /** Undefined on a heading. */
  private get selected(): Selected | undefined {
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

  /** Selects a whole row or, with `extends`, all from the anchor to it. */
  selectRow(row: number, isExtension: boolean): void {
    if (!this.state) return;
    const { anchor, cursor } = this.state;
    void this.moveTo({ row, column: cursor.column });
    this.change({
      anchor: { row: isExtension ? Math.max(0, (anchor ?? cursor).row) : row, column: cursor.column },
      isRows: true,
    });
  }

  /** Opens a field over the cell under the cursor, if that is missing. */
  openGap(text: string): boolean {
    const [spot, found] = [this.state?.cursor, this.underCursor];
    if (!spot || found?.cell !== null || this.page?.rows[spot.row - this.page.first].text !== undefined) return false;
    const { id, isNumeric, isText } = this.columns[spot.column];
    this.gap = {
      spot,
      text,
      record: { node: found.record, revision: found.revision ?? -1 },
      column: { id, isNumeric, isText },
    };
    this.host.redraw();
    return true;
  }

  hide(): void {
    if (this.isShown) this.change({ isShown: false });
  }

  change(changed: Partial<TableState>): void {
    if (!this.state) return;
    this.state = { ...this.state, ...changed };
    if (changed.arrangement) this.place();
    if (changed.arrangement || changed.cursor?.row === -1) this.isOnCell = false;
    keepState({ table: this.state });
    this.host.redraw();
    this.refresh();
  }

  resize(rows: number, width: number): void {
    this.size = { rows, width };
    this.change({});
  }

  /** Each time goes on from ascending to descending to the order of the file. */
  sortBy(id: string): void {
    const order = this.state?.order;
    const isSorted = JSON.stringify(order?.column) === id;
    const column = JSON.parse(id) as Column;
    this.change({ order: isSorted && order?.descending ? undefined : { column, descending: isSorted }, top: 0 });
  }

  /** Moves the cursor, and the tree's focus with it, which the breadcrumb, the inspector and the commands go by. */
  moveTo(wanted: Spot, isRange = false): Promise<unknown> {
    this.scrollTo(wanted, isRange ? (this.state?.anchor ?? this.state?.cursor) : undefined);
    // What the user saw there is what they meant, however the rows move before its turn comes.
    const seen = this.underCursor;
    this.moves++;
    return this.host.inTurn(async () => {
      if (!seen) await this.loading;
      if (!seen) this.isOnCell = false;
      // Work that was ahead of this may have moved the cursor again.
      if (seen && this.moves === 1 && !this.state?.anchor) this.scrollTo(this.spotOf(seen.cell?.node) ?? wanted);
      await this.focusOn(seen ?? this.underCursor).finally(() => {
        this.moves--;
        this.refresh();
      });
    });
  }

  /** To the next or the previous cell of the record. For work that has its turn. */
  async stepAside(columns: number): Promise<void> {
    if (!this.isShown) return;
    await this.rows.request([]);
    await this.loading;
    const from = this.spotOf(this.rows.frame?.focus?.node);
    this.isOnCell = false;
    if (!from) return;
    const to = this.within({ ...from, column: from.column + columns });
    this.scrollTo(to);
    await this.loading;
    const found = this.at(to);
    await this.focusOn(found && { ...found, revision: this.page?.revision });
  }

  /** For work that has its turn. Returns what is under the cursor, once that has caught up with any edit. */
  async reveal(): Promise<ReturnType<TableStore['at']>> {
    await this.rows.request([]);
    await this.loading;
    const { state, page, rows } = this;
    const isListing = page?.activity === 'Searching' || page?.activity === 'Sorting';
    const isSettled =
      this.followed?.rowsKey === page?.rowsKey &&
      this.followed?.numbering === page?.numbering &&
      page?.revision === rows.frame?.revision;
    const chosen = state?.anchor || state?.cursor.row === -1 ? undefined : this.spotOf(rows.frame?.focus?.node);
    // Where the rows are in flux, the cursor's place says nothing of what the user chose.
    if (rows.hasMissed || (this.wasInTable && !chosen && isListing && !isSettled)) return undefined;
    if (chosen && page?.revision === rows.frame?.revision) this.scrollTo(chosen);
    const found = this.underCursor;
    await this.focusOn(found);
    return found;
  }

  private get underCursor(): (NonNullable<ReturnType<TableStore['at']>> & { revision?: number }) | undefined {
    const found = this.state && this.at(this.state.cursor);
    return found && { ...found, revision: this.page?.revision };
  }

  private async focusOn(found: TableStore['underCursor']): Promise<void> {
    if (!found) return;
    this.focus = found.cell?.node ?? found.record;
    this.wasInTable = true;
    this.isOnCell = Boolean(found.cell);
    await this.rows.request([{ type: 'reveal', node: this.focus }], found.revision);
  }

  /** However often it is called, one request is under way and at most one more follows. */
  refresh(): void {
    this.isStale = true;
    if (!this.isShown || this.loading) return;
    const load = async (): Promise<void> => {
      while (this.isStale && this.state?.isShown) {
        this.isStale = false;
        await this.request(this.state);
        await this.followFocus();
        this.host.redraw();
      }
    };
    this.loading = load()
      .catch((error: unknown) => {
        // There is nothing to make a table of, as after an edit.
        if (!hasCode(error, 'refused')) return this.host.fail(error);
        this.state = undefined;
        keepState({ table: undefined });
        this.host.redraw();
      })
      .finally(() => (this.loading = undefined));
  }

  /** After rows are deleted, the one that takes the place of the first is selected, as a row. */
  private dropRange(isAfterDeletion: boolean): void {
    const { anchor, cursor, isRows } = this.state ?? BLANK;
    const first = { ...cursor, row: Math.max(0, Math.min(anchor?.row ?? 0, cursor.row)) };
    const staysOnRows = isRows && (isAfterDeletion || this.page?.activity !== undefined);
    this.change(staysOnRows ? { cursor: first, anchor: first } : { anchor: undefined });
  }

  private async request({ order, refreshes, top, anchor }: TableState): Promise<void> {
    const [first, ids] = [Math.floor(top), this.visible.map((index) => this.columns[index].id)];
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
    // A range is made of places, in which other records may now stand.
    if (this.state?.anchor && this.page && this.page.rowsKey !== page.rowsKey)
      this.dropRange(page.rowCount < this.page.rowCount && page.revision !== this.page.revision);
    this.page = { ...page, first, ids };
    if (page.columns) {
      this.all = page.columns;
      this.place();
      this.isStale = true;
    }
    const lastTop = Math.max(0, page.rowCount - this.size.rows);
    const state = this.state;
    if (!state || page.activity === 'Searching' || page.activity === 'Sorting') return;
    const cursor = this.within(state.cursor);
    if (state.top > lastTop || cursor.row !== state.cursor.row || cursor.column !== state.cursor.column)
      this.change({
        top: Math.min(state.top, lastTop),
        cursor,
        anchor: state.isRows && state.anchor?.row === state.cursor.row ? cursor : undefined,
      });
  }

  /**
   * The focus is a node and the cursor only a place. So the cursor goes where the focus is when a match or an undo has
   * moved that, and when an edit has moved its record to another row.
   */
  private async followFocus(): Promise<void> {
    const { page, followed } = this;
    if (page && this.rows.frame?.revision !== page.revision) await this.rows.request([]);
    const { frame } = this.rows;
    const focus = frame?.focus?.node;
    const { state } = this;
    if (!state || !page || frame?.revision !== page.revision) return;
    const lastTop = page.rowCount - this.size.rows;
    if (frame.following === 'on' && !state.order && state.top < lastTop) this.change({ top: lastTop });
    const haveMoved =
      followed !== undefined &&
      (followed.rowsKey !== page.rowsKey || followed.numbering !== page.numbering) &&
      state.cursor.row >= 0;
    if (focus === undefined || this.moves > 0) return;
    if (focus === this.focus && !haveMoved) {
      this.followed = page;
      return;
    }
    const place = await this.features.table.placeOf(this.rows.target(focus)).catch(() => undefined);
    const isOvertaken = this.moves > 0 || (place?.row ?? -1) >= page.rowCount || this.rows.frame?.focus?.node !== focus;
    if (isOvertaken || (!place && (page.activity === 'Searching' || page.activity === 'Sorting'))) return;
    const hasLeft = !place && haveMoved && this.wasInTable;
    [this.focus, this.followed, this.wasInTable] = [focus, page, place !== undefined];
    const column = this.columns.findIndex(({ id }) => id === place?.column);
    this.isOnCell = column >= 0;
    if (place) this.scrollTo({ row: place.row, column: column < 0 ? state.cursor.column : column });
    else if (hasLeft && !frame.find?.current) await this.focusOn(this.underCursor);
  }

  private within({ row, column }: Spot): Spot {
    return {
      row: Math.max(-1, Math.min(Math.max(0, (this.page?.rowCount ?? 0) - 1), row)),
      column: Math.max(
        0,
        this.columns.length > 0 ? Math.min(this.columns.length - 1, column) : (this.state?.cursor.column ?? 0),
      ),
    };
  }

  private scrollTo(wanted: Spot, anchor?: Spot): void {
    if (!this.state) return;
    const cursor = this.within(wanted);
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
          : Math.min(column.left - fixedEdge, Math.max(left, column.left + column.pixels + SCROLLBAR - size.width)),
    });
  }

  private place(): void {
    this.columns = placed(this.all, this.state?.arrangement ?? UNARRANGED, LABEL_PIXELS);
  }
}
