import type { JSX } from 'preact';
import { type FindStatus, formatCount } from '../../src/core/webview';

export function describeCount(status: FindStatus | undefined): string {
  if (!status || status.error) return '';
  const { total, current, state, progress } = status;
  if (total === 0)
    return state === 'running'
      ? `Searching ${Math.floor(progress * 100)}%`
      : state === 'stopped'
        ? 'Stopped'
        : 'No results';
  return `${current > 0 ? formatCount(current) : '?'} of ${formatCount(total)}${state === 'done' ? '' : '+'}`;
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
