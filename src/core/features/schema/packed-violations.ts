import type { Address } from '../../tree/kind';
import type { Violation } from './violation-builder';

/**
 * Decodes the flat list in which violations travel between threads to the API's `validate`. Each violation is followed
 * by the length and the indices of its address. A violation of the whole file or of the schema has no numbers after it.
 */
export function unpackViolations(
  packed: (Pick<Violation, 'keyword' | 'message'> | number)[],
): { address: Address; keyword: string; message: string }[] {
  const violations = [];
  for (let at = 0; at < packed.length;) {
    const { keyword, message } = packed[at] as Violation;
    const length = packed[at + 1];
    const end = typeof length === 'number' ? at + 2 + length : at + 1;
    violations.push({ address: packed.slice(at + 2, end) as number[], keyword, message });
    at = end;
  }
  return violations;
}
