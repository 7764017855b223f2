import type { Address, TableOrder } from '../../src/core/webview';
import type { Arrangement } from './arrangement';

/** The table's stored state: its sort order, column arrangement, scroll position, cursor and selection. */

/** A position in the table. Row -1 is the row of headings. */
export interface CellPosition {
  row: number;
  column: number;
}

/** What a table keeps while the tree is shown, and through a reload. */
export interface TableState {
  isShown: boolean;
  /** The container of the records. Only read from stored state whose saved view does not name the records. */
  address?: Address;
  order?: TableOrder;
  /** How often the user has chosen Sort Again or Filter Again. A change makes the core rebuild the rows. */
  refreshes?: number;
  arrangement: Arrangement;
  /** The scroll position: `top` in rows, and `left` in pixels. */
  top: number;
  left: number;
  cursor: CellPosition;
  /** The corner of the selected range that is opposite the cursor. Undefined if no range is selected. */
  anchor?: CellPosition;
  /** True if the range consists of whole rows. */
  isRows?: boolean;
}

/** The selected rows and columns, both ends included. */
export function rangeOf(state: TableState, columnCount: number): Record<'rows' | 'columns', [number, number]> {
  const { cursor, anchor = cursor } = state;
  const span = (a: number, b: number): [number, number] => [Math.min(a, b), Math.max(a, b)];
  const isRows = state.anchor && state.isRows;
  return {
    rows: span(anchor.row, cursor.row),
    columns: isRows ? [0, columnCount - 1] : span(anchor.column, cursor.column),
  };
}
