import type { JSX } from 'preact';
import { WarningsAndComments, FactList } from '../shared/facts';
import { SchemaNotes } from '../shared/schema-notes';
import { ROW_HEIGHT } from '../shared/scroller';
import { useAsyncValue } from '../shared/use-async-value';
import type { Store } from '../store/store';

const DELAY_MS = 600;
const WIDTH = 420;

export interface Hovered {
  node: number;
  x: number;
  /** The top of the row, in the window. */
  y: number;
}

/** The tooltip of a tree row: the node's path, type, facts, warnings and schema notes. It appears after a delay. */
export function Hover({ store, at }: { store: Store; at: Hovered }): JSX.Element | null {
  const details = useAsyncValue(
    () => store.features.inspect.details(store.rows.target(at.node)),
    [store.rows.frame?.revision],
    DELAY_MS,
  );
  if (!details) return null;
  const left = `${Math.max(4, Math.min(at.x, window.innerWidth - WIDTH - 24))}px`;
  const place =
    at.y > window.innerHeight / 2
      ? { bottom: `${window.innerHeight - at.y + 2}px` }
      : { top: `${at.y + ROW_HEIGHT + 2}px` };
  return (
    <div class="hover" role="tooltip" style={{ left, ...place }}>
      <SchemaNotes store={store} node={at.node} delayMs={0} />
      <FactList facts={[['Path', details.path], ['Type', details.type], ...details.facts, ...details.fields]} />
      <WarningsAndComments details={details} />
    </div>
  );
}
