import { toJsonPath } from '../../tree/paths/write';
import type { Fault } from './demands';
import { named } from './words';

/** Values that break a schema in the same way share one of these. */
export interface Violation {
  keyword: string;
  /** In plain words, with names in backticks. */
  cause: string;
  /** What the values with this cause are counted as. */
  unit: 'record' | 'value';
  /** The cause, and what else there is to say of this value. */
  message: string;
}

const SHOWN_STEPS = 4;
const MOST_REMEMBERED = 10_000;

export const ANY_ENTRY = '[*]';
export const ANY_MEMBER = '.*';

export function stepOfKey(key: string): string {
  return toJsonPath([key]).slice(1);
}

/** Names a value by its way from the root, with every index and every key that the schema does not name left open. */
export class Naming {
  readonly steps: string[] = [];
  private readonly known = new Map<string, Violation>();

  violationOf({ keyword, words, detail }: Fault, isOfKey: boolean): Violation {
    const { steps, known } = this;
    const isInRecord = steps[0] === ANY_ENTRY;
    const own = isInRecord ? steps.length - 1 : steps.length;
    const path = steps.slice(steps.length - Math.min(own, SHOWN_STEPS)).join('');
    const id = `${Math.min(steps.length, SHOWN_STEPS + 2)} ${isOfKey} ${keyword} ${path} ${words}`;
    let violation = known.get(id);
    if (!violation) {
      const value = own > 0 ? named((own > SHOWN_STEPS ? '…' : '') + path.replace(/^\./, '')) : undefined;
      const name = value ?? (isInRecord ? 'A record' : 'The document');
      const cause = `${isOfKey ? `The key of ${name}` : name} ${words}`;
      const open = steps.filter((step) => step === ANY_ENTRY || step === ANY_MEMBER);
      const isOncePerRecord =
        own <= SHOWN_STEPS && open.join() === ANY_ENTRY && (isInRecord || steps.at(-1) !== ANY_ENTRY);
      violation = { keyword, cause, unit: isOncePerRecord ? 'record' : 'value', message: cause };
      if (known.size === MOST_REMEMBERED) known.clear();
      known.set(id, violation);
    }
    return detail ? { ...violation, message: `${violation.cause}: ${detail}` } : violation;
  }
}
