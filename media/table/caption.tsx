import type { JSX } from 'preact';
import { formatCount, plural } from '../../src/core/webview';
import { focusRows, Link } from '../shared/controls';
import type { Store } from '../store/store';

/** The line above the table: the number of columns, progress, errors, and links to sort again or choose columns. */
export function Caption({ store }: { store: Store }): JSX.Element {
  const { page, columns, allColumns: all, state } = store.table;
  const refresh = (): void => {
    store.table.change({ refreshes: (state?.refreshes ?? 0) + 1 });
    focusRows();
  };
  const part = (shown: number, total: number, noun: string): string =>
    shown < total ? `${formatCount(shown)} of ${plural(total, noun)}` : plural(shown, noun);
  return (
    <div class="line caption">
      {page && !store.rows.frame?.find?.error && (
        <span class="remark size" role="status">
          {part(columns.length, all.length, 'column')}
          {page.isFull && ', which is the limit'}
        </span>
      )}
      {page?.isHeld && (
        <button class="link" title="Edited rows keep their places until then" onClick={refresh}>
          {state?.order ? 'Sort Again' : 'Filter Again'}
        </button>
      )}
      {page?.activity && page.progress > 0 && (
        <span class="remark">
          {page.activity} {Math.floor(page.progress * 100)}%
        </span>
      )}
      {page?.error && !store.rows.frame?.find?.error && <span role="alert">{page.error}</span>}
      <Link label="Columns…" onClick={() => store.run('chooseColumns')} />
    </div>
  );
}
