import { cancelled } from '../../basics/failure';
import { oneLine, shorten } from '../../basics/wording';
import { writeToFile, writeToString } from '../../bytes/output';
import type { Call, Feature, Tab } from '../feature';
import { parseQuery, relativeQuery } from '../query/parse';
import { LONGEST_CHOSEN } from '../result/condition';
import { membersIn } from '../result/member';
import { matchesOf, type Result } from '../result/result';
import { type MemberStep, spellSteps } from '../result/steps';
import { Counter } from './counter';
import { type Sums, sumsOf } from './figures';
import { MISSING } from './identity';
import { type CountsOrder, inOrder, writeCounts } from './listing';
import { addToBins, type Distribution, Summary } from './distribution';
import { type Tallies, tallyValues } from './tally';

/** What to count in the tab's result, and what to add up for each value. It is stored with the view. */
export interface CountsRequest {
  steps: MemberStep[];
  of?: MemberStep[];
  order?: CountsOrder;
}

export interface Counts {
  /** The members, as paths from each record. */
  by: string;
  of?: string;
  /** Of all values, with the missing ones. */
  total: number;
  missing: number;
  /** The lines of a log that hold no record, and are not in the total. */
  textLines: number;
  distinct: number;
  /** By how much a count may be too low. With any, there may be more distinct values than `distinct`. */
  shortfall: number;
  /** `value` is left out where it is too long to filter by. */
  values: ({ value?: string; text: string; count: number } & Sums)[];
  /** Of the records that lack the member. */
  sumsOfMissing?: Sums;
  /** How many of the values came without a number to add up. */
  unsummed: number;
  spread?: Distribution;
  /** What else the first record has. */
  others: { by: string; steps: MemberStep[] }[];
}

const LISTED_VALUES = 200;

/** A tab shows one count at a time, so a new one ends the last. */
const counting = new WeakMap<Tab, AbortController>();

function each(take: (value: string, count: number) => void): (parts: Tallies[]) => void {
  return (parts) => parts.forEach(({ values, counts }) => values.forEach((value, index) => take(value, counts[index])));
}

const pathOf = (steps: MemberStep[]): string => `@${spellSteps(steps)}`;

async function count(call: Call, result: Result, by: string, of: string | undefined): Promise<Counter> {
  const counter = new Counter();
  await call.gather((parts: Tallies[]) => parts.forEach((part) => counter.add(part)), tallyValues, result, by, of);
  return counter;
}

async function report(call: Call, { steps, of: summed, order }: CountsRequest): Promise<Counts> {
  const controller = new AbortController();
  counting.get(call.tab)?.abort();
  counting.set(call.tab, controller);
  await call.whenIndexed();
  const [result, by, of] = [call.tab.result.current, pathOf(steps), summed && pathOf(summed)];
  const [counter, summary] = [new Counter(), new Summary()];
  const tally = (onParts: (parts: Tallies[]) => void): Promise<void> =>
    call.gather(
      (parts: Tallies[]) => (controller.signal.aborted ? Promise.reject(cancelled()) : onParts(parts)),
      tallyValues,
      result,
      by,
      of,
    );
  await tally((parts) => {
    parts.forEach((part) => counter.add(part));
    if (!of) each((value, times) => summary.add(value, times))(parts);
  });
  const { spread } = summary;
  if (spread && counter.shortfall === 0) for (const row of counter.all) addToBins(spread, row.value, row.count);
  else if (spread) await tally(each((value, times) => addToBins(spread, value, times)));
  const rows = inOrder(counter, of ? order : undefined);
  const values = rows
    .filter(({ value }) => value !== MISSING)
    .slice(0, LISTED_VALUES)
    .map(({ value, count: times, figures }) => ({
      value: value.length > LONGEST_CHOSEN ? undefined : value,
      text: oneLine(shorten(value[0] === '"' ? `"${JSON.parse(value) as string}"` : value, 200)),
      count: times,
      ...(of && sumsOf(figures)),
    }));
  const sumsOfMissing = of ? sumsOf(rows.find(({ value }) => value === MISSING)?.figures) : undefined;
  const unsummed = rows.reduce((all, row) => all + Math.max(0, row.count - (row.figures?.count ?? 0)), 0);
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
  pageCalls: ['report'],
  calls: {
    report,

    /** All values as CSV. Without a file it returns them as text, with tabs. */
    async write(call, { steps, of: summed, order }: CountsRequest, file?: string) {
      await call.whenIndexed();
      const [by, of] = [pathOf(steps), summed && pathOf(summed)];
      const counter = await count(call, call.tab.result.current, by, of);
      const rows = inOrder(counter, of ? order : undefined).sort(
        (a, b) => Number(a.value === MISSING) - Number(b.value === MISSING),
      );
      const text = await call.writeTo(file, async (descriptor) => {
        if (descriptor === undefined) return writeToString((output) => writeCounts(output, rows, by, of, '\t'));
        writeToFile(descriptor, (output) => writeCounts(output, rows, by, of, ','));
        return '';
      });
      const partial =
        'The distinct values are too many or too long to keep all, so rare ones are missing and figures may be too low.';
      return { text, count: rows.length, warnings: counter.shortfall > 0 ? [partial] : [] };
    },

    async values(call, records: string, by: string, limit: number, of?: string) {
      [by, of ?? by].forEach((path) => parseQuery(relativeQuery(path)));
      parseQuery(records);
      await call.whenIndexed();
      const counter = await count(call, matchesOf(records), by, of);
      return counter.mostFrequent(limit).map(({ value, count: times, figures }) => ({
        value: value === MISSING ? undefined : value,
        count: times,
        ...(counter.shortfall > 0 && value !== MISSING && { shortfall: counter.shortfall }),
        ...(of !== undefined && sumsOf(figures)),
      }));
    },
  },
} satisfies Feature;
