import type { Address } from '../../tree/kind';
import type { Violation } from './naming';

/** Violations travel between threads as one list, each before the length and the indices of its address. */
export function unpackViolations(
  packed: (Violation | number)[],
): { address: Address; keyword: string; message: string }[] {
  const violations = [];
  for (let at = 0; at < packed.length;) {
    const { keyword, message } = packed[at] as Violation;
    const end = at + 2 + (packed[at + 1] as number);
    violations.push({ address: packed.slice(at + 2, end) as number[], keyword, message });
    at = end;
  }
  return violations;
}
