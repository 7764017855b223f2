import type { Hit } from '../kind';

/** Text to show, in which every second piece is a highlighted match. */
export type Marked = string[];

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
