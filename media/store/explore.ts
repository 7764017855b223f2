import type { Column } from '../../src/core/webview';
import type { InView, WebviewCalls } from '../../src/protocol';
import { ordered } from '../table/arrangement';
import type { Store } from './store';

/** From a value or a column to its counts, to a filter, or to another arrangement of the table. */

type Exploring = Parameters<WebviewCalls['explore']>[0];

async function countColumn(store: Store, column: number): Promise<void> {
  const { table, rows, features } = store;
  const { page, state } = table;
  if (!page || !state) return;
  const example = page.rows.map((_, row) => table.at({ row: page.first + row, column })).find((each) => each?.cell);
  const keys = (JSON.parse(table.columns[column].id) as Column).map(([key]) => key);
  const member =
    example?.cell && (await features.counts.memberAt(rows.target(example.cell.node), rows.target(example.record)));
  store.showCounts({ address: state.address, steps: member?.steps ?? keys });
}

function arrange({ table }: Store, action: 'pin' | 'hide', id: string): void {
  if (!table.state) return;
  const { arrangement } = table.state;
  const { pinned, hidden } = arrangement;
  const changed =
    action === 'hide'
      ? { hidden: table.columns.length > 1 ? [...hidden, id] : hidden }
      : { pinned: pinned.includes(id) ? pinned.filter((each) => each !== id) : [...pinned, id] };
  table.change({ arrangement: { ...arrangement, ...changed } });
}

export function explore(store: Store, action: Exploring, id?: string): void {
  const { table, rows, features } = store;
  void store.inTurn(async () => {
    const column = id ? table.columns.findIndex((each) => each.id === id) : (table.state?.cursor.column ?? -1);
    const isOnColumn = table.isShown && table.columns[column] !== undefined;
    if (action === 'pin' || action === 'hide')
      return isOnColumn ? arrange(store, action, table.columns[column].id) : store.say('This command needs the table.');
    if (action === 'count' && isOnColumn) return countColumn(store, column);
    const found = isOnColumn ? await table.reveal() : undefined;
    const focus = rows.frame?.focus?.node;
    if (focus === undefined) return;
    if (isOnColumn && !found?.cell)
      return store.say('Choose a cell that has a value. Count Values has a row for the gaps.');
    const [target, row] = [rows.target(focus), found && rows.target(found.record)];
    if (action === 'count') store.showCounts(await features.counts.memberAt(target));
    else store.narrowTo(await features.counts.narrowTo(target, action === 'exclude', row));
  });
}

export async function inView({ table, rows, features }: Store): Promise<InView> {
  const { state, columns, all } = table;
  const focus = rows.frame?.focus?.node;
  if (!state?.isShown) {
    // A filter spans the document, so its records are the outermost ones around the focus.
    const isAtTop = focus === undefined || rows.frame?.crumbs.length === 1;
    return {
      records: isAtTop
        ? await features.table.recordsNear([])
        : (await features.counts.memberAt(rows.target(focus))).address,
    };
  }
  const shown = new Set(columns.map(({ id }) => id));
  return {
    records: state.address,
    columns: ordered(all, state.arrangement).map(({ id, heading }) => ({ id, heading, isShown: shown.has(id) })),
  };
}

export function showColumns({ table }: Store, ids: string[]): void {
  if (!table.state) return;
  const chosen = ids.length < table.all.length ? ids : undefined;
  table.change({
    arrangement: { ...table.state.arrangement, hidden: [], chosen },
    left: 0,
    cursor: { ...table.state.cursor, column: 0 },
    anchor: undefined,
  });
}
