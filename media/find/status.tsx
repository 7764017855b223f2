import type { JSX } from 'preact';
import { type FindStatus, formatCount } from '../../src/core/webview';
import { Icon } from '../shared/controls';
import { useAsyncValue } from '../shared/use-async-value';
import type { Store } from '../store/store';

/** The find bar's feedback: the count of matches, search errors, and suggested corrections to a query. */

/**
 * The count of matches, such as "3 of 12". `namesMatches` adds the word "matches", for when the result's count of
 * records is shown nearby.
 */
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

export function QueryError({ text, error }: { text: string; error: NonNullable<FindStatus['error']> }): JSX.Element {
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

interface SearchFeedbackProps {
  store: Store;
  text: string;
  isQuery: boolean;
  onQuery(query: string): void;
}

/** Shows why a search failed. For a query that fails or finds nothing, suggests a corrected query if there is one. */
export function SearchFeedback({ store, text, isQuery, onQuery }: SearchFeedbackProps): JSX.Element | null {
  const status = store.rows.frame?.find;
  const foundNothing = isQuery && status !== undefined && status.state !== 'running' && status.total === 0;
  const answer = useAsyncValue(
    async () => foundNothing && { text, advice: await store.features.query.advice(text.trim()) },
    [text, foundNothing],
  );
  const advice = foundNothing && answer && answer.text === text ? answer.advice : undefined;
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
