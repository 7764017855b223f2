import type { Column, Member } from '../../src/core/webview';
import type { VisibleState, BulkTarget, WebviewCalls } from '../../src/protocol';
import { programOf } from '../find/form';
import { orderColumns } from '../table/arrangement';
import type { Store } from './store';

/**
 * Actions that start from the focused value or from a table column: count its values, keep or exclude a value, and pin,
 * hide or choose columns. Also answers the host's questions about the columns and the selection.
 */

type ExploreAction = Parameters<WebviewCalls['explore']>[0];

const keysOfColumn = (id: string): string[] => (JSON.parse(id) as Column).map(([key]) => key);

/**
 * The member of the records that a column shows. Its steps are taken from a cell on screen if there is one, because a
 * heading does not say which steps are array indices.
 */
async function memberOfColumn(store: Store, column: number, call: 'memberAt' | 'memberToCount'): Promise<Member> {
  const { table, rows, features } = store;
  const { rows: shown = [], first = 0 } = table.page ?? {};
  const example = shown.map((_, row) => table.cellAt({ row: first + row, column })).find((each) => each?.cell);
  if (example?.cell) return features.result[call](rows.target(example.cell.node), rows.target(example.record));
  return { steps: keysOfColumn(table.columns[column].id) };
}

export async function bulkTargetOfColumn(store: Store, id: string): Promise<BulkTarget> {
  const column = store.table.columns.findIndex((each) => each.id === id);
  if (column < 0) return { rows: { result: true }, steps: keysOfColumn(id), name: '' };
  const { steps } = await memberOfColumn(store, column, 'memberAt');
  return { rows: { result: true }, steps, name: store.table.columns[column].heading };
}

function pinOrHideColumn({ table }: Store, action: 'pin' | 'hide', id: string): void {
  if (!table.state) return;
  const { arrangement } = table.state;
  const { pinned, hidden } = arrangement;
  const changed =
    action === 'hide'
      ? { hidden: table.columns.length > 1 ? [...hidden, id] : hidden }
      : { pinned: pinned.includes(id) ? pinned.filter((each) => each !== id) : [...pinned, id] };
  table.change({ arrangement: { ...arrangement, ...changed } });
}

/** Queues an action on the focused node or, in the table, on the column `id` (by default the cursor's column). */
export function explore(store: Store, action: ExploreAction, id?: string): void {
  const { table, rows, features } = store;
  void store.enqueue(async () => {
    const column = id ? table.columns.findIndex((each) => each.id === id) : (table.state?.cursor.column ?? -1);
    const isOnColumn = table.isShown && table.columns[column] !== undefined;
    if (action === 'pin' || action === 'hide')
      return isOnColumn
        ? pinOrHideColumn(store, action, table.columns[column].id)
        : store.showMessage('This command needs the table.');
    if (action === 'count' && isOnColumn)
      return store.countMember(await memberOfColumn(store, column, 'memberToCount'));
    const found = isOnColumn ? await table.syncFocusToCursor() : undefined;
    const focus = rows.frame?.focus?.node;
    if (focus === undefined) return;
    if (isOnColumn && !found?.cell)
      return store.showMessage('Choose a cell that has a value. Count Values has a row for the gaps.');
    const [target, row] = [rows.target(focus), found && rows.target(found.record)];
    if (action === 'count') await store.countMember(await features.result.memberToCount(target));
    else await store.addCondition(await features.result.conditionAt(target, action === 'exclude', row));
  });
}

export async function visibleStateOf({ table, find, panes: { report } }: Store): Promise<VisibleState> {
  const counting = report?.type === 'counts' ? report.counting : undefined;
  const jq = find.isOpen ? programOf(find.form) : undefined;
  if (!table.isShown) return { counting, jq };
  const selected = await table.selection();
  const { state, columns, allColumns: all } = table;
  if (!state) return { counting, jq };
  const shown = new Set(columns.map(({ id }) => id));
  return {
    counting,
    jq,
    selected,
    columns: orderColumns(all, state.arrangement).map(({ id, heading }) => ({
      id,
      heading,
      isShown: shown.has(id),
      hasCursor: id === columns[state.cursor.column]?.id,
    })),
  };
}

/** Shows only the columns with these ids. */
export function showColumns({ table }: Store, ids: string[]): void {
  if (!table.state) return;
  const chosen = ids.length < table.allColumns.length ? ids : undefined;
  table.change({
    arrangement: { ...table.state.arrangement, hidden: [], chosen },
    left: 0,
    cursor: { ...table.state.cursor, column: 0 },
    anchor: undefined,
  });
}
