import { startsAsUtf8 } from '../../bytes/sniff';
import type { DecodedBlock } from '../../tree/decoded-block';

/** Whether a block is not UTF-8. A token reports only its first fault, and the text of a log none at all. */
export function hasBadBytes(
  { errors, asides }: Pick<DecodedBlock, 'errors' | 'asides'>,
  { problems }: DecodedBlock,
  sample: () => Buffer,
): boolean {
  return errors + asides > 0 && (problems.some(({ code }) => code === 'bad-utf8') || !startsAsUtf8(sample(), false));
}
