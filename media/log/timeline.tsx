import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount, LEVELS, plural, type Timeline } from '../../src/core/webview';
import { focusRows } from '../shared/controls';
import { consume } from '../shared/keys';
import { formatRange, formatTime, zoneName } from './times';

interface Props {
  timeline: Timeline;
  isLocal: boolean;
  /** Called with a range of time that the user has chosen. Its end is not part of it. */
  onRange(from: number, to: number): void;
}

/** Bars by the time at which they begin, so that a choice stays where it is while the timeline grows. */
interface Choice {
  anchor: number;
  cursor: number;
}

const LEVEL_NAMES = [...LEVELS, 'other'];
const PAGE_BARS = 10;
const HINT = 'Drag over a range of time, or use the arrow keys with Shift and press Enter';

const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

function describeCounts(bars: number[][]): string {
  const counts = LEVEL_NAMES.map((_, level) => sum(bars.map((bar) => bar[level])));
  const serious = counts.flatMap((count, level) =>
    count > 0 && level >= LEVELS.indexOf('warn') && level < LEVELS.length
      ? [`${formatCount(count)} ${LEVELS[level]}`]
      : [],
  );
  return [plural(sum(counts), 'entry', 'entries'), ...serious].join(', ');
}

/** The worst level is at the bottom, where its bars can be compared. A level that has any entry is never too thin to see. */
function Bar({ counts, tallest, isChosen }: { counts: number[]; tallest: number; isChosen: boolean }): JSX.Element {
  const levels = [LEVELS.length, ...LEVELS.keys()].filter((level) => counts[level] > 0);
  return (
    <div class={`time-bar ${isChosen ? 'chosen' : ''}`}>
      {levels.map((level) => (
        <span class={`level-fill ${LEVEL_NAMES[level]}`} style={{ height: `${(100 * counts[level]) / tallest}%` }} />
      ))}
    </div>
  );
}

/** The entries of the result over time, stacked by level. The mouse or the keys choose a range of its bars. */
export function TimelineView({ timeline: { width, first, bars }, isLocal, onRange }: Props): JSX.Element {
  const [choice, setChoice] = useState<Choice>();
  const [dragStart, setDragStart] = useState<number>();
  const clamp = (index: number): number => Math.max(0, Math.min(bars.length - 1, index));
  const timeOf = (index: number): number => (first + index) * width;
  const indexOf = (time: number): number => clamp(Math.floor(time / width) - first);
  const cursor = choice ? indexOf(choice.cursor) : 0;
  const anchor = choice ? indexOf(choice.anchor) : 0;
  const [low, high] = [Math.min(anchor, cursor), Math.max(anchor, cursor)];
  const description = `${formatRange(timeOf(low), timeOf(high + 1), isLocal)}: ${describeCounts(bars.slice(low, high + 1))}`;

  const keep = (from: number, to: number): void => {
    setChoice(undefined);
    onRange(Math.min(from, to), Math.max(from, to) + width);
  };
  const timeUnder = ({ currentTarget, clientX }: PointerEvent): number => {
    const box = (currentTarget as Element).getBoundingClientRect();
    return timeOf(clamp(Math.floor(((clientX - box.left) / box.width) * bars.length)));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const steps: Record<string, number> = {
      ...{ ArrowLeft: -1, ArrowRight: 1, PageUp: -PAGE_BARS, PageDown: PAGE_BARS },
      ...{ Home: -Infinity, End: Infinity },
    };
    if (event.key in steps) {
      const time = timeOf(clamp(cursor + steps[event.key]));
      setChoice({ anchor: event.shiftKey ? timeOf(anchor) : time, cursor: time });
    } else if (event.key === 'Enter') keep(timeOf(anchor), timeOf(cursor));
    else if (event.key === 'Escape') {
      setDragStart(undefined);
      focusRows();
    } else return;
    consume(event);
  };
  const tallest = Math.max(...bars.map(sum));
  return (
    <div class="timeline">
      <div
        class="time-bars"
        role="slider"
        tabIndex={0}
        aria-label={`Timeline. ${HINT}`}
        title={HINT}
        aria-valuemin={0}
        aria-valuemax={bars.length - 1}
        aria-valuenow={cursor}
        aria-valuetext={description}
        onKeyDown={onKeyDown}
        onFocus={() => setChoice(choice ?? { anchor: timeOf(0), cursor: timeOf(0) })}
        onBlur={() => setChoice(undefined)}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setDragStart(timeUnder(event));
        }}
        onPointerMove={(event) => setChoice({ anchor: dragStart ?? timeUnder(event), cursor: timeUnder(event) })}
        onPointerUp={(event) => {
          if (dragStart !== undefined) keep(timeOf(indexOf(dragStart)), timeUnder(event));
          setDragStart(undefined);
        }}
        onPointerLeave={() => setChoice(undefined)}
      >
        {bars.map((counts, index) => (
          <Bar counts={counts} tallest={tallest} isChosen={choice !== undefined && index >= low && index <= high} />
        ))}
      </div>
      <div class="axis" aria-hidden="true">
        {choice ? (
          <span>{description}</span>
        ) : (
          <>
            <span>{formatTime(timeOf(0), isLocal)}</span>
            <span>
              {formatTime(timeOf(bars.length), isLocal)} {zoneName(timeOf(bars.length), isLocal)}
            </span>
          </>
        )}
      </div>
    </div>
  );
}
