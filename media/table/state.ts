import type { Address, TableOrder } from '../../src/core/webview';
import type { Arrangement } from './arrangement';

/** Row -1 is the headings. */
export interface Spot {
  row: number;
  column: number;
}

/** What a table keeps while the tree is shown, and through a reload. */
export interface TableState {
  isShown: boolean;
  /** Only in stored state whose view does not have the records. */
  address?: Address;
  order?: TableOrder;
  refreshes?: number;
  arrangement: Arrangement;
  top: number;
  left: number;
  cursor: Spot;
  /** The other corner of the selected range. */
  anchor?: Spot;
  /** The range is of whole rows. */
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
