import { cancelled, Failure } from '../../basics/failure';
import { oneLine, shorten } from '../../basics/wording';
import { type Address, Kind, NO_NODE, type Target } from '../../tree/kind';
import { pathOf } from '../../tree/paths/write';
import type { Call, Feature, Tab } from '../feature';
import { parseQuery } from '../query/parse';
import { type Result, resultIn } from '../result/result';
import type { SearchRequest } from '../search/request';
import type { ShapeStep } from '../shape/steps';
import { Counter } from './counter';
import { type Member, memberAt, memberOfShape, membersIn, type MemberStep, memberToCount, spellSteps } from './member';
import { type Choice, narrowQuery } from './narrow';
import { addToBins, type Spread, Summary } from './spread';
import { MISSING, type Tallies, tallyValues, valueOf } from './tally';

export interface Counts {
  /** The member, as a path from each record. */
  by: string;
  /** Of all values, with the missing ones. */
  total: number;
  missing: number;
  distinct: number;
  /** By how much a count may be too low. With any, there may be more distinct values than `distinct`. */
  shortfall: number;
  /** `value` is left out where it is too long to filter by. */
  values: { value?: string; text: string; count: number }[];
  spread?: Spread;
  /** What else the first record has. */
  others: { by: string; steps: MemberStep[] }[];
}

const LISTED_VALUES = 200;
const LONGEST_CHOSEN = 10_000;

/** A tab shows one count at a time, so a new one ends the last. */
const counting = new WeakMap<Tab, AbortController>();

function each(take: (value: string, count: number) => void): (parts: Tallies[]) => void {
  return (parts) => parts.forEach(({ values, counts }) => values.forEach((value, index) => take(value, counts[index])));
}

function resultFor(call: Call, { address, isApart }: Member): Result {
  return resultIn(call.tree, call.require(address), isApart ? undefined : call.tab.narrowing);
}

async function report(call: Call, member: Member): Promise<Counts> {
  const controller = new AbortController();
  counting.get(call.tab)?.abort();
  counting.set(call.tab, controller);
  await call.whenIndexed();
  const [result, by] = [resultFor(call, member), `$${spellSteps(member.steps)}`];
  const example = result.type === 'records' ? call.tree.child(result.parent, 0) : call.tab.firstMatch;
  const others = (example === NO_NODE ? [] : membersIn(call.tree, example)).map((steps) => ({
    by: `@${spellSteps(steps)}`,
    steps,
  }));
  const [counter, summary] = [new Counter(), new Summary()];
  const tally = (onParts: (parts: Tallies[]) => void): Promise<void> =>
    call.gather(
      (parts: Tallies[]) => (controller.signal.aborted ? Promise.reject(cancelled()) : onParts(parts)),
      tallyValues,
      result,
      by,
    );
  await tally((parts) => {
    parts.forEach((part) => counter.add(part));
    each((value, count) => summary.add(value, count))(parts);
  });
  const { spread } = summary;
  if (spread && counter.shortfall === 0) for (const { value, count } of counter.all) addToBins(spread, value, count);
  else if (spread) await tally(each((value, count) => addToBins(spread, value, count)));
  const values = counter
    .mostFrequent(LISTED_VALUES + 1)
    .filter(({ value }) => value !== MISSING)
    .slice(0, LISTED_VALUES)
    .map(({ value, count }) => ({
      value: value.length > LONGEST_CHOSEN ? undefined : value,
      text: oneLine(shorten(value[0] === '"' ? `"${JSON.parse(value) as string}"` : value, 200)),
      count,
    }));
  const { total, missing, distinct, shortfall } = counter;
  return { by: `@${by.slice(1)}`, total, missing, distinct, shortfall, values, spread, others };
}

/** The search that shows what the tab shows now, less what a choice leaves out. */
function narrow(call: Call, member: Member, choice: Choice): SearchRequest & { mode: 'query' } {
  const result = resultFor(call, member);
  const request = (result.type === 'matches' ? result.searching : result.type === 'records' ? result.having : undefined)
    ?.request;
  if (request?.mode === 'query') return { ...request, text: narrowQuery(request.text, member.steps, choice) };
  const records = `${pathOf(call.tree, result.type === 'records' ? result.parent : call.tree.root, 'jsonpath')}[*]`;
  const anywhere = request?.mode === 'text' ? { ...request, scope: undefined, order: undefined } : undefined;
  const holding = request?.mode === 'violations' ? request : anywhere;
  return { mode: 'query', text: narrowQuery(records, member.steps, choice), holding };
}

export const countsFeature = {
  jobs: { tallyValues },
  pageCalls: ['report', 'narrow', 'narrowTo', 'memberAt', 'memberOfShape'],
  calls: {
    report,
    narrow,
    memberAt: (call, target: Target, row?: Target) =>
      memberToCount(call.tree, call.require(target), call.tab, row && call.require(row)),
    memberOfShape: (call, from: Address, steps: ShapeStep[]) =>
      memberOfShape(call.tree, call.require(from), steps, call.tab),

    /** Keeps or excludes the records that have a node's value in its place. */
    narrowTo(call, target: Target, excludes: boolean, row?: Target) {
      const { tree, tab } = call;
      const node = call.require(target);
      if (tree.kind(node) === Kind.Number && !/\d/.test(tree.text(node)))
        throw new Failure(`JSONPath has no ${tree.text(node)} to compare with.`);
      const value = tree.isContainer(node) ? '[' : valueOf(tree, node);
      if (value.length > LONGEST_CHOSEN)
        throw new Failure('This value is too long to filter by. The limit is 10,000 characters.');
      return narrow(call, memberAt(tree, node, tab, row && call.require(row)), { value, excludes });
    },

    async values(call, records: string, by: string, limit: number) {
      if (!by.startsWith('@'))
        throw new Failure('The path from each record starts with @, as in @.status.', 'bad-query', 0);
      const relative = `$${by.slice(1)}`;
      [records, relative].forEach(parseQuery);
      await call.whenIndexed();
      const counter = new Counter();
      const result: Result = {
        type: 'matches',
        searching: { request: { mode: 'query', text: records }, from: NO_NODE },
      };
      await call.gather(
        (parts: Tallies[]) => parts.forEach((part) => counter.add(part)),
        tallyValues,
        result,
        relative,
      );
      return counter.mostFrequent(limit).map(({ value, count }) => ({
        value: value === MISSING ? undefined : value,
        count,
        ...(counter.shortfall > 0 && value !== MISSING && { shortfall: counter.shortfall }),
      }));
    },
  },
} satisfies Feature;
