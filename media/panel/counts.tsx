import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type Choice, type Counts, formatCount, hasCode, type Member, messageOf, plural } from '../../src/core/webview';
import { Icon, Link } from '../parts/controls';
import { FactList } from '../parts/facts';
import type { Store } from '../store/store';
import { LineList } from './line-list';

/** With more distinct numbers or times than this, the histogram comes first. */
const FEW_VALUES = 12;
/** A larger file that grows is counted again only when the user asks. */
const RECOUNTED_BYTES = 2 ** 24;

interface Bar {
  text: string;
  kind: string;
  count: number;
  choice?: Choice;
}

function kindOf(json: string): string {
  return json[0] === '"'
    ? 'string'
    : /^[-\d]/.test(json)
      ? 'number'
      : json === 'null'
        ? 'null'
        : /^[tf]/.test(json)
          ? 'boolean'
          : 'object';
}

const unquoted = (json: string): string => (json[0] === '"' && json !== '""' ? json.slice(1).replace(/"$/, '') : json);

function barsOf({ values, spread, missing, total }: Counts, asHistogram: boolean): Bar[] {
  const gaps = missing > 0 ? [{ text: 'missing', kind: 'missing', count: missing, choice: {} }] : [];
  if (!asHistogram || !spread)
    return [
      ...values.map(({ value, text, count }) => ({
        text: unquoted(text),
        kind: kindOf(text),
        count,
        choice: value === undefined ? undefined : { value },
      })),
      ...gaps,
    ];
  const bins = spread.bins.map(({ from, to, count }): Bar => ({
    text: spread.of === 'times' ? unquoted(from).replace('T', ' ') : `${from} to ${to}`,
    kind: 'bin',
    count,
    choice: { range: [from, to] },
  }));
  const others = total - missing - spread.count;
  return [...bins, ...(others > 0 ? [{ text: 'other values', kind: 'missing', count: others }] : []), ...gaps];
}

function share(count: number, total: number): string {
  const percent = (100 * count) / total;
  return count > 0 && percent < 0.1 ? '<0.1%' : count < total && percent > 99.9 ? '>99.9%' : `${percent.toFixed(1)}%`;
}

function useCounts(
  store: Store,
  member: Member,
  inputs: unknown[],
): { counts?: Counts; error?: string; isBusy: boolean } {
  const [answer, setAnswer] = useState<{ counts?: Counts; error?: string; isBusy: boolean }>({ isBusy: true });
  useEffect(() => {
    let isWanted = true;
    setAnswer(({ counts }) => ({ counts, isBusy: true }));
    store
      .withProgress('Counting')
      .counts.report(member)
      .then(
        (counts) => ({ counts }),
        (error: unknown) => ({ error: hasCode(error, 'cancelled') ? 'Counting was stopped.' : messageOf(error) }),
      )
      .then(
        (outcome) => isWanted && setAnswer({ ...outcome, isBusy: false }),
        () => undefined,
      );
    return () => {
      isWanted = false;
    };
  }, [member, ...inputs]);
  return answer;
}

/** The values of one member by frequency, in whatever the tab's search leaves. Choosing one narrows that. */
export function CountsView({ store, member }: { store: Store; member: Member }): JSX.Element {
  const { revision, size } = store.document.status;
  const [countedSize, setCountedSize] = useState(size);
  const [view, setView] = useState<{ by: string; asHistogram: boolean }>();
  const narrowing = store.rows.frame?.narrowing;
  useEffect(() => setCountedSize(size), [member, revision, narrowing]);
  const [again, setAgain] = useState(0);
  const { counts, error, isBusy } = useCounts(store, member, [
    revision,
    narrowing,
    again,
    size <= RECOUNTED_BYTES && size,
  ]);
  if (!counts)
    return (
      <p class="hint" role="status">
        {error ?? 'Counting…'}
      </p>
    );

  const { by, total, distinct, shortfall, spread, values, others } = counts;
  const hasBins = (spread?.bins.length ?? 0) > 1;
  const asHistogram =
    hasBins &&
    (view?.by === by ? view.asHistogram : distinct > FEW_VALUES && 2 * (spread?.count ?? 0) >= total - counts.missing);
  const bars = barsOf(counts, asHistogram);
  const longest = Math.max(1, ...bars.map(({ count }) => count));
  const choose = ({ choice }: Bar, target?: Element, isAlternative?: boolean): void => {
    if (!choice) return;
    const excludes = isAlternative || Boolean(target?.closest('.exclude'));
    void store.inTurn(async () => store.narrowTo(await store.features.counts.narrow(member, { ...choice, excludes })));
  };
  const draw = ({ text, kind, count, choice }: Bar): JSX.Element => (
    <div class="bar" title={choice && `Keep ${text} (Enter)`}>
      <span class="fill" style={{ width: `${(100 * count) / longest}%` }} />
      <span class={`text ${kind}`}>{text}</span>
      <span class="amount">{formatCount(count)}</span>
      <span class="share">{share(count, total)}</span>
      <span class="exclude" title={choice && `Exclude ${text} (Shift+Enter)`}>
        {choice && <Icon name="circle-slash" />}
      </span>
    </div>
  );
  const offered = others.some((other) => other.by === by) ? others : [{ by, steps: member.steps }, ...others];
  return (
    <div class="counts" aria-busy={isBusy}>
      <div class="line">
        <select
          aria-label="Count by"
          value={by}
          onChange={({ currentTarget }) =>
            store.showCounts({ ...member, steps: offered[currentTarget.selectedIndex].steps })
          }
        >
          {offered.map((other) => (
            <option value={other.by}>{other.by}</option>
          ))}
        </select>
        <span class="remark" role="status">
          {plural(total, by.includes('[*]') ? 'value' : 'record')}, {shortfall > 0 && 'at least '}
          {formatCount(distinct)} distinct
        </span>
        {hasBins && (
          <span class="group">
            {['Histogram', 'Values'].map((name, index) => (
              <button
                class="tab"
                aria-pressed={asHistogram === (index === 0)}
                onClick={() => setView({ by, asHistogram: index === 0 })}
              >
                {name}
              </button>
            ))}
          </span>
        )}
      </div>
      {size > RECOUNTED_BYTES && size !== countedSize && (
        <p class="hint">
          The file has grown since.{' '}
          <Link label="Count Again" onClick={() => [setCountedSize(size), setAgain(again + 1)]} />
        </p>
      )}
      {spread && <FactList facts={spread.facts} />}
      {shortfall > 0 && !asHistogram && (
        <p class="hint">
          The distinct values are too many or too long to keep all. Each count may be too low by up to{' '}
          {formatCount(shortfall)}. The other figures are exact.
        </p>
      )}
      {bars.length === 0 ? (
        <p class="hint">There are no records to count.</p>
      ) : (
        <LineList key={`${by} ${asHistogram}`} label={`Values of ${by}`} lines={bars} draw={draw} onChoose={choose} />
      )}
      {!asHistogram && distinct > values.length && <p class="hint">These are the {values.length} most frequent.</p>}
    </div>
  );
}
