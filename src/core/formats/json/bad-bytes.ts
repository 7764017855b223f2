import { startsAsUtf8 } from '../../bytes/sniff';
import type { NodeTable } from '../../tree/node-table';

/** Whether a block is not UTF-8. A token reports only its first fault, which may hide the bad bytes in it. */
export function hasBadBytes({ errors, problems }: NodeTable, sample: () => Buffer): boolean {
  return errors > 0 && (problems.some(({ code }) => code === 'bad-utf8') || !startsAsUtf8(sample(), false));
}
