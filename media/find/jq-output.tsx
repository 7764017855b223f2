import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FirstPage, JqInput, TabProgram } from '../../src/core/webview';
import { Icon, Link } from '../shared/controls';
import type { Store } from '../store/store';
import { programOf } from './form';
import { QueryError } from './status';

/** The part of the find bar below a jq program: what it runs on, what can be done with it, and the first page of its output. */

const INPUT_LABELS: Record<JqInput, string> = {
  document: 'On the document',
  each: 'On each record',
  all: 'On all records as one array (-s)',
  inputs: 'No input; inputs reads the records (-n)',
};

const TYPING_DELAY_MS = 150;
/** A run that takes longer says that it is running. */
const SLOW_MS = 400;

interface Run {
  /** The last page that has arrived, with the program that it is for. It stays while the next is being made. */
  shown?: { page: FirstPage; program: string };
  state: 'done' | 'starting' | 'running' | 'stopped';
}

/** Makes the first page whenever the program, the records or the document change. */
function useFirstPage(store: Store, wanted: TabProgram | undefined): [Run, stop: () => void] {
  const [run, setRun] = useState<Run>({ state: 'done' });
  const { revision, size } = store.document.status;
  // A file that keeps growing must not keep restarting a slow run.
  const [seenSize, setSeenSize] = useState(size);
  useEffect(() => {
    if (run.state === 'done') setSeenSize(size);
  }, [size, run.state]);
  const conditions = store.rows.frame?.result?.key;
  const stop = (): void => void store.features.jq.firstPage().catch(() => undefined);
  useEffect(() => {
    let isWanted = true;
    const update = (change: Partial<Run>): void => {
      if (isWanted) setRun((old) => ({ ...old, ...change }));
    };
    if (!wanted) return update({ shown: undefined, state: 'done' });
    update({ state: 'starting' });
    const slow = setTimeout(() => update({ state: 'running' }), SLOW_MS);
    const start = (): Promise<void> =>
      store.features.jq
        .firstPage(wanted)
        .then(
          (page) => update({ shown: page && { page, program: wanted.program }, state: 'done' }),
          () => update({ shown: undefined, state: 'stopped' }),
        )
        .finally(() => clearTimeout(slow));
    const timer = setTimeout(() => void start(), TYPING_DELAY_MS);
    return () => {
      isWanted = false;
      [timer, slow].forEach(clearTimeout);
      stop();
    };
  }, [wanted?.program, wanted?.input, revision, seenSize, conditions]);
  return [run, stop];
}

function InputChoice({ store }: { store: Store }): JSX.Element {
  const { format, hasRecords } = store.document.status;
  const { input } = store.find.form;
  if (!format.isData) return <span class="hint">On the JSON that an export writes</span>;
  const choices = Object.entries(INPUT_LABELS).filter(
    ([value]) => value !== 'document' || !hasRecords || input === value,
  );
  return (
    <select
      aria-label="The program’s input"
      title="The program’s input"
      value={input}
      onChange={(event) => store.find.change({ input: event.currentTarget.value as JqInput })}
    >
      {choices.map(([value, label]) => (
        <option value={value}>{label}</option>
      ))}
    </select>
  );
}

function Page({ page, program, isStale }: NonNullable<Run['shown']> & { isStale: boolean }): JSX.Element {
  const { lines, isCut, error, warnings } = page;
  return (
    <div class={isStale ? 'stale' : ''}>
      {lines.length > 0 && (
        <pre class="jq-output" tabIndex={0} aria-label="The start of the output">
          {lines.join('\n')}
        </pre>
      )}
      {error && <QueryError text={program} error={error} />}
      {!error && (isCut || lines.length === 0) && (
        <div class="hint">{isCut ? 'This is only the start of the output. Enter opens all of it.' : 'No output.'}</div>
      )}
      {warnings.map((warning) => (
        <div class="hint">
          <Icon name="warning" /> {warning}
        </div>
      ))}
    </div>
  );
}

export function JqOutput({ store }: { store: Store }): JSX.Element {
  const program = programOf(store.find.form);
  const [{ shown, state }, stop] = useFirstPage(store, program);
  const isCondition = store.rows.frame?.find !== undefined;
  const canApply = !store.document.readOnly && store.document.status.format.isData;
  return (
    <>
      <div class="line jq">
        <InputChoice store={store} />
        {program && (
          <Link
            label={isCondition ? 'Open Output' : 'Open Output (Enter)'}
            onClick={() => store.find.runProgram('openJqOutput')}
          />
        )}
        {program && canApply && <Link label="Apply as Edit…" onClick={() => store.find.runProgram('applyJq')} />}
        <span class="hint" role="status">
          {state === 'running' ? 'Running…' : state === 'stopped' ? 'Stopped' : ''}
        </span>
        {state === 'running' && <Link label="Stop" onClick={stop} />}
      </div>
      {shown && !isCondition && <Page {...shown} isStale={state === 'running'} />}
    </>
  );
}
