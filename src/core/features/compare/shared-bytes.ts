import type { Range } from '../../bytes/source';
import type { Side } from './side';

const FIRST_PIECE = 512;
const LARGEST_PIECE = 2 ** 18;
const MOST_REMEMBERED = 1_000;

/** Compares bytes of two documents. It remembers long equal stretches, which each level of nesting would read again. */
export class SharedBytes {
  /** Ranges of the first document, by how much further on the second has the same bytes. */
  private readonly equal = { start: new Map<number, Range>(), end: new Map<number, Range>() };

  constructor(
    private readonly a: Side,
    private readonly b: Side,
  ) {}

  /** How many bytes two ranges share at their start or at their end. */
  lengthAt(side: 'start' | 'end', x: Range, y: Range): number {
    const limit = Math.min(x.end - x.start, y.end - y.start);
    const [edge, shift, stretches] = [x[side], y[side] - x[side], this.equal[side]];
    const known = stretches.get(shift);
    const isKnown = known && known.start <= edge && edge <= known.end;
    const skipped = !isKnown ? 0 : Math.min(limit, side === 'start' ? known.end - edge : edge - known.start);
    const length = this.compare(side, x, y, skipped, limit);
    if (length - skipped <= FIRST_PIECE) return length;
    if (stretches.size === MOST_REMEMBERED) stretches.clear();
    stretches.set(shift, side === 'start' ? { start: edge, end: edge + length } : { start: edge - length, end: edge });
    return length;
  }

  private compare(side: 'start' | 'end', x: Range, y: Range, from: number, limit: number): number {
    for (let done = from, size = FIRST_PIECE; done < limit; done += size, size = Math.min(size * 4, LARGEST_PIECE)) {
      const length = Math.min(size, limit - done);
      const pieceOf = ({ tree }: Side, { start, end }: Range): Buffer =>
        side === 'start'
          ? tree.borrowBytes(start + done, start + done + length)
          : tree.borrowBytes(end - done - length, end - done);
      const [mine, theirs] = [pieceOf(this.a, x), pieceOf(this.b, y)];
      if (mine.equals(theirs)) continue;
      const differs = (byte: number, index: number): boolean => byte !== theirs[index];
      return done + (side === 'start' ? mine.findIndex(differs) : length - 1 - mine.findLastIndex(differs));
    }
    return limit;
  }
}
