import type { TextPart } from '../../src/core/webview';
import { CHARACTER_WIDTH, ROW_HEIGHT } from '../shared/scroller';
import type { Store } from '../store/store';
import { rowId } from './row-view';

/** Computes the position and the size of the inline editor, so that it covers its key or value and stays in view. */

const MAX_FIELD_LINES = 12;
const MIN_FIELD_WIDTH = 200;

/** Where a field should be, in pixels within an area of the size `room`. Without a width it runs to the row's end. */
export interface FieldBox {
  left: number;
  top: number;
  width?: number;
  room: { width: number; height: number };
}

export function boxInTree(store: Store, node: number, rowNumber: number, part: TextPart): FieldBox {
  const row = document.getElementById(rowId(node));
  const anchor = row?.querySelector<HTMLElement>(part === 'key' ? '.label' : '.value');
  return {
    left: (anchor?.offsetLeft ?? 0) + (anchor?.textContent ? -4 : 4),
    top: (rowNumber - store.rows.top) * ROW_HEIGHT,
    room: row?.parentElement?.getBoundingClientRect() ?? { width: 0, height: 0 },
  };
}

/** Sizes a field for its text and keeps it inside `box.room`. `isLow` is true if it starts in the lower half. */
export function fitField(
  box: FieldBox,
  text: string,
  wraps: boolean,
): { left: number; top: number; width: number; lines: number; isLow: boolean } {
  const { room } = box;
  const left = Math.max(0, Math.min(box.left, room.width - MIN_FIELD_WIDTH - 20));
  const width = Math.min(
    room.width - left - 18,
    box.width === undefined ? Infinity : Math.max(box.width, MIN_FIELD_WIDTH),
  );
  const columns = !wraps ? Infinity : Math.max(10, (width - 12) / CHARACTER_WIDTH);
  const lines = Math.min(
    MAX_FIELD_LINES,
    text.split('\n').reduce((total, line) => total + Math.max(1, Math.ceil(line.length / columns)), 0),
  );
  const top = Math.max(0, Math.min(box.top, room.height - (lines > 1 ? lines * 18 + 4 : ROW_HEIGHT)));
  return { left, top, width, lines, isLow: top > room.height / 2 };
}
