import { diffArrays } from 'diff';
import { bisect } from '../../basics/bisect';

/**
 * Diff algorithms on two lists of numbers (the hashes of entries), for `align.ts`. The result is a `partners` array,
 * which gives for each index of the later list the matching index of the earlier list, or NONE. For `[7, 8, 9]` and
 * `[8, 5, 9]` it is `[1, NONE, 2]`.
 */

export const NONE = -1;

/** Myers' algorithm finds the shortest edit script, in time that grows with the square of the script's length. */
const MAX_EXACT_SCRIPT_LENGTH = 1_000;
/** In steps of Myers' algorithm: the budget that a comparison starts with, and what each list entry adds to it. */
const INITIAL_BUDGET = 4 * MAX_EXACT_SCRIPT_LENGTH ** 2;
const BUDGET_PER_ENTRY = 8;
/** Equal entries further apart than this may be chance, unless the next ones are equal too. */
const MAX_TRUSTED_DISTANCE = 8;

/**
 * Returns a function that finds the next index of a value in `values`. Without `from`, each call consumes the index
 * that it returns. With `from`, it returns the first index at or after `from`, which must not decrease between calls.
 */
export function createIndexFinder(values: readonly number[]): (value: number, from?: number) => number | undefined {
  const firsts = new Map<number, number>();
  const nexts = new Int32Array(values.length);
  for (let index = values.length - 1; index >= 0; index--) {
    nexts[index] = firsts.get(values[index]) ?? NONE;
    firsts.set(values[index], index);
  }
  return (value, from) => {
    let index = firsts.get(value) ?? NONE;
    while (index !== NONE && index < (from ?? 0)) index = nexts[index];
    if (index === NONE) return void firsts.delete(value);
    firsts.set(value, from === undefined ? nexts[index] : index);
    return index;
  };
}

/**
 * Matches the lists of one comparison. They share a budget, so that many lists with long edit scripts take linear time
 * in all. Once the budget is spent, lists are matched greedily.
 */
export class SequenceMatcher {
  private budget = INITIAL_BUDGET;

  /** Matches equal values without changing their order. */
  matchInOrder(before: number[], after: number[]): Int32Array {
    const entries = before.length + after.length;
    // Most scripts are short, and finding those costs no more than reading the lists.
    const partners = matchExactly(before, after, Math.sqrt(entries));
    if (partners) return partners;
    this.budget += entries * BUDGET_PER_ENTRY;
    return this.matchShared(before, after) ?? matchGreedily(before, after);
  }

  /** Matches exactly within the budget, after dropping the values that only one list has, which shortens the script. */
  private matchShared(before: number[], after: number[]): Int32Array | undefined {
    const [earlierIndices, laterIndices] = [indicesAlsoIn(before, after), indicesAlsoIn(after, before)];
    const longest = Math.min(MAX_EXACT_SCRIPT_LENGTH, Math.sqrt(this.budget));
    const [earlierValues, laterValues] = [
      earlierIndices.map((index) => before[index]),
      laterIndices.map((index) => after[index]),
    ];
    const shared = matchExactly(earlierValues, laterValues, longest);
    const partners = new Int32Array(after.length).fill(NONE);
    let edits = earlierIndices.length + laterIndices.length;
    shared?.forEach((partner, index) => {
      if (partner === NONE) return;
      partners[laterIndices[index]] = earlierIndices[partner];
      edits -= 2;
    });
    this.budget = Math.max(0, this.budget - Math.min(edits, longest) ** 2);
    return shared && partners;
  }
}

function indicesAlsoIn(values: number[], others: number[]): number[] {
  const wanted = new Set(others);
  return [...values.keys()].filter((index) => wanted.has(values[index]));
}

/** The longest common subsequence, or undefined if that takes more than `maxEdits` insertions and removals. */
function matchExactly(before: number[], after: number[], maxEdits: number): Int32Array | undefined {
  const script = diffArrays(before, after, { maxEditLength: Math.min(MAX_EXACT_SCRIPT_LENGTH, Math.ceil(maxEdits)) });
  if (!script) return undefined;
  const partners = new Int32Array(after.length).fill(NONE);
  let [i, j] = [0, 0];
  for (const { count, added, removed } of script) {
    if (removed) i += count;
    else if (added) j += count;
    else for (let left = count; left > 0; left--) partners[j++] = i++;
  }
  return partners;
}

/** At each mismatch, skips to the nearer of the two places where one side's value turns up on the other. */
function matchGreedily(before: number[], after: number[]): Int32Array {
  const partners = new Int32Array(after.length).fill(NONE);
  const [inBefore, inAfter] = [createIndexFinder(before), createIndexFinder(after)];
  const trusted = (distance: number, i: number, j: number): number =>
    distance <= MAX_TRUSTED_DISTANCE || before[i + 1] === after[j + 1] ? distance : Infinity;
  for (let i = 0, j = 0; i < before.length && j < after.length;) {
    const [nextInBefore, nextInAfter] = [inBefore(after[j], i) ?? Infinity, inAfter(before[i], j) ?? Infinity];
    const [removed, added] = [trusted(nextInBefore - i, nextInBefore, j), trusted(nextInAfter - j, i, nextInAfter)];
    if (removed === 0) partners[j++] = i++;
    else if (removed < added) i += removed;
    else if (added < Infinity) j += added;
    else [i, j] = [i + 1, j + 1];
  }
  return partners;
}

/**
 * Marks with 1 as many matched later indices as can keep their order: a longest increasing subsequence of `partners`.
 * The other matched entries have moved.
 */
export function markUnmoved(partners: Int32Array): Uint8Array {
  const ends: number[] = [];
  const previous = new Int32Array(partners.length);
  partners.forEach((partner, index) => {
    if (partner === NONE) return;
    const length = bisect(ends.length, (each) => partners[ends[each]] < partner);
    previous[index] = ends[length - 1] ?? NONE;
    ends[length] = index;
  });
  const stays = new Uint8Array(partners.length);
  for (let index = ends.at(-1) ?? NONE; index !== NONE; index = previous[index]) stays[index] = 1;
  return stays;
}

/** Yields the unmatched indices between each two unmoved matches, where both lists have some. */
export function* gapsIn(partners: Int32Array, beforeCount: number): Generator<[removed: number[], added: number[]]> {
  const [stays, isTaken] = [markUnmoved(partners), new Uint8Array(beforeCount)];
  for (const partner of partners) if (partner !== NONE) isTaken[partner] = 1;
  let added: number[] = [];
  for (let i = 0, j = 0; j <= partners.length; j++) {
    if (partners[j] === NONE) added.push(j);
    if (j < partners.length && !stays[j]) continue;
    const removed: number[] = [];
    for (const end = partners[j] ?? beforeCount; i < end; i++) if (!isTaken[i]) removed.push(i);
    if (removed.length > 0 && added.length > 0) yield [removed, added];
    added = [];
  }
}
