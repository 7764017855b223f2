import { MAX_COUNTED_CHARACTERS, MAX_COUNTED_VALUES } from '../../basics/limits';
import { mergeStats, type NumberStats } from './number-stats';
import { identityOfLeaf, MISSING } from './identity';
import { STATS_FIELDS, unpackStats } from './spelling-counter';
import type { Tallies } from './tally';

export interface CountedValue {
  /** Compact JSON, in the first spelling that was met. */
  value: string;
  count: number;
  /** The statistics of the numbers that were summed for this value. */
  stats?: NumberStats;
}

/**
 * Limits the number of values and their total length. The length of one very long value is not charged, so that this
 * value cannot crowd out all others.
 */
class Budget {
  private hasLongValue = false;

  constructor(
    private values: number,
    private characters: number,
    private readonly longLength: number,
  ) {}

  /** Charges a value to the budget. False, with nothing charged, if the value does not fit. */
  reserve({ length }: string): boolean {
    const isFree = length > this.longLength && !this.hasLongValue;
    if (this.values < 1 || (length > this.characters && !isFree)) return false;
    this.values--;
    if (isFree) this.hasLongValue = true;
    else this.characters -= length;
    return true;
  }

  extend(values: number, characters: number): void {
    this.values += values;
    this.characters += characters;
  }
}

/**
 * Merges the tallies of all threads into one count for each distinct value. When the values exceed a limit, only the
 * most frequent ones that fill half of the limit are kept, so memory stays bounded and counts become approximate.
 */
export class Counter {
  /** The number of all values, including the missing ones. */
  total = 0;
  textLines = 0;
  /** By how much a count may be too low. 0 while all are exact. */
  shortfall = 0;
  /** The number of distinct values. With a shortfall, this is a lower bound. */
  distinct = 0;
  private readonly byIdentity = new Map<string, CountedValue>();
  private budget: Budget;

  constructor(
    private readonly maxValues = MAX_COUNTED_VALUES,
    private readonly maxCharacters = MAX_COUNTED_CHARACTERS,
  ) {
    this.budget = new Budget(maxValues, maxCharacters, maxCharacters / 2);
  }

  get all(): Iterable<CountedValue> {
    return this.byIdentity.values();
  }

  get missing(): number {
    return this.byIdentity.get(MISSING)?.count ?? 0;
  }

  add({ values, counts, identities, stats, packedStats = [], textLines = 0 }: Tallies): void {
    const rows = values.map((value, index) =>
      this.addValue(value, identities.get(index) ?? identityOfLeaf(value), counts[index]),
    );
    const addTo = (row: CountedValue, more: NumberStats): void => {
      row.stats = mergeStats(row.stats, more);
    };
    stats?.forEach((more, index) => addTo(rows[index], more));
    for (let at = 0; at < packedStats.length; at += 1 + STATS_FIELDS)
      addTo(rows[packedStats[at]], unpackStats(packedStats, at + 1));
    this.textLines += textLines;
  }

  private addValue(value: string, identity: string, count: number): CountedValue {
    const known = this.byIdentity.get(identity);
    this.total += count;
    if (known) {
      known.count += count;
      return known;
    }
    const row = { value, count };
    this.byIdentity.set(identity, row);
    if (identity === MISSING) return row;
    if (this.budget.reserve(value))
      this.distinct = Math.max(this.distinct, this.byIdentity.size - Number(this.byIdentity.has(MISSING)));
    else this.dropRare();
    return row;
  }

  /** Values with equal counts come in the order in which they were met. */
  mostFrequent(limit: number): CountedValue[] {
    return [...this.all].sort((a, b) => b.count - a.count).slice(0, limit);
  }

  /** Drops the rarest values. In a tie the oldest stay, so that there is something to show if every value is unique. */
  private dropRare(): void {
    const [values, characters] = [this.maxValues / 2, this.maxCharacters / 2];
    this.budget = new Budget(values, characters, characters);
    let maxDroppedCount = 0;
    for (const [identity, { value, count }] of [...this.byIdentity].sort((a, b) => b[1].count - a[1].count)) {
      if (identity === MISSING || this.budget.reserve(value)) continue;
      this.byIdentity.delete(identity);
      maxDroppedCount = Math.max(maxDroppedCount, count);
    }
    this.budget.extend(values, characters);
    this.shortfall += maxDroppedCount;
  }
}
