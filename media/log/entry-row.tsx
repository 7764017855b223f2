import type { JSX } from 'preact';
import { type EntryRow, formatCount } from '../../src/core/webview';
import { Highlighted } from '../shared/controls';
import { dateAndClock } from './times';

/** The content of the row of a log's entry: time, level, source, message, and then the other fields, dimmed. */
export function EntryCells({ entry, isLocal }: { entry: EntryRow; isLocal: boolean }): JSX.Element {
  const { time, level, source, message, fields, traceLines, hasMoreLines } = entry;
  const [date, clock] = time ? dateAndClock(Date.parse(time), isLocal) : [];
  return (
    <>
      <span class="year">{date?.slice(0, 5)}</span>
      <span class="date">{date?.slice(5)}</span>
      <span class="clock">{clock}</span>
      <span class={`level ${level ?? ''}`}>{level?.toUpperCase()}</span>
      <span class="source">{source && <Highlighted text={source} />}</span>
      {message && (
        <span class="message">
          <Highlighted text={message} />
        </span>
      )}
      {traceLines > 0 && (
        <span class="count">
          +{formatCount(traceLines)} {hasMoreLines ? 'lines and more' : traceLines === 1 ? 'line' : 'lines'}
        </span>
      )}
      <span class="fields">
        <Highlighted text={fields} />
      </span>
    </>
  );
}
