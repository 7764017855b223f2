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
  address: Address;
  order?: TableOrder;
  refreshes?: number;
  arrangement: Arrangement;
  top: number;
  left: number;
  cursor: Spot;
  /** The other corner of the selected range. */
  anchor?: Spot;
}
