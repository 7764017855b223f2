import type { JSX } from 'preact';
import { formatCount, plural, type ResultStatus } from '../../src/core/webview';
import { focusRows, Icon, IconButton, Link, TextWithCode } from '../shared/controls';
import type { Store } from '../store/store';

function describeTotal({ total, container, conditions, state, error }: ResultStatus, isLog: boolean): string {
  if (error) return '';
  const ending = state === 'running' ? ' so far' : state === 'stopped' ? ' when it was stopped' : '';
  if (!container) return plural(total, 'match', 'matches') + ending;
  return `${conditions.length > 0 ? `${formatCount(total)} of ` : ''}${isLog ? plural(container.count, 'entry', 'entries') : plural(container.count, 'record')}${ending}`;
}

/**
 * The bar that shows the tab's result: the container of its records, a removable chip for each condition, and how many
 * records match.
 */
export function ResultBar({ store, result }: { store: Store; result: ResultStatus }): JSX.Element {
  const { container, conditions, outside, total, kept, error } = result;
  const remove = (index?: number): void => {
    const isTyped = conditions[index ?? conditions.length - 1].isTyped;
    if (isTyped) store.find.close();
    if (!isTyped || index === undefined) void store.rows.act({ type: 'removeCondition', index });
    focusRows();
  };
  const isLog = store.document.status.log === 'entries' && container?.path === '$';
  const hasOwnCondition = conditions.some(({ isTyped }) => !isTyped);
  return (
    <div class="result" role="group" aria-label="Result">
      <div class="line">
        <span class="total" role="status">
          {describeTotal(result, isLog)}
        </span>
        {container && !isLog && (
          <button class="link container" title="Choose the Records…" onClick={() => store.run('chooseRecords')}>
            in <code>{container.path}</code> <Icon name="chevron-down" />
          </button>
        )}
        {conditions.map(({ label, isTyped }, index) => (
          <span class={`chip ${isTyped ? 'typed' : ''}`} title={label}>
            <span class="text">
              <TextWithCode text={label} />
            </span>
            <IconButton icon="close" label={`Remove ${label}`} onClick={() => remove(index)} />
          </span>
        ))}
        {conditions.length > 0 && !store.rows.frame?.isFiltered && !store.table.isShown && (
          <Link label="Hide the Others" onClick={() => store.find.open({ toggleFilter: true })} />
        )}
        {conditions.length > 1 && <Link label="Clear" onClick={() => remove()} />}
        <span class="actions">
          {!store.document.readOnly && <Link label="Edit All…" onClick={() => store.run('editAll')} />}
          <Link label="Export…" onClick={() => store.run('export')} />
        </span>
      </div>
      {error && !store.rows.frame?.find?.error && <div role="alert">{error.message}</div>}
      {outside > 0 && (
        <div class="hint">
          {plural(outside, 'match lies', 'matches lie')} outside these records, where the table, counts and exports do
          not look.
        </div>
      )}
      {total > kept && hasOwnCondition && !store.table.isShown && (
        <div class="hint">
          The tree shows the first {formatCount(kept)}. The table, counts, exports and edits take all.
        </div>
      )}
    </div>
  );
}
