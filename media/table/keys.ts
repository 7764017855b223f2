import { isContainerName } from '../../src/core/webview';
import type { WebviewCommand } from '../../src/protocol';
import { openMenuAt } from '../parts/controls';
import { chordOf, consume, hasCommandKey } from '../parts/keys';
import { explore } from '../store/explore';
import type { Store } from '../store/store';
import type { Gap } from '../store/table';
import { endingOf, isCharacter } from '../tree/early-keys';
import { LEAST_PIXELS, moved } from './arrangement';
import { endGap } from './gap-field';
import type { Spot, TableState } from './state';

const RESIZE_STEP = 16;

export function cellId({ row, column }: Spot): string {
  return `cell-${row}-${column}`;
}

export function showInTree(store: Store): void {
  void store.inTurn(() => store.table.reveal().then(() => store.showTree()));
}

/** Enter or a double click edits a value, and shows a container in the tree. Typing only edits. */
export function activate(store: Store, isTyping = false): void {
  const { table, rows } = store;
  if (!store.document.readOnly && !store.field.opened && table.openGap('')) return;
  const isRange = table.state?.anchor !== undefined;
  store.field.beginOn(async () => {
    const found = isRange || !table.isOnCell ? await table.reveal() : undefined;
    if (found && !found.cell)
      store.say(store.document.readOnly ?? 'This cell has no value to edit here. Choose it again.');
    if (!table.isOnCell || rows.hasMissed) return undefined;
    if (!isContainerName(rows.frame?.focus?.kind) && !store.document.readOnly) return 'value';
    if (!isTyping) store.showTree();
    return undefined;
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

/** For the keys that come before the field has been drawn. */
function typeIntoGap(store: Store, gap: Gap, event: KeyboardEvent): void {
  const ending = endingOf(event);
  if (ending) endGap(store, gap, ending);
  else if (isCharacter(event)) gap.text += event.key;
  store.redraw();
  consume(event);
}

function openMenu(spot: Spot): void {
  openMenuAt(document.getElementById(cellId(spot)));
}

/** The WAI-ARIA grid pattern, with ranges, and the keys for editing and for arranging columns. */
export function onTableKey(store: Store, event: KeyboardEvent): void {
  const { table } = store;
  const { state } = table;
  if (!state || store.earlyKeys.catch(event)) return;
  if (table.gap) return typeIntoGap(store, table.gap, event);
  const { row, column } = state.cursor;
  const far = hasCommandKey(event);
  const step = (by: 1 | -1) => () => store.find.step(by);
  const awaited = (command: WebviewCommand) => () => table.runOnSelection(command);
  const bindings: Record<string, (() => unknown) | undefined> = {
    Enter: () => activate(store),
    F2: () => activate(store),
    'Command+Enter': () => showInTree(store),
    'Command+c': awaited('copy'),
    'Command+x': awaited('cut'),
    'Command+v': awaited('paste'),
    Delete: awaited('delete'),
    Backspace: awaited('delete'),
    'Command+Backspace': awaited('delete'),
    'Shift+ ': () => row >= 0 && table.selectRow(row, true),
    'Command+a': () =>
      table.change({
        anchor: { row: -1, column: 0 },
        cursor: { row: (table.page?.rowCount ?? 0) - 1, column: table.columns.length - 1 },
        isRows: true,
      }),
    Escape: () => (state.anchor ? table.change({ anchor: undefined }) : store.find.isOpen && store.find.close()),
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
    if (table.gap) typeIntoGap(store, table.gap, event);
    else store.earlyKeys.catch(event);
  } else return;
  consume(event);
}
