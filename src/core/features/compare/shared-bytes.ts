import type { Range } from '../../bytes/source';
import type { Side } from './side';

const FIRST_READ_BYTES = 512;
const MAX_READ_BYTES = 2 ** 18;
const MAX_CACHED_RANGES = 1_000;

/**
 * Measures the common prefix or suffix of two byte ranges, so that `differences.ts` can skip what is identical in both
 * documents. Long equal ranges are cached, since each level of nesting would read them again.
 */
export class SharedBytes {
  /** Equal ranges as offsets in the first document, keyed by the shift to the same bytes in the second. */
  private readonly equal = { start: new Map<number, Range>(), end: new Map<number, Range>() };

  constructor(
    private readonly a: Side,
    private readonly b: Side,
  ) {}

  /** How many bytes two ranges share at their start or at their end. */
  lengthAt(anchor: 'start' | 'end', rangeA: Range, rangeB: Range): number {
    const limit = Math.min(rangeA.end - rangeA.start, rangeB.end - rangeB.start);
    const [edge, shift, equalRanges] = [rangeA[anchor], rangeB[anchor] - rangeA[anchor], this.equal[anchor]];
    const known = equalRanges.get(shift);
    const isKnown = known && known.start <= edge && edge <= known.end;
    const skipped = !isKnown ? 0 : Math.min(limit, anchor === 'start' ? known.end - edge : edge - known.start);
    const length = this.compare(anchor, rangeA, rangeB, skipped, limit);
    if (length - skipped <= FIRST_READ_BYTES) return length;
    if (equalRanges.size === MAX_CACHED_RANGES) equalRanges.clear();
    equalRanges.set(
      shift,
      anchor === 'start' ? { start: edge, end: edge + length } : { start: edge - length, end: edge },
    );
    return length;
  }

  /** The length of the common prefix or suffix, up to `limit`. The `from` bytes at the anchor are known to be equal. */
  private compare(anchor: 'start' | 'end', rangeA: Range, rangeB: Range, from: number, limit: number): number {
    for (
      let done = from, size = FIRST_READ_BYTES;
      done < limit;
      done += size, size = Math.min(size * 4, MAX_READ_BYTES)
    ) {
      const length = Math.min(size, limit - done);
      const bytesOf = ({ tree }: Side, { start, end }: Range): Buffer =>
        anchor === 'start'
          ? tree.borrowBytes(start + done, start + done + length)
          : tree.borrowBytes(end - done - length, end - done);
      const [bytesA, bytesB] = [bytesOf(this.a, rangeA), bytesOf(this.b, rangeB)];
      if (bytesA.equals(bytesB)) continue;
      const differs = (byte: number, index: number): boolean => byte !== bytesB[index];
      return done + (anchor === 'start' ? bytesA.findIndex(differs) : length - 1 - bytesA.findLastIndex(differs));
    }
    return limit;
  }
}
