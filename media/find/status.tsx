import type { JSX } from 'preact';
import { type FindStatus, formatCount } from '../../src/core/webview';
import { Icon } from '../parts/controls';
import { useAnswer } from '../parts/use-answer';
import type { Store } from '../store/store';

/** With `namesMatches` it says what it counts, since the result's total of records stands beside it. */
export function describeCount(status: FindStatus | undefined, namesMatches: boolean): string {
  if (!status || status.error) return '';
  const { total, current, state, progress } = status;
  if (total === 0)
    return state === 'running'
      ? `Searching ${Math.floor(progress * 100)}%`
      : state === 'stopped'
        ? 'Stopped'
        : 'No results';
  const all = `${formatCount(total)}${state === 'done' ? '' : '+'}`;
  if (namesMatches)
    return `${current > 0 ? `${formatCount(current)} of ` : ''}${all} ${total === 1 ? 'match' : 'matches'}`;
  return current > 0 ? `${formatCount(current)} of ${all}` : `${all} found`;
}

function QueryError({ text, error }: { text: string; error: NonNullable<FindStatus['error']> }): JSX.Element {
  const { message, position } = error;
  return (
    <div class="invalid" role="alert">
      {message}{' '}
      {position !== undefined && (
        <code class="snippet">
          {text.slice(Math.max(0, position - 30), position)}
          <span class="here">{text.slice(position, position + 20) || ' '}</span>
        </code>
      )}
    </div>
  );
}

interface TroubleProps {
  store: Store;
  text: string;
  isQuery: boolean;
  onQuery(query: string): void;
}

/** Why a search has failed. A query that fails or finds nothing gets the spelling that was likely meant, if there is one. */
export function Trouble({ store, text, isQuery, onQuery }: TroubleProps): JSX.Element | null {
  const status = store.rows.frame?.find;
  const isFruitless = isQuery && status !== undefined && status.state !== 'running' && status.total === 0;
  const answer = useAnswer(
    async () => isFruitless && { text, advice: await store.features.query.advice(text.trim()) },
    [text, isFruitless],
  );
  const advice = isFruitless && answer && answer.text === text ? answer.advice : undefined;
  if (!advice) return status?.error ? <QueryError text={text} error={status.error} /> : null;
  return (
    <div class="advice" role="alert">
      <Icon name="lightbulb" /> {advice.reasons.join(' ')} Try{' '}
      <button class="link" onClick={() => onQuery(advice.query)}>
        <code>{advice.query}</code>
      </button>
    </div>
  );
}
