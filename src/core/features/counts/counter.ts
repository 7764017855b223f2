import { MAX_COUNTED_CHARACTERS, MAX_COUNTED_VALUES } from '../../basics/limits';
import { identityOfLeaf, MISSING, type Tallies } from './tally';

export interface Counted {
  /** As it was first spelled. */
  value: string;
  count: number;
}

/** Adds up tallies. Past a limit it drops the rarer half of the values, so that memory stays bounded. */
export class Counter {
  /** Of all values, the missing ones included. */
  total = 0;
  /** By how much a count may be too low. 0 while all are exact. */
  shortfall = 0;
  private readonly byIdentity = new Map<string, Counted>();
  private characters = 0;

  constructor(private readonly limit = MAX_COUNTED_VALUES) {}

  get distinct(): number {
    return this.byIdentity.size - Number(this.byIdentity.has(MISSING));
  }

  get all(): Iterable<Counted> {
    return this.byIdentity.values();
  }

  get missing(): number {
    return this.byIdentity.get(MISSING)?.count ?? 0;
  }

  add({ values, counts, identities }: Tallies): void {
    values.forEach((value, index) => {
      const identity = identities.get(index) ?? identityOfLeaf(value);
      const known = this.byIdentity.get(identity);
      this.total += counts[index];
      if (known) {
        known.count += counts[index];
        return;
      }
      this.byIdentity.set(identity, { value, count: counts[index] });
      this.characters += value.length;
      if (this.byIdentity.size > this.limit || this.characters > MAX_COUNTED_CHARACTERS) this.dropRare();
    });
  }

  /** Values that are as frequent as each other come in the order in which they were met. */
  mostFrequent(limit: number): Counted[] {
    return [...this.all].sort((a, b) => b.count - a.count).slice(0, limit);
  }

  private dropRare(): void {
    const counts = Float64Array.from(this.all, ({ count }) => count).sort();
    const median = counts[counts.length >> 1];
    let surplus = counts.length >> 1;
    // The oldest of those that tie stay, so that there is something to show where every value is unique.
    for (const [identity, { value, count }] of [...this.byIdentity].reverse()) {
      if (identity === MISSING || count > median || (count === median && surplus <= 0)) continue;
      surplus--;
      this.byIdentity.delete(identity);
      this.characters -= value.length;
    }
    this.shortfall += median;
  }
}
