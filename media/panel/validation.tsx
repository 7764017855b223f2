import type { JSX } from 'preact';
import { type Cause, formatCount, plural, type ValidationStatus } from '../../src/core/webview';
import { Icon, Link, TextWithCode } from '../shared/controls';
import type { Store } from '../store/store';
import { LineList } from './line-list';

const FIT_EXPLANATIONS = {
  items: 'The schema describes the whole file as an array, so its items apply to each record.',
  each: 'The schema is not of an array, so it applies to each entry.',
};

export function describeValidation({ state, progress, total, outdated, gaps }: ValidationStatus): string {
  if (outdated) return 'Schema out of date';
  if (state === 'running')
    return total > 0 ? `${plural(total, 'violation')} so far` : `Validating ${Math.floor(progress * 100)}%`;
  if (state === 'failed') return 'Validation stopped';
  if (gaps.length > 0) return total > 0 ? `${plural(total, 'violation')}, partly checked` : 'Partly checked';
  return total > 0 ? plural(total, 'violation') : 'Valid';
}

export function verdictIcon({ state, total, error, outdated, gaps }: ValidationStatus): string {
  if (total > 0 || error || gaps.length > 0) return 'warning';
  return state === 'done' && !outdated ? 'pass' : 'checklist';
}

function drawCause({ text, unit, count }: Cause): JSX.Element {
  return (
    <div class="cause">
      <Icon name="warning" />
      <span>
        <TextWithCode text={text} />
        {(count > 1 || unit === 'record') && <span class="amount">: {plural(count, unit)}</span>}
      </span>
    </div>
  );
}

/**
 * The panel's report for Validate with Schema: the violations grouped by cause, updated as they are found. Choosing a
 * cause makes its violations the tab's result.
 */
export function ValidationView({ store }: { store: Store }): JSX.Element {
  const status = store.rows.frame?.validation;
  if (!status) return <p class="hint">Nothing is being validated.</p>;
  const { name, state, progress, error, total, kept, causes, fit, outdated, gaps, notes } = status;
  const show = (cause?: string): void =>
    store.find.open({ request: { mode: 'violations', cause }, label: cause ?? 'All violations', filter: true });
  const unlisted = total - causes.reduce((sum, { count }) => sum + count, 0);
  return (
    <>
      <div class="line">
        <span role="status">
          {verdictIcon(status) === 'pass' && <Icon name="pass" />} {describeValidation(status)}
          {state === 'running' && total > 0 && `, at ${Math.floor(progress * 100)}%`}
        </span>
        <span class="remark">against {name}</span>
      </div>
      <div class="line">
        {total > 0 && <Link label="Show All" onClick={() => show()} />}
        <Link label="Change Schema…" onClick={() => store.run('chooseSchema')} />
        <Link
          label="Stop Validating"
          onClick={() => {
            store.run('stopValidating');
            store.setPanes({ report: undefined });
            if (store.find.form.given?.request?.mode === 'violations') store.find.close();
          }}
        />
      </div>
      {error && (
        <p class="hint" role="alert">
          <TextWithCode text={error} />
        </p>
      )}
      {outdated && (
        <p class="hint" role="alert">
          <Icon name="warning" /> This goes by the schema as it last was. {outdated}
        </p>
      )}
      {gaps.map((gap) => (
        <p class="hint" role="alert">
          <Icon name="warning" /> {gap}
        </p>
      ))}
      {notes.map((note) => (
        <p class="hint">
          <TextWithCode text={note} />
        </p>
      ))}
      {fit && <p class="hint">{FIT_EXPLANATIONS[fit]}</p>}
      {total > kept && <p class="hint">The first {formatCount(kept)} are marked in the tree.</p>}
      {causes.length > 0 && (
        <LineList store={store} label="Causes" lines={causes} draw={drawCause} onChoose={({ text }) => show(text)} />
      )}
      {unlisted > 0 && <p class="hint">{plural(unlisted, 'violation has', 'violations have')} rarer causes.</p>}
    </>
  );
}
