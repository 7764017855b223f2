import { isContainerName } from '../../src/core/webview';
import { chordOf, consume, hasCommandKey } from '../parts/keys';
import { explore } from '../store/explore';
import type { Store } from '../store/store';
import { isCharacter } from '../tree/early-keys';
import { LEAST_PIXELS, moved } from './arrangement';
import type { Spot, TableState } from './state';

const RESIZE_STEP = 16;

export function cellId({ row, column }: Spot): string {
  return `cell-${row}-${column}`;
}

/** The selected rows and columns, both ends included. */
export function rangeOf({ cursor, anchor = cursor }: TableState): {
  rows: [number, number];
  columns: [number, number];
} {
  const span = (a: number, b: number): [number, number] => [Math.min(a, b), Math.max(a, b)];
  return { rows: span(anchor.row, cursor.row), columns: span(anchor.column, cursor.column) };
}

export function showInTree(store: Store): void {
  void store.inTurn(() => store.table.reveal().then(() => store.showTree()));
}

/** Enter or a double click edits a value, and shows a container in the tree. Typing only edits. */
export function activate(store: Store, isTyping = false): void {
  const { table, rows } = store;
  const isRange = table.state?.anchor !== undefined;
  store.field.beginOn(async () => {
    const found = isRange || !table.isOnCell ? await table.reveal() : undefined;
    if (found && !found.cell)
      store.say('This record has no such member. Ctrl+Enter shows it in the tree, where one can be inserted.');
    if (!table.isOnCell || rows.hasMissed) return undefined;
    if (!isContainerName(rows.frame?.focus?.kind) && !store.document.readOnly) return 'value';
    if (!isTyping) store.showTree();
    return undefined;
  });
}

function copy(store: Store, state: TableState): void {
  const { table } = store;
  const { rows, columns } = rangeOf(state);
  const shown = table.columns.slice(columns[0], columns[1] + 1);
  const first = Math.max(0, rows[0]);
  void store.inTurn(async () => {
    if (rows[0] >= 0 && rows[0] === rows[1] && shown.length === 1)
      return (await table.reveal())?.cell ? store.run('copyValue') : store.host.copyText('');
    await store.host.copyText(
      await store.withProgress('Copying').export.range(
        first,
        rows[1] + 1 - first,
        shown.map(({ id }) => id),
        rows[0] < 0,
      ),
    );
  });
}

function headingKeys(store: Store, { cursor, arrangement }: TableState): Record<string, () => unknown> {
  const { table } = store;
  const { id, pixels } = table.columns[cursor.column];
  const move = (by: number) => () => {
    const target = table.columns[cursor.column + by];
    if (!target) return;
    table.change({ arrangement: moved(table.all, arrangement, id, target.id) });
    void table.moveTo({ row: -1, column: cursor.column + by });
  };
  const resize = (by: number) => () =>
    table.change({
      arrangement: { ...arrangement, widths: { ...arrangement.widths, [id]: Math.max(LEAST_PIXELS, pixels + by) } },
    });
  return {
    Enter: () => table.sortBy(id),
    ' ': () => table.sortBy(id),
    Delete: () => explore(store, 'hide'),
    'Alt+ArrowLeft': move(-1),
    'Alt+ArrowRight': move(1),
    'Command+ArrowLeft': resize(-RESIZE_STEP),
    'Command+ArrowRight': resize(RESIZE_STEP),
  };
}

function openMenu(spot: Spot): void {
  const cell = document.getElementById(cellId(spot));
  const { left, bottom } = cell?.getBoundingClientRect() ?? { left: 0, bottom: 0 };
  cell?.dispatchEvent(
    new MouseEvent('contextmenu', { bubbles: true, cancelable: true, clientX: left, clientY: bottom }),
  );
}

/** The WAI-ARIA grid pattern, with ranges, and the keys for editing and for arranging columns. */
export function onTableKey(store: Store, event: KeyboardEvent): void {
  const { table } = store;
  const { state } = table;
  if (!state || store.earlyKeys.catch(event)) return;
  const { row, column } = state.cursor;
  const far = hasCommandKey(event);
  const step = (by: 1 | -1) => () =>
    store.panes.finding ? store.rows.act({ type: 'nextMatch', by }) : store.show({ finding: { mode: 'text' } });
  const bindings: Record<string, (() => unknown) | undefined> = {
    Enter: () => activate(store),
    F2: () => activate(store),
    'Command+Enter': () => showInTree(store),
    'Command+c': () => copy(store, state),
    'Command+a': () =>
      table.change({
        anchor: { row: -1, column: 0 },
        cursor: { row: (table.page?.rowCount ?? 0) - 1, column: table.columns.length - 1 },
      }),
    Escape: () => (state.anchor ? table.change({ anchor: undefined }) : store.panes.finding && store.closeFind()),
    F3: step(1),
    'Shift+F3': step(-1),
    ContextMenu: () => openMenu(state.cursor),
    'Shift+F10': () => openMenu(state.cursor),
    ...(row < 0 && table.columns[column] && headingKeys(store, state)),
  };
  const targets: Record<string, [number, number] | undefined> = {
    ArrowUp: [row - 1, column],
    ArrowDown: [row + 1, column],
    ArrowLeft: [row, column - 1],
    ArrowRight: [row, column + 1],
    PageUp: [Math.max(0, row - table.size.rows), column],
    PageDown: [row + table.size.rows, column],
    Home: far ? [0, column] : [row, 0],
    End: far ? [Infinity, column] : [row, Infinity],
  };
  const [binding, target] = [bindings[chordOf(event)], targets[event.key]];
  if (binding) binding();
  else if (target && !event.altKey && !(far && event.key.startsWith('Page')))
    void table.moveTo({ row: target[0], column: target[1] }, event.shiftKey);
  else if (row >= 0 && isCharacter(event) && !event.altKey && event.key !== ' ') {
    activate(store, true);
    store.earlyKeys.catch(event);
  } else return;
  consume(event);
}
