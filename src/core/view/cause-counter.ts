import type { Violation } from '../features/schema/violation-builder';
import type { Mark } from './marks';

export interface Cause {
  text: string;
  unit: Violation['unit'];
  count: number;
}

/** Once there are this many causes, violations with any further cause count only towards the total. */
const MAX_CAUSES = 10_000;
const LISTED_CAUSES = 200;

/**
 * Groups a validation's violations by cause and counts them, for the list of the most frequent causes. Causes are
 * numbered from 1, and 0 means a cause beyond MAX_CAUSES.
 */
export class CauseCounter {
  total = 0;
  private readonly numbers = new Map<string, number>();
  private readonly causes: (Cause & { mark: Mark & Violation })[] = [];

  get mostFrequent(): Cause[] {
    return this.causes
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.count - a.count)
      .slice(0, LISTED_CAUSES)
      .map(({ text, unit, count }) => ({ text, unit, count }));
  }

  numberOf(text: string | undefined): number | undefined {
    return this.numbers.get(text ?? '');
  }

  /** Returns a violation's mark and cause number. Violations whose message is just the cause share one mark. */
  markOf(violation: Violation): [mark: Mark & Violation, number: number] {
    const { cause, message, unit } = violation;
    let number = this.numbers.get(cause) ?? 0;
    if (number === 0 && this.causes.length < MAX_CAUSES) {
      number = this.causes.push({
        text: cause,
        unit,
        count: 0,
        mark: { ...violation, message: cause, severity: 'warning' },
      });
      this.numbers.set(cause, number);
    }
    return [
      number > 0 && message === cause ? this.causes[number - 1].mark : { ...violation, severity: 'warning' },
      number,
    ];
  }

  count(number: number): void {
    this.total++;
    if (number > 0) this.causes[number - 1].count++;
  }

  recount(numbers: Uint32Array): void {
    this.total = 0;
    for (const cause of this.causes) cause.count = 0;
    for (const number of numbers) this.count(number);
  }
}
