import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import {
  formatCount,
  type Level,
  LEVELS,
  messageOf,
  plural,
  type Timeline,
  type ValueCondition,
} from '../../src/core/webview';
import { focusRows, Link } from '../shared/controls';
import { consume, handleTextInputKey } from '../shared/keys';
import { actInLog, indexOfWarnings } from '../store/log';
import type { Store } from '../store/store';
import { TimelineView } from './timeline';
import { formatRange, formatTime, timeInRange } from './times';

/** The bar above the entries of logs: the levels of the result, Go to Time, the choice of zone, and the timeline. */

interface Answer {
  timeline?: Timeline;
  error?: string;
  /** The key of the result that it describes. */
  key?: string;
}

/** Asks again whenever the result or the content changes, with one request at a time, so that a busy log still gets answers. */
function useTimeline(store: Store): Answer {
  const { revision, size, isIndexed } = store.document.status;
  const [answer, setAnswer] = useState<Answer>({});
  const state = useRef<'idle' | 'asking' | 'again'>('idle');
  const ask = (): void => {
    const key = store.rows.frame?.result?.key;
    state.current = 'asking';
    void store.features.logs
      .timeline()
      .then(
        (timeline) => setAnswer({ timeline, key }),
        (error: unknown) => setAnswer({ error: messageOf(error), key }),
      )
      .then(() => (state.current === 'again' ? ask() : (state.current = 'idle')));
  };
  useEffect(() => {
    if (state.current !== 'idle') state.current = 'again';
    else if (isIndexed) ask();
  }, [revision, size, isIndexed, store.rows.frame?.result?.key]);
  return answer;
}

function GoToTime({ store }: { store: Store }): JSX.Element {
  const isLocal = store.preferences.localTime ?? false;
  const go = async (text: string): Promise<void> => {
    const { rows = [], focus, top = 0, firstRow = 0 } = store.rows.frame ?? {};
    const near = [rows.find(({ node }) => node === focus?.node), ...rows.slice(top - firstRow)].find(
      (row) => row?.entry?.time,
    );
    const { first, width, bars } = await store.features.logs.timeline();
    const day = near ? Date.parse(near.entry?.time as string) : first * width;
    const wanted = timeInRange(text, day, [first * width, (first + bars.length) * width], isLocal);
    if (Number.isNaN(wanted)) return store.showMessage('Type a time such as 10:30, 10:30:15.250 or 2024-05-01 10:30.');
    const found = await store.withProgress('Searching').logs.entryAtTime(wanted);
    if (!found) return store.showMessage('No entry of the result has a time.');
    focusRows();
    await store.rows.requestFrame([{ type: 'jump', node: found.node }], found.revision);
    store.showMessage(
      found.time < wanted ? `No entry is as late as ${formatTime(wanted, isLocal)}. This is the latest.` : undefined,
    );
  };
  return (
    <input
      class="go-to-time"
      aria-label="Go to time"
      placeholder="Go to time"
      title="10:30, 10:30:15.250 or 2024-05-01 10:30"
      spellcheck={false}
      onFocus={({ currentTarget }) => currentTarget.select()}
      onKeyDown={(event) => {
        const { value } = event.currentTarget;
        if (event.key === 'Enter') void store.enqueue(() => go(value));
        else if (event.key === 'Escape') focusRows();
        else return handleTextInputKey(event);
        consume(event);
      }}
    />
  );
}

export function LogBar({ store }: { store: Store }): JSX.Element {
  const { timeline, error, key } = useTimeline(store);
  const isLocal = store.preferences.localTime ?? false;
  const result = store.rows.frame?.result;
  const keep = (condition: ValueCondition): void => void store.enqueue(() => store.addCondition({ condition }));
  const keepRange = (from: number, to: number): void => {
    const [start, end] = [from, to].map((time) => JSON.stringify(new Date(time)));
    keep({ steps: ['time'], range: [start, end], label: formatRange(from, to, isLocal) });
    focusRows();
  };
  const countOf = (level: Level): number =>
    [...(timeline?.bars ?? []), timeline?.untimed ?? []].reduce(
      (total, counts) => total + (counts[LEVELS.indexOf(level)] ?? 0),
      0,
    );
  const untimed = timeline?.untimed.reduce((total, count) => total + count, 0) ?? 0;
  const emptyText = !timeline
    ? (error ?? 'The timeline comes when all is read.')
    : untimed > 0
      ? 'No entry here has a time.'
      : '';
  return (
    <div class="log-bar" role="group" aria-label="Log" aria-busy={key !== result?.key}>
      <div class="line">
        <button
          class="link toggle"
          aria-pressed={indexOfWarnings(store) >= 0}
          onClick={() => actInLog(store, 'toggleWarnings')}
        >
          Warnings and Worse
        </button>
        {LEVELS.filter((level) => countOf(level) > 0).map((level) => (
          <button
            key={level}
            class="legend"
            title={`Keep ${level}`}
            onClick={() => keep({ steps: ['level'], value: JSON.stringify(level) })}
          >
            <span class={`level-fill ${level}`} /> {level} {formatCount(countOf(level))}
          </button>
        ))}
        {untimed > 0 && timeline?.bars.length !== 0 && (
          <span class="hint">{plural(untimed, 'entry has', 'entries have')} no time</span>
        )}
        <span class="actions">
          <Link label="Count by Source" onClick={() => actInLog(store, 'countBySource')} />
          <GoToTime store={store} />
          <button
            class="link"
            title={isLocal ? 'Show times in UTC' : 'Show local times'}
            onClick={() => actInLog(store, 'toggleLocalTime')}
          >
            {isLocal ? 'Local Time' : 'UTC'}
          </button>
        </span>
      </div>
      {timeline?.bars.length ? (
        <TimelineView timeline={timeline} isLocal={isLocal} onRange={keepRange} />
      ) : (
        <div class="timeline hint">{emptyText}</div>
      )}
    </div>
  );
}
