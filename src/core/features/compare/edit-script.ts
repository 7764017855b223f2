import { NONE, markUnmoved } from './sequences';

/**
 * Turns a pairing of array entries into an edit script: the removals, insertions and moves, each with the index that is
 * right once the steps before it have been applied.
 */

/**
 * What happens to one entry. `before` and `after` are its indices on each side, or NONE for a side that lacks it.
 * `index` is its index at this point of the patch.
 */
export interface EntryStep {
  before: number;
  after: number;
  index: number;
  /** For a moved entry: the index that the patch takes it from. */
  movesFrom?: number;
}

/** A Fenwick tree, which counts the filled slots before a given slot in logarithmic time. */
class SlotCounter {
  private readonly sums: Int32Array;

  constructor(count: number) {
    this.sums = new Int32Array(count + 1);
  }

  change(slot: number, by: 1 | -1): void {
    for (let at = slot + 1; at < this.sums.length; at += at & -at) this.sums[at] += by;
  }

  filledBefore(slot: number): number {
    let total = 0;
    for (let at = slot; at > 0; at -= at & -at) total += this.sums[at];
    return total;
  }
}

/**
 * The steps that turn the earlier entries into the later. Every position that an entry has on either side is a slot in
 * one sequence, so an entry's index at any moment is the number of filled slots before its own.
 *
 * Example: from `[a, b, c]` to `[b, d, c]` the slots are a, b, d, c. The steps remove a at 0, keep b at 0, add d at 1
 * and keep c at 2.
 */
export function* editScriptOf(partners: Int32Array, beforeCount: number): Generator<EntryStep> {
  const stays = markUnmoved(partners);
  const isTaken = new Uint8Array(beforeCount);
  for (const partner of partners) if (partner !== NONE) isTaken[partner] = 1;
  const [earlierSlots, laterSlots] = [new Int32Array(beforeCount), new Int32Array(partners.length)];
  let count = 0;
  for (let i = 0, first = 0, j = 0; j <= partners.length; j++) {
    if (j < partners.length && !stays[j]) continue;
    while (i < (partners[j] ?? beforeCount)) earlierSlots[i++] = count++;
    while (first <= j && first < partners.length) laterSlots[first++] = count++;
    if (j < partners.length) earlierSlots[i++] = laterSlots[j];
  }
  const slots = new SlotCounter(count);
  for (const slot of earlierSlots) slots.change(slot, 1);

  for (let i = 0, j = 0; j <= partners.length; j++) {
    for (; i < beforeCount && earlierSlots[i] < (laterSlots[j] ?? count); i++) {
      if (isTaken[i]) continue;
      slots.change(earlierSlots[i], -1);
      yield { before: i, after: NONE, index: slots.filledBefore(earlierSlots[i]) };
    }
    if (j === partners.length) return;
    const before = partners[j];
    const movesFrom = before === NONE || stays[j] ? undefined : slots.filledBefore(earlierSlots[before]);
    if (movesFrom !== undefined) slots.change(earlierSlots[before], -1);
    if (!stays[j]) slots.change(laterSlots[j], 1);
    yield { before, after: j, index: slots.filledBefore(laterSlots[j]), movesFrom };
  }
}
