import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../parts/controls';
import { explore } from '../store/explore';
import type { Store } from '../store/store';
import { fittingPixels, LEAST_PIXELS, moved } from './arrangement';
import type { TableState } from './state';

/** A press that moves less than this is a click. */
const DRAG_PIXELS = 5;
const WIDEST_BY_CLICK = 200;

interface Props {
  store: Store;
  state: TableState;
  index: number;
  cell: JSX.IntrinsicElements['div'];
}

/** Follows a pointer that has gone down, until it comes up. */
function track(down: PointerEvent, onMove: (event: PointerEvent) => void, onUp?: (event: PointerEvent) => void): void {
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

/** A click sorts, its icon counts, dragging moves it, and dragging its edge resizes it. */
export function Heading({ store, state, index, cell }: Props): JSX.Element {
  const { table } = store;
  const { id, heading, pixels, isPinned } = table.columns[index];
  const [shift, setShift] = useState(0);
  const { arrangement } = state;
  const sorted = JSON.stringify(state.order?.column) === id ? state.order : undefined;
  const resize = (width: number): void =>
    table.change({
      arrangement: { ...arrangement, widths: { ...arrangement.widths, [id]: Math.max(LEAST_PIXELS, width) } },
    });

  const onPointerDown = (down: PointerEvent): void => {
    const target = down.target as Element;
    if (target.closest('.edge')) return track(down, ({ clientX }) => resize(pixels + clientX - down.clientX));
    table.change({ cursor: { row: -1, column: index }, anchor: undefined });
    if (down.button !== 0) return;
    if (target.closest('.to-counts')) return explore(store, 'count', id);
    let isDrag = false;
    const onMove = ({ clientX }: PointerEvent): void => {
      isDrag ||= Math.abs(clientX - down.clientX) > DRAG_PIXELS;
      if (isDrag) setShift(clientX - down.clientX);
    };
    track(down, onMove, ({ clientX, type }) => {
      setShift(0);
      if (type === 'pointercancel') return;
      if (!isDrag) return table.sortBy(id);
      const under = document
        .elementsFromPoint(clientX, down.clientY)
        .map((each) => (each as HTMLElement).dataset?.column);
      const other = under.find((each) => each !== undefined && each !== id);
      if (other) table.change({ arrangement: moved(table.all, arrangement, id, other) });
    });
  };
  const fit = ({ offsetX }: MouseEvent): void => {
    const lengths =
      table.page?.rows.map(
        (_, row) => table.at({ row: (table.page?.first ?? 0) + row, column: index })?.cell?.text.length ?? 0,
      ) ?? [];
    if (offsetX > pixels - 2 * DRAG_PIXELS) resize(fittingPixels(heading, Math.max(0, ...lengths), WIDEST_BY_CLICK));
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
      data-vscode-context={JSON.stringify({ webviewSection: 'column', nestedTreeColumn: id })}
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
