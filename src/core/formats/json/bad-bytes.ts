import { startsAsUtf8 } from '../../bytes/sniff';
import type { NodeTable } from '../../tree/node-table';

/** Whether a block is not UTF-8. A token reports only its first fault, and the text of a log none at all. */
export function hasBadBytes(
  { errors, asides }: Pick<NodeTable, 'errors' | 'asides'>,
  { problems }: NodeTable,
  sample: () => Buffer,
): boolean {
  return errors + asides > 0 && (problems.some(({ code }) => code === 'bad-utf8') || !startsAsUtf8(sample(), false));
}
