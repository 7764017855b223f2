import type { JSX } from 'preact';
import { type Frame, type Row, stickyCount } from '../../src/core/webview';
import { focusRows } from '../shared/controls';
import type { Store } from '../store/store';
import { RowStart } from './row-view';

/** The ancestors that have scrolled out of view. Each covers one row, and stays while that row is its descendant. */
function stickyAncestors({ rows, around }: Frame, first: number, height: number): Row[] {
  const ancestorOf = (index: number, depth: number): Row | undefined =>
    rows.slice(0, index).findLast((row) => row.depth === depth) ?? around[depth - 1];
  const stuck: Row[] = [];
  for (let slot = 0; slot < stickyCount(rows[first + slot]?.depth ?? 0, height); slot++) {
    const ancestor = ancestorOf(first + slot, slot + 1);
    if (!ancestor || (slot > 0 && ancestorOf(first + slot, slot) !== stuck[slot - 1])) break;
    stuck.push(ancestor);
  }
  return stuck;
}

interface Props {
  store: Store;
  /** The index of the top row among those of the frame. */
  first: number;
  height: number;
  hiddenLevels: number;
}

/**
 * Sticky scroll: pins the ancestors of the top rows to the top of the tree. They are hidden from screen readers, which
 * get the same information from the breadcrumb.
 */
export function StickyRows({ store, first, height, hiddenLevels }: Props): JSX.Element | null {
  const { frame } = store.rows;
  const stuck = frame ? stickyAncestors(frame, first, height) : [];
  const go = ({ node }: Row, { target }: MouseEvent): void => {
    const closes = (target as Element).closest('.twistie') ? [{ type: 'toggle', node } as const] : [];
    void store.rows.act({ type: 'jump', node }, ...closes).then(focusRows);
  };
  if (stuck.length === 0) return null;
  return (
    <div class="sticky" aria-hidden="true">
      {stuck.map((row) => (
        <div class="stuck" onClick={(event) => go(row, event)}>
          <RowStart row={row} levels={Math.max(0, row.depth - hiddenLevels)} />
        </div>
      ))}
    </div>
  );
}
