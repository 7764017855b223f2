import type { Hit } from '../kind';

/** Text split for highlighting. Every second piece is a match: `['a ', 'hit', ' here']`. */
export type Marked = string[];

/** Splits text at hits, which must be in order. Empty, overlapping and out-of-range hits are skipped. */
export function markHits(text: string, hits: readonly Hit[]): Marked {
  const pieces: Marked = [];
  let from = 0;
  for (const { start, length } of hits) {
    if (length === 0 || start < from || start >= text.length) continue;
    pieces.push(text.slice(from, start), text.slice(start, start + length));
    from = start + length;
  }
  return [...pieces, text.slice(from)];
}
