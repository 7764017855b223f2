import type { Column, Member } from '../../src/core/webview';
import type { InView, BulkTarget, WebviewCalls } from '../../src/protocol';
import { ordered } from '../table/arrangement';
import type { Store } from './store';

/** From a value or a column to its counts, to a filter, or to another arrangement of the table. */

type Exploring = Parameters<WebviewCalls['explore']>[0];

/** A cell on screen tells the steps best, since a heading does not say which of them are indices. */
async function memberOfColumn(store: Store, column: number, call: 'memberAt' | 'memberToCount'): Promise<Member> {
  const { table, rows, features } = store;
  const { rows: shown = [], first = 0 } = table.page ?? {};
  const example = shown.map((_, row) => table.at({ row: first + row, column })).find((each) => each?.cell);
  if (example?.cell) return features.result[call](rows.target(example.cell.node), rows.target(example.record));
  return { steps: (JSON.parse(table.columns[column].id) as Column).map(([key]) => key) };
}

export async function subjectOfColumn(store: Store, id: string): Promise<BulkTarget> {
  const column = store.table.columns.findIndex((each) => each.id === id);
  const { steps } = await memberOfColumn(store, column, 'memberAt');
  return { rows: { result: true }, steps, name: store.table.columns[column].heading };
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
    if (action === 'count' && isOnColumn)
      return store.countMember(await memberOfColumn(store, column, 'memberToCount'));
    const found = isOnColumn ? await table.reveal() : undefined;
    const focus = rows.frame?.focus?.node;
    if (focus === undefined) return;
    if (isOnColumn && !found?.cell)
      return store.say('Choose a cell that has a value. Count Values has a row for the gaps.');
    const [target, row] = [rows.target(focus), found && rows.target(found.record)];
    if (action === 'count') await store.countMember(await features.result.memberToCount(target));
    else await store.keep(await features.result.conditionAt(target, action === 'exclude', row));
  });
}

export async function inView({ table, panes: { report } }: Store): Promise<InView> {
  const counting = report?.type === 'counts' ? report.counting : undefined;
  if (!table.isShown) return { counting };
  const selected = await table.selection();
  const { state, columns, all } = table;
  if (!state) return { counting };
  const shown = new Set(columns.map(({ id }) => id));
  return {
    counting,
    selected,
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
