import { toJsonPath } from '../../tree/paths/write';
import type { FailedKeyword } from './effective-rules';
import { inBackticks } from './messages';

/** One way of breaking a schema, as users see it. Values that break the schema in the same way share one object. */
export interface Violation {
  keyword: string;
  /** The text that violations are grouped by, in plain words with names in backticks. */
  cause: string;
  /** The noun for counting this cause: `record` if it can occur only once in each record. */
  unit: 'record' | 'value';
  /** The cause, followed by any detail about this particular value. */
  message: string;
}

const MAX_SHOWN_STEPS = 4;
const MAX_CACHED_VIOLATIONS = 10_000;

export const ANY_ENTRY = '[*]';
export const ANY_MEMBER = '.*';

export function stepOfKey(key: string): string {
  return toJsonPath([key]).slice(1);
}

/**
 * Turns a failed keyword into a `Violation` by putting the value's path before the wording. Indices, and keys that the
 * schema does not name, become wildcards, so that like violations share one cause: "`tags[*]` must be a string".
 */
export class ViolationBuilder {
  /** The path from the root to the current value. `ViolationFinder` pushes and pops the steps as it descends. */
  readonly steps: string[] = [];
  private readonly cache = new Map<string, Violation>();

  violationOf({ keyword, wording, detail }: FailedKeyword, isOfKey: boolean): Violation {
    const { steps, cache } = this;
    const isInRecord = steps[0] === ANY_ENTRY;
    const stepCount = isInRecord ? steps.length - 1 : steps.length;
    const path = steps.slice(steps.length - Math.min(stepCount, MAX_SHOWN_STEPS)).join('');
    const id = `${Math.min(steps.length, MAX_SHOWN_STEPS + 2)} ${isOfKey} ${keyword} ${path} ${wording}`;
    let violation = cache.get(id);
    if (!violation) {
      const value =
        stepCount > 0 ? inBackticks((stepCount > MAX_SHOWN_STEPS ? '…' : '') + path.replace(/^\./, '')) : undefined;
      const name = value ?? (isInRecord ? 'A record' : 'The document');
      const cause = `${isOfKey ? `The key of ${name}` : name} ${wording}`;
      const wildcards = steps.filter((step) => step === ANY_ENTRY || step === ANY_MEMBER);
      const isOncePerRecord =
        stepCount <= MAX_SHOWN_STEPS && wildcards.join() === ANY_ENTRY && (isInRecord || steps.at(-1) !== ANY_ENTRY);
      violation = { keyword, cause, unit: isOncePerRecord ? 'record' : 'value', message: cause };
      if (cache.size === MAX_CACHED_VIOLATIONS) cache.clear();
      cache.set(id, violation);
    }
    return detail ? { ...violation, message: `${violation.cause}: ${detail}` } : violation;
  }
}
