import { isContainerName } from '../../src/core/webview';
import type { WebviewCommand } from '../../src/protocol';
import { openMenuAt } from '../shared/controls';
import { chordOf, consume, hasCommandKey } from '../shared/keys';
import { explore } from '../store/explore';
import type { Store } from '../store/store';
import type { GapEdit } from '../store/table';
import { endingOf, isCharacter } from '../tree/key-buffer';
import { MIN_COLUMN_PIXELS, moveColumn } from './arrangement';
import { endGapEdit } from './gap-field';
import type { CellPosition, TableState } from './state';

/**
 * The table's keyboard handling: moving the cursor, selecting ranges, editing cells and arranging columns. Row -1 is
 * the headings, and a gap is a cell whose record lacks the column's member.
 */

const RESIZE_STEP_PIXELS = 16;

export function cellId({ row, column }: CellPosition): string {
  return `cell-${row}-${column}`;
}

export function showInTree(store: Store): void {
  void store.enqueue(() => store.table.syncFocusToCursor().then(() => store.showTree()));
}

/** Handles Enter or a double click: edits a value, or shows a container in the tree. With `isTyping`, only edits. */
export function activateCell(store: Store, isTyping = false): void {
  const { table, rows } = store;
  if (!store.document.readOnly && !store.field.opened && table.beginGapEdit('')) return;
  const isRange = table.state?.anchor !== undefined;
  store.field.beginOnFocus(async () => {
    const found = isRange || !table.isOnCell ? await table.syncFocusToCursor() : undefined;
    if (found && !found.cell)
      store.showMessage(store.document.readOnly ?? 'This cell has no value to edit here. Choose it again.');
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
    table.change({ arrangement: moveColumn(table.allColumns, arrangement, id, target.id) });
    void table.moveTo({ row: -1, column: cursor.column + by });
  };
  const resize = (by: number) => () =>
    table.change({
      arrangement: {
        ...arrangement,
        widths: { ...arrangement.widths, [id]: Math.max(MIN_COLUMN_PIXELS, pixels + by) },
      },
    });
  return {
    Enter: () => table.sortBy(id),
    ' ': () => table.sortBy(id),
    Delete: () => explore(store, 'hide'),
    'Alt+ArrowLeft': move(-1),
    'Alt+ArrowRight': move(1),
    'Command+ArrowLeft': resize(-RESIZE_STEP_PIXELS),
    'Command+ArrowRight': resize(RESIZE_STEP_PIXELS),
  };
}

/** Handles a key that arrives before the gap's field has been rendered. */
function typeIntoGap(store: Store, gap: GapEdit, event: KeyboardEvent): void {
  const ending = endingOf(event);
  if (ending) endGapEdit(store, gap, ending);
  else if (isCharacter(event)) gap.text += event.key;
  store.redraw();
  consume(event);
}

function openMenu(position: CellPosition): void {
  openMenuAt(document.getElementById(cellId(position)));
}

/** The WAI-ARIA grid pattern, with ranges, and the keys for editing and for arranging columns. */
export function onTableKey(store: Store, event: KeyboardEvent): void {
  const { table } = store;
  const { state } = table;
  if (!state || store.keyBuffer.capture(event)) return;
  if (table.gap) return typeIntoGap(store, table.gap, event);
  const { row, column } = state.cursor;
  const isCommandHeld = hasCommandKey(event);
  const goToMatch = (by: 1 | -1) => () => store.find.goToMatch(by);
  const runOnSelection = (command: WebviewCommand) => () => table.runOnSelection(command);
  const bindings: Record<string, (() => unknown) | undefined> = {
    Enter: () => activateCell(store),
    F2: () => activateCell(store),
    'Command+Enter': () => showInTree(store),
    'Command+c': runOnSelection('copy'),
    'Command+x': runOnSelection('cut'),
    'Command+v': runOnSelection('paste'),
    Delete: runOnSelection('delete'),
    Backspace: runOnSelection('delete'),
    'Command+Backspace': runOnSelection('delete'),
    'Shift+ ': () => row >= 0 && table.selectRow(row, /* isExtension */ true),
    'Command+a': () =>
      table.change({
        anchor: { row: -1, column: 0 },
        cursor: { row: (table.page?.rowCount ?? 0) - 1, column: table.columns.length - 1 },
        isRows: true,
      }),
    Escape: () => (state.anchor ? table.change({ anchor: undefined }) : store.find.isOpen && store.find.close()),
    F12: () => store.run(store.document.combined ? 'revealInSource' : 'followLink'),
    F3: goToMatch(1),
    'Shift+F3': goToMatch(-1),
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
    Home: isCommandHeld ? [0, column] : [row, 0],
    End: isCommandHeld ? [Infinity, column] : [row, Infinity],
  };
  const [binding, target] = [bindings[chordOf(event)], targets[event.key]];
  if (binding) binding();
  else if (target && !event.altKey && !(isCommandHeld && event.key.startsWith('Page')))
    void table.moveTo({ row: target[0], column: target[1] }, event.shiftKey);
  else if (row >= 0 && isCharacter(event) && !event.altKey && event.key !== ' ') {
    activateCell(store, /* isTyping */ true);
    if (table.gap) typeIntoGap(store, table.gap, event);
    else store.keyBuffer.capture(event);
  } else return;
  consume(event);
}
