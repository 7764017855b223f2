import { isContainerName, type Placement, type Row } from '../../src/core/webview';
import { ROW_HEIGHT } from '../shared/scroller';
import type { Store } from '../store/store';

/** Drag and drop of rows in the tree: finds the drop position under the pointer, and scrolls near the edges. */

export interface Drop {
  node: number;
  placement: Placement;
}

const START_DISTANCE = 6;
const EDGE_SCROLL_MS = 50;

export function rowAt(store: Store, element: EventTarget | null): Row | undefined {
  const node = (element as HTMLElement | null)?.closest<HTMLElement>('.row')?.dataset.node;
  return store.rows.frame?.rows.find((row) => String(row.node) === node);
}

function dropAt(store: Store, x: number, y: number): Drop | undefined {
  const element = document.elementFromPoint(x, y)?.closest('.row') ?? null;
  const row = rowAt(store, element);
  if (!row || !element || row.selected) return undefined;
  const height = (y - element.getBoundingClientRect().top) / ROW_HEIGHT;
  if (!isContainerName(row.kind)) return { node: row.node, placement: height < 0.5 ? 'before' : 'after' };
  if (row.expanded && height > 0.75) return { node: row.node + 1, placement: 'before' };
  return {
    node: row.node,
    placement: row.depth === 0 || (height >= 0.25 && height <= 0.75) ? 'inside' : height < 0.25 ? 'before' : 'after',
  };
}

/**
 * Tracks the pointer after a press on a row, and moves the selected nodes if it is released over another row. This uses
 * pointer events, because VS Code intercepts native drags over a webview for its editor layout.
 */
export function trackDrag(store: Store, press: PointerEvent, show: (drop: Drop | undefined) => void): void {
  const tree = press.currentTarget as HTMLElement;
  const listening = new AbortController();
  let pointer: PointerEvent | undefined;
  const update = (): void => pointer && show(dropAt(store, pointer.clientX, pointer.clientY));
  const scrolling = setInterval(() => {
    const { top, bottom, height } = tree.getBoundingClientRect();
    const beyond = !pointer
      ? 0
      : Math.min(0, pointer.clientY - top - ROW_HEIGHT / 2) + Math.max(0, pointer.clientY - bottom + ROW_HEIGHT / 2);
    const lastTop = (store.rows.frame?.rowCount ?? 0) - Math.floor(height / ROW_HEIGHT);
    if (beyond !== 0) store.rows.scrollTo(Math.max(0, Math.min(lastTop, store.rows.top + beyond / 8)));
    update();
  }, EDGE_SCROLL_MS);
  const end = (drop?: Drop): void => {
    listening.abort();
    clearInterval(scrolling);
    show(undefined);
    const target = drop && store.rows.target(drop.node);
    if (drop && target) void store.enqueue(() => store.host.drop(target, drop.placement));
  };
  const options = { signal: listening.signal, capture: true };
  const onMove = (event: PointerEvent): void => {
    if (event.buttons === 0) return end();
    if (!pointer && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < START_DISTANCE) return;
    if (!pointer) tree.setPointerCapture(event.pointerId);
    pointer = event;
    update();
  };
  window.addEventListener('pointermove', onMove, options);
  window.addEventListener('pointerup', (event) => end(pointer && dropAt(store, event.clientX, event.clientY)), options);
  window.addEventListener('pointercancel', () => end(), options);
  window.addEventListener('keydown', (event) => event.key === 'Escape' && end(), options);
}
