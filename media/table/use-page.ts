import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { TableRow } from '../../src/core/webview';
import type { Store } from '../store/store';

interface Page {
  first: number;
  firstColumn: number;
  rows: TableRow[];
}

/** Keeps the page of cells that is wanted coming, with one request under way at a time. */
export function usePage(
  store: Store,
  wanted: [first: number, count: number, firstColumn: number, columnCount: number],
  table: unknown,
): Page {
  const [page, setPage] = useState<Page>({ first: 0, firstColumn: 0, rows: [] });
  const state = useRef({ wanted, isBusy: false, isStale: false }).current;
  state.wanted = wanted;
  useLayoutEffect(() => {
    const load = async (): Promise<void> => {
      for (state.isBusy = true; state.isStale;) {
        state.isStale = false;
        const [first, , firstColumn] = state.wanted;
        setPage({ first, firstColumn, rows: await store.features.table.rows(...state.wanted).catch(() => []) });
      }
      state.isBusy = false;
    };
    state.isStale = true;
    if (!state.isBusy) void load();
  }, [...wanted, table]);
  return page;
}
