import { startsAsUtf8 } from '../../bytes/sniff';
import type { DecodedBlock } from '../../tree/decoded-block';

/**
 * Whether a block has bytes that are not UTF-8. The block's problems are not enough to tell, because a token reports
 * only its first problem and a log's text reports none, so a sample of the bytes is checked too.
 */
export function hasBadBytes(
  { errors, asides }: Pick<DecodedBlock, 'errors' | 'asides'>,
  { problems }: DecodedBlock,
  sample: () => Buffer,
): boolean {
  return errors + asides > 0 && (problems.some(({ code }) => code === 'bad-utf8') || !startsAsUtf8(sample(), false));
}
