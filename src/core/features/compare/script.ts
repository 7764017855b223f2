import { NONE, stayingIn } from './sequences';

/** What happens to one entry, at the index that it has at that point of a patch. NONE is for a side that lacks it. */
export interface EntryStep {
  before: number;
  after: number;
  index: number;
  /** The index that it is first taken from. */
  movesFrom?: number;
}

/** Counts the filled slots before one, in logarithmic time. */
class Slots {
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
 * The steps that turn the earlier entries into the later. Every place that an entry has on either side is a slot in one
 * row, so an entry's index at any moment is the number of filled slots before its own.
 */
export function* scriptOf(partners: Int32Array, beforeCount: number): Generator<EntryStep> {
  const stays = stayingIn(partners);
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
  const slots = new Slots(count);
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
