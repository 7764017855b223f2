import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { TableLayout, TableOrder } from '../../src/core/webview';
import type { Store } from '../store/store';

type SortedTable = TableLayout & { order?: TableOrder };

/** A table and its order. Its rows are nodes of one revision, so after an edit it is made again, or else closed. */
export function useTable(
  store: Store,
  opened: TableLayout,
  close: () => void,
): { table: SortedTable; sortBy(column: number): void } {
  const [table, setTable] = useState<SortedTable>(opened);
  const latest = useRef(table);
  const show = async (layout: TableLayout, order: TableOrder | undefined): Promise<void> => {
    await store.withProgress('Sorting').table.sort(order);
    latest.current = { ...layout, order };
    setTable(latest.current);
  };
  const { revision: present, size } = store.document.status;
  const shownSize = useRef(size);
  const renew = async (): Promise<void> => {
    const { revision, address, headings, order } = latest.current;
    const { status } = store.document;
    // Sorting again would move the rows under the reader with every new line.
    if (revision === status.revision && (order || shownSize.current === status.size)) return;
    shownSize.current = status.size;
    if (revision === status.revision) return show(await store.features.table.grow(), undefined);
    const layout = await store.withProgress('Collecting columns').table.open(address);
    const column = order ? layout.headings.indexOf(headings[order.column]) : -1;
    await show(layout, order && column >= 0 ? { ...order, column } : undefined);
  };
  useLayoutEffect(() => void store.inTurn(() => renew().catch(close)), [present, size, table.order]);

  // Each click goes on from ascending to descending to the order of the file.
  const sortBy = (column: number): void =>
    void store.inTurn(() => {
      const { order } = latest.current;
      const isSorted = order?.column === column;
      return show(latest.current, isSorted && order.descending ? undefined : { column, descending: isSorted });
    });
  return { table, sortBy };
}
