import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../shared/controls';
import { explore } from '../store/explore';
import type { Store } from '../store/store';
import { fittingPixels, MIN_COLUMN_PIXELS, moveColumn } from './arrangement';
import type { TableState } from './state';

/** A press that moves fewer pixels than this is a click, not a drag. */
const DRAG_PIXELS = 5;
const MAX_AUTOFIT_CHARACTERS = 200;

interface Props {
  store: Store;
  state: TableState;
  index: number;
  cell: JSX.IntrinsicElements['div'];
}

/** Captures the pointer after `down`, and reports its moves until it is released or cancelled. */
function trackPointer(
  down: PointerEvent,
  onMove: (event: PointerEvent) => void,
  onUp?: (event: PointerEvent) => void,
): void {
  const controller = new AbortController();
  const { signal } = controller;
  (down.currentTarget as Element).setPointerCapture(down.pointerId);
  window.addEventListener('pointermove', onMove, { signal });
  const end = (event: PointerEvent): void => {
    controller.abort();
    onUp?.(event);
  };
  for (const type of ['pointerup', 'pointercancel'] as const) window.addEventListener(type, end, { signal });
}

/**
 * A column's heading. A click sorts the table, and a click on the icon counts the column's values. Dragging the heading
 * moves the column, and dragging its edge resizes the column.
 */
export function Heading({ store, state, index, cell }: Props): JSX.Element {
  const { table } = store;
  const { id, heading, pixels, isPinned } = table.columns[index];
  const [shift, setShift] = useState(0);
  const { arrangement } = state;
  const sorted = JSON.stringify(state.order?.column) === id ? state.order : undefined;
  const { rows = [], first = 0 } = table.page ?? {};
  const cells = rows.flatMap((_, row) => table.cellAt({ row: first + row, column: index })?.cell ?? []);
  /** The kinds of value on screen, which decide what the menu offers. Empty where jq cannot name the column. */
  const kinds = store.document.status.format.isData ? ['value', ...new Set(cells.map(({ kind }) => kind))] : [];
  const resize = (width: number): void =>
    table.change({
      arrangement: { ...arrangement, widths: { ...arrangement.widths, [id]: Math.max(MIN_COLUMN_PIXELS, width) } },
    });

  const onPointerDown = (down: PointerEvent): void => {
    const target = down.target as Element;
    if (target.closest('.edge')) return trackPointer(down, ({ clientX }) => resize(pixels + clientX - down.clientX));
    table.change({ cursor: { row: -1, column: index }, anchor: undefined });
    if (down.button !== 0) return;
    if (target.closest('.to-counts')) return explore(store, 'count', id);
    let isDrag = false;
    const onMove = ({ clientX }: PointerEvent): void => {
      isDrag ||= Math.abs(clientX - down.clientX) > DRAG_PIXELS;
      if (isDrag) setShift(clientX - down.clientX);
    };
    trackPointer(down, onMove, ({ clientX, type }) => {
      setShift(0);
      if (type === 'pointercancel') return;
      if (!isDrag) return table.sortBy(id);
      const under = document
        .elementsFromPoint(clientX, down.clientY)
        .map((each) => (each as HTMLElement).dataset?.column);
      const other = under.find((each) => each !== undefined && each !== id);
      if (other) table.change({ arrangement: moveColumn(table.allColumns, arrangement, id, other) });
    });
  };
  const fit = ({ offsetX }: MouseEvent): void => {
    const lengths = cells.map(({ text }) => text.length);
    if (offsetX > pixels - 2 * DRAG_PIXELS)
      resize(fittingPixels(heading, Math.max(0, ...lengths), MAX_AUTOFIT_CHARACTERS));
  };
  return (
    <div
      {...cell}
      class={`${cell.class as string} heading ${shift ? 'dragged' : ''}`}
      style={{ ...(cell.style as object), translate: `${shift}px` }}
      role="columnheader"
      title={heading}
      aria-sort={sorted && (sorted.descending ? 'descending' : 'ascending')}
      data-column={id}
      data-vscode-context={JSON.stringify({
        webviewSection: 'column',
        nestedTreeColumn: id,
        nestedTreeKinds: kinds.join(),
      })}
      onPointerDown={onPointerDown}
      onDblClick={fit}
    >
      {isPinned && <Icon name="pinned" />}
      {sorted && <Icon name={sorted.descending ? 'arrow-down' : 'arrow-up'} />}
      <span class="name">{heading.trim() === '' ? `"${heading}"` : heading}</span>
      <span class="to-counts" title="Count Values">
        <Icon name="graph" />
      </span>
      <span class="edge" />
    </div>
  );
}
