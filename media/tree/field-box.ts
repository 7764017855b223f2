import type { TextPart } from '../../src/core/webview';
import { CHARACTER_WIDTH, ROW_HEIGHT } from '../parts/scroller';
import type { Store } from '../store/store';
import { rowId } from './row-view';

const MOST_LINES = 12;
const LEAST_WIDTH = 200;

/** Where in some room a field is to stand. Without a width it runs to the end of the row. */
export interface Box {
  left: number;
  top: number;
  width?: number;
  room: { width: number; height: number };
}

export function boxInTree(store: Store, node: number, rowNumber: number, part: TextPart): Box {
  const row = document.getElementById(rowId(node));
  const anchor = row?.querySelector<HTMLElement>(part === 'key' ? '.label' : '.value');
  return {
    left: (anchor?.offsetLeft ?? 0) + (anchor?.textContent ? -4 : 4),
    top: (rowNumber - store.rows.top) * ROW_HEIGHT,
    room: row?.parentElement?.getBoundingClientRect() ?? { width: 0, height: 0 },
  };
}

/** Where a field with some text fits into its room. */
export function fit(
  box: Box,
  text: string,
  wraps: boolean,
): { left: number; top: number; width: number; lines: number; isLow: boolean } {
  const { room } = box;
  const left = Math.max(0, Math.min(box.left, room.width - LEAST_WIDTH - 20));
  const width = Math.min(room.width - left - 18, box.width === undefined ? Infinity : Math.max(box.width, LEAST_WIDTH));
  const columns = !wraps ? Infinity : Math.max(10, (width - 12) / CHARACTER_WIDTH);
  const lines = Math.min(
    MOST_LINES,
    text.split('\n').reduce((total, line) => total + Math.max(1, Math.ceil(line.length / columns)), 0),
  );
  const top = Math.max(0, Math.min(box.top, room.height - (lines > 1 ? lines * 18 + 4 : ROW_HEIGHT)));
  return { left, top, width, lines, isLow: top > room.height / 2 };
}
