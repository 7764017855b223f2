import { diffArrays } from 'diff';
import { bisect } from '../../basics/bisect';

/** Matching two lists of numbers. A match gives each index of the later list one of the earlier, or NONE. */

export const NONE = -1;

/** Myers' algorithm finds the shortest script, in time that grows with the square of its length. */
const LONGEST_EXACT_SCRIPT = 1_000;
/** In steps of that algorithm: what a comparison may spend on any lists, and what each entry of a list adds to that. */
const FIRST_BUDGET = 4 * LONGEST_EXACT_SCRIPT ** 2;
const BUDGET_PER_ENTRY = 8;
/** Equal entries further apart than this may be chance, unless the next ones are equal too. */
const NEAR = 8;

/** Gives the places of a value in a list one after another, from some index on. */
export function finderOf(values: readonly number[]): (value: number, from?: number) => number | undefined {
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
 * Matches the lists of one comparison. They share a budget, so that many lists with long scripts take linear time in all.
 * Past it a list is matched greedily.
 */
export class SequenceMatcher {
  private budget = FIRST_BUDGET;

  /** Matches equal values without changing their order. */
  matchInOrder(before: number[], after: number[]): Int32Array {
    const entries = before.length + after.length;
    // Most scripts are short, and finding those costs no more than reading the lists.
    const partners = matchExactly(before, after, Math.sqrt(entries));
    if (partners) return partners;
    this.budget += entries * BUDGET_PER_ENTRY;
    return this.matchShared(before, after) ?? matchGreedily(before, after);
  }

  /** Values that only one list has can match nothing, and the script is shorter without them. */
  private matchShared(before: number[], after: number[]): Int32Array | undefined {
    const [mine, theirs] = [indicesAlsoIn(before, after), indicesAlsoIn(after, before)];
    const longest = Math.min(LONGEST_EXACT_SCRIPT, Math.sqrt(this.budget));
    const [myValues, theirValues] = [mine.map((index) => before[index]), theirs.map((index) => after[index])];
    const shared = matchExactly(myValues, theirValues, longest);
    const partners = new Int32Array(after.length).fill(NONE);
    let edits = mine.length + theirs.length;
    shared?.forEach((partner, index) => {
      if (partner === NONE) return;
      partners[theirs[index]] = mine[partner];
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

/** The longest match, or undefined if that takes more than `mostEdits` insertions and removals. */
function matchExactly(before: number[], after: number[], mostEdits: number): Int32Array | undefined {
  const script = diffArrays(before, after, { maxEditLength: Math.min(LONGEST_EXACT_SCRIPT, Math.ceil(mostEdits)) });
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
  const [inBefore, inAfter] = [finderOf(before), finderOf(after)];
  const trusted = (distance: number, i: number, j: number): number =>
    distance <= NEAR || before[i + 1] === after[j + 1] ? distance : Infinity;
  for (let i = 0, j = 0; i < before.length && j < after.length;) {
    const [far, further] = [inBefore(after[j], i) ?? Infinity, inAfter(before[i], j) ?? Infinity];
    const [removed, added] = [trusted(far - i, far, j), trusted(further - j, i, further)];
    if (removed === 0) partners[j++] = i++;
    else if (removed < added) i += removed;
    else if (added < Infinity) j += added;
    else [i, j] = [i + 1, j + 1];
  }
  return partners;
}

/** Marks as many of the matched indices as can stay in their order. The others have moved. */
export function stayingIn(partners: Int32Array): Uint8Array {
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

/** The unmatched indices of both lists between two that stay, gap after gap. */
export function* gapsIn(partners: Int32Array, beforeCount: number): Generator<[removed: number[], added: number[]]> {
  const [stays, isTaken] = [stayingIn(partners), new Uint8Array(beforeCount)];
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
