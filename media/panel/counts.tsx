import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import {
  type ValueChoice,
  type CountsRequest,
  type Counts,
  formatCount,
  hasCode,
  messageOf,
  plural,
  type FormattedStats,
} from '../../src/core/webview';
import type { BulkTarget } from '../../src/protocol';
import { Icon, IconButton, Link } from '../shared/controls';
import { FactList } from '../shared/facts';
import type { Store } from '../store/store';
import { LineList } from './line-list';
import { figureWidth, SumCells, SumHeadings } from './sums';

/** With more distinct numbers or times than this, the histogram is shown by default. */
const FEW_VALUES = 12;
/** A growing file above this size is counted again only when the user asks. */
const MAX_AUTO_RECOUNT_BYTES = 2 ** 24;

interface Bar {
  text: string;
  kind: string;
  count: number;
  choice?: ValueChoice;
  sums?: FormattedStats;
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

/** A string that is empty, or looks like another kind of value, keeps its quotes. */
const unquoted = (json: string): string =>
  json[0] === '"' && !/^"(|-?\d+(\.\d+)?|true|false|null)"$/.test(json) ? json.slice(1).replace(/"$/, '') : json;

function barsOf({ values, spread, missing, total, sumsOfMissing }: Counts, asHistogram: boolean): Bar[] {
  const gaps =
    missing > 0 ? [{ text: 'missing', kind: 'missing', count: missing, choice: {}, sums: sumsOfMissing }] : [];
  if (!asHistogram || !spread)
    return [
      ...values.map(({ value, text, count, ...sums }) => ({
        sums,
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

function formatShare(count: number, total: number): string {
  const percent = (100 * count) / total;
  return count > 0 && percent < 0.1 ? '<0.1%' : count < total && percent > 99.9 ? '>99.9%' : `${percent.toFixed(1)}%`;
}

/** Requests the counts whenever `counting` or `inputs` change. The previous counts stay while the next are computed. */
function useCounts(
  store: Store,
  counting: CountsRequest,
  inputs: unknown[],
): { counts?: Counts; error?: string; isBusy: boolean } {
  const [answer, setAnswer] = useState<{ counts?: Counts; error?: string; isBusy: boolean }>({ isBusy: true });
  useEffect(() => {
    let isWanted = true;
    setAnswer(({ counts }) => ({ counts, isBusy: true }));
    store
      .withProgress('Counting')
      .counts.report(counting)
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
  }, [counting, ...inputs]);
  return answer;
}

/**
 * The panel's report for Count Values: the values of one member across the tab's result, as bars by frequency or as a
 * histogram. Choosing a bar adds a condition to the result.
 */
export function CountsView({ store, counting }: { store: Store; counting: CountsRequest }): JSX.Element {
  const { revision, size } = store.document.status;
  const [countedSize, setCountedSize] = useState(size);
  const [view, setView] = useState<{ by: string; asHistogram: boolean }>();
  const resultKey = store.rows.frame?.result?.key;
  useEffect(() => setCountedSize(size), [counting, revision, resultKey]);
  const [again, setAgain] = useState(0);
  const { counts, error, isBusy } = useCounts(store, counting, [
    revision,
    resultKey,
    again,
    size <= MAX_AUTO_RECOUNT_BYTES && size,
  ]);
  if (!counts)
    return (
      <p class="hint" role="status">
        {error ?? 'Counting…'}
      </p>
    );

  const { by, of, total, textLines, distinct, shortfall, spread, values, others } = counts;
  const hasBins = (spread?.bins.length ?? 0) > 1;
  const asHistogram =
    hasBins &&
    (view?.by === by ? view.asHistogram : distinct > FEW_VALUES && 2 * (spread?.count ?? 0) >= total - counts.missing);
  const bars = barsOf(counts, asHistogram);
  const figure = of && counting.order?.by;
  const lengthOf = ({ count, sums }: Pick<Bar, 'count' | 'sums'>): number =>
    figure && figure !== 'count' ? Math.abs(Number(sums?.[figure] ?? 0)) : count;
  const longest = Math.max(Number.MIN_VALUE, ...bars.map(lengthOf));
  const choose = ({ choice }: Bar, target?: Element, isAlternative?: boolean): void => {
    if (!choice) return;
    const excludes = isAlternative || Boolean(target?.closest('.exclude'));
    void store.enqueue(async () =>
      store.addCondition(await store.features.result.conditionOn(counting.steps, { ...choice, excludes })),
    );
  };
  const draw = ({ text, kind, count, choice, sums }: Bar): JSX.Element => (
    <div class="bar" title={choice && `Keep ${text} (Enter)`}>
      <span class="fill" style={{ width: `${(100 * lengthOf({ count, sums })) / longest}%` }} />
      <span class={`text ${kind}`}>{text}</span>
      <span class="amount">{formatCount(count)}</span>
      {of ? <SumCells sums={sums ?? {}} /> : <span class="share">{formatShare(count, total)}</span>}
      <span class="exclude" title={choice && `Exclude ${text} (Shift+Enter)`}>
        {choice && <Icon name="circle-slash" />}
      </span>
    </div>
  );
  const choicesWith = (path: string | undefined, steps: CountsRequest['of']): typeof others =>
    !path || !steps || others.some((other) => other.by === path) ? others : [{ by: path, steps }, ...others];
  const [countable, summable] = [choicesWith(by, counting.steps), choicesWith(of, counting.of)];
  const change = (changed: Partial<CountsRequest>): void => store.showCounts({ ...counting, ...changed }, true);
  const menuOf = ({ choice }: Bar): { section: string; subject: BulkTarget } | undefined => {
    const { steps } = counting;
    const and = choice && !/^[[{]/.test(choice.value ?? '') ? { steps, ...choice, isOfMatch: true } : undefined;
    return and && !isBusy ? { section: 'bar', subject: { rows: { result: true, and }, steps, name: by } } : undefined;
  };
  return (
    <div
      class={`counts ${of ? 'with-sums' : ''}`}
      aria-busy={isBusy}
      style={{ '--figure': `${figureWidth(values)}ch` }}
    >
      <div class="line">
        <select
          aria-label="Count by"
          value={by}
          onChange={({ currentTarget }) => change({ steps: countable[currentTarget.selectedIndex].steps })}
        >
          {countable.map((other) => (
            <option value={other.by}>{other.by}</option>
          ))}
        </select>
        <select
          aria-label="Add up"
          value={of ?? ''}
          onChange={({ currentTarget: { selectedIndex } }) =>
            change({ of: summable[selectedIndex - 1]?.steps, order: { by: 'sum' } })
          }
        >
          <option value="">Add up…</option>
          {summable.map((other) => (
            <option value={other.by}>Sum of {other.by}</option>
          ))}
        </select>
        <span class="group">
          <IconButton icon="copy" label="Copy Counts" onClick={() => store.run('copyCounts')} />
          <IconButton icon="save-as" label="Export Counts" onClick={() => store.run('exportCounts')} />
        </span>
        <span class="remark" role="status">
          {plural(total, by.includes('[*]') ? 'value' : 'record')}
          {textLines > 0 && ` and ${plural(textLines, 'line')} of text`}, {shortfall > 0 && 'at least '}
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
      {size > MAX_AUTO_RECOUNT_BYTES && size !== countedSize && (
        <p class="hint">
          The file has grown since.{' '}
          <Link label="Count Again" onClick={() => [setCountedSize(size), setAgain(again + 1)]} />
        </p>
      )}
      {spread && <FactList facts={spread.facts} />}
      {shortfall > 0 && !asHistogram && (
        <p class="hint">
          The distinct values are too many or too long to keep all. Each count may be too low by up to{' '}
          {formatCount(shortfall)}. {of ? 'Sums may lack as many numbers.' : 'The other figures are exact.'}
        </p>
      )}
      {of && counts.unsummed > 0 && (
        <p class="hint">
          {plural(counts.unsummed, 'record has', 'records have')} no number in {of}, and only the count includes{' '}
          {counts.unsummed === 1 ? 'it' : 'them'}.
        </p>
      )}
      {of && bars.length > 0 && (
        <SumHeadings order={counting.order ?? { by: 'count' }} onOrder={(order) => change({ order })} />
      )}
      {bars.length === 0 ? (
        <p class="hint">There are no records to count.</p>
      ) : (
        <LineList
          store={store}
          menuOf={menuOf}
          key={`${by} ${asHistogram}`}
          label={`Values of ${by}`}
          lines={bars}
          draw={draw}
          onChoose={choose}
        />
      )}
      {!asHistogram && distinct > values.length && (
        <p class="hint">
          These are the {of ? `first ${values.length}` : `${values.length} most frequent`}. A copy or an export has all.
        </p>
      )}
    </div>
  );
}
