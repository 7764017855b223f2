import { cancelled } from '../../basics/failure';
import { oneLine, shorten } from '../../basics/wording';
import { writeToFile, writeToString } from '../../bytes/output';
import type { Call, Feature, Tab } from '../feature';
import { parseQuery, relativeQuery } from '../query/parse';
import { MAX_CHOICE_LENGTH } from '../result/condition';
import { membersIn } from '../result/member';
import { resultOfQuery, type Result } from '../result/result';
import { type MemberStep, formatSteps } from '../result/steps';
import { Counter } from './counter';
import { type FormattedStats, formatStats } from './number-stats';
import { MISSING } from './identity';
import { type CountsOrder, sortCounts, writeCounts } from './sort-and-write';
import { addToBins, type Distribution, DistributionBuilder } from './distribution';
import { type Tallies, tallyValues } from './tally';

/**
 * Count Values: groups the rows of a result by a member, and optionally sums another member for each group. The job in
 * `tally.ts` counts each part, and `Counter` merges the parts here, in the document's thread.
 */

/** What to count in the tab's result, and what to add up for each value. It is stored with the view. */
export interface CountsRequest {
  steps: MemberStep[];
  /** The member whose numbers are summed for each value of the member at `steps`. */
  of?: MemberStep[];
  order?: CountsOrder;
}

/** What the counts view shows. */
export interface Counts {
  /** The counted member and the summed member, as paths from each record, such as `@.status`. */
  by: string;
  of?: string;
  /** The number of all values, including the missing ones. */
  total: number;
  missing: number;
  /** The lines of a log that hold no record, and are not in the total. */
  textLines: number;
  distinct: number;
  /** By how much a count may be too low. If above 0, there may be more distinct values than `distinct`. */
  shortfall: number;
  /** `value` is left out where it is too long to filter by. */
  values: ({ value?: string; text: string; count: number } & FormattedStats)[];
  /** The statistics for the records that lack the counted member. */
  sumsOfMissing?: FormattedStats;
  /** How many of the values came without a number to add up. */
  unsummed: number;
  spread?: Distribution;
  /** Other members of the first rows, which the user may count instead. */
  others: { by: string; steps: MemberStep[] }[];
}

const LISTED_VALUES = 200;

/** A tab shows one count at a time, so starting a count cancels the tab's previous one. */
const runningCounts = new WeakMap<Tab, AbortController>();

function forEachValue(onValue: (value: string, count: number) => void): (parts: Tallies[]) => void {
  return (parts) =>
    parts.forEach(({ values, counts }) => values.forEach((value, index) => onValue(value, counts[index])));
}

const pathOf = (steps: MemberStep[]): string => `@${formatSteps(steps)}`;

async function count(call: Call, result: Result, by: string, of: string | undefined): Promise<Counter> {
  const counter = new Counter();
  await call.gather((parts: Tallies[]) => parts.forEach((part) => counter.add(part)), tallyValues, result, by, of);
  return counter;
}

async function report(call: Call, { steps, of: summed, order }: CountsRequest): Promise<Counts> {
  const controller = new AbortController();
  runningCounts.get(call.tab)?.abort();
  runningCounts.set(call.tab, controller);
  await call.whenIndexed();
  const [result, by, of] = [call.tab.result.current, pathOf(steps), summed && pathOf(summed)];
  const [counter, builder] = [new Counter(), new DistributionBuilder()];
  const runTally = (onParts: (parts: Tallies[]) => void): Promise<void> =>
    call.gather(
      (parts: Tallies[]) => (controller.signal.aborted ? Promise.reject(cancelled()) : onParts(parts)),
      tallyValues,
      result,
      by,
      of,
    );
  await runTally((parts) => {
    parts.forEach((part) => counter.add(part));
    if (!of) forEachValue((value, times) => builder.add(value, times))(parts);
  });
  const { distribution: spread } = builder;
  // If the counter has dropped rare values, filling the bins takes a second pass over the document.
  if (spread && counter.shortfall === 0) for (const row of counter.all) addToBins(spread, row.value, row.count);
  else if (spread) await runTally(forEachValue((value, times) => addToBins(spread, value, times)));
  const rows = sortCounts(counter, of ? order : undefined);
  const values = rows
    .filter(({ value }) => value !== MISSING)
    .slice(0, LISTED_VALUES)
    .map(({ value, count: times, stats }) => ({
      value: value.length > MAX_CHOICE_LENGTH ? undefined : value,
      text: oneLine(shorten(value[0] === '"' ? `"${JSON.parse(value) as string}"` : value, 200)),
      count: times,
      ...(of && formatStats(stats)),
    }));
  const sumsOfMissing = of ? formatStats(rows.find(({ value }) => value === MISSING)?.stats) : undefined;
  const unsummed = rows.reduce((all, row) => all + Math.max(0, row.count - (row.stats?.count ?? 0)), 0);
  await call.tab.result.whenCounted().catch(() => undefined);
  const others = membersIn(call.tree, call.tab.result).map((other) => ({
    by: pathOf(other),
    steps: other,
  }));
  const { total, missing, textLines, distinct, shortfall } = counter;
  return { by, of, total, missing, textLines, distinct, shortfall, values, sumsOfMissing, unsummed, spread, others };
}

export const countsFeature = {
  jobs: { tallyValues },
  webviewCalls: ['report'],
  calls: {
    report,

    /** Writes all values to a file as CSV. Without a file, returns them as tab-separated text. */
    async write(call, { steps, of: summed, order }: CountsRequest, file?: string) {
      await call.whenIndexed();
      const [by, of] = [pathOf(steps), summed && pathOf(summed)];
      const counter = await count(call, call.tab.result.current, by, of);
      const rows = sortCounts(counter, of ? order : undefined).sort(
        (a, b) => Number(a.value === MISSING) - Number(b.value === MISSING),
      );
      const text = await call.writeTo(file, async (descriptor) => {
        if (descriptor === undefined) return writeToString((output) => writeCounts(output, rows, by, of, '\t'));
        writeToFile(descriptor, (output) => writeCounts(output, rows, by, of, ','));
        return '';
      });
      const incompleteWarning =
        'The distinct values are too many or too long to keep all, so rare ones are missing and figures may be too low.';
      return { text, count: rows.length, warnings: counter.shortfall > 0 ? [incompleteWarning] : [] };
    },

    /** For the public API: the most frequent values at the path `by`, among the matches of the query `records`. */
    async values(call, records: string, by: string, limit: number, of?: string) {
      [by, of ?? by].forEach((path) => parseQuery(relativeQuery(path)));
      parseQuery(records);
      await call.whenIndexed();
      const counter = await count(call, resultOfQuery(records), by, of);
      return counter.mostFrequent(limit).map(({ value, count: times, stats }) => ({
        value: value === MISSING ? undefined : value,
        count: times,
        ...(counter.shortfall > 0 && value !== MISSING && { shortfall: counter.shortfall }),
        ...(of !== undefined && formatStats(stats)),
      }));
    },
  },
} satisfies Feature;
