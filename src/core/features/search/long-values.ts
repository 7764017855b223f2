import type { Tree } from '../../tree/format';
import { type Hit, Kind, type Literal, type Node } from '../../tree/kind';

export type FirstHit = (text: string, start?: number) => Hit | undefined;

/** A match in a huge value is found if it is no longer than this. */
const OVERLAP = 2 ** 14;
const OVERLAP_BYTES = OVERLAP * 8;
/** Only in so much of a value's start does a row show the text around a hit, so only there must its place be exact. */
const FIRST_WINDOW_BYTES = 2 ** 23;
const WINDOW_BYTES = 2 ** 20;

/** Searches a sliding window. A hit that touches an edge of the window waits, since `^`, `$` or a word may go on. */
export function hitInPieces(pieces: Iterable<string>, firstHit: FirstHit): Hit | undefined {
  let text = '';
  let dropped = 0;
  const search = (): Hit | undefined => firstHit(text, dropped > 0 ? 2 : 0);
  for (const piece of pieces) {
    if (text.length > OVERLAP) {
      const hit = search();
      if (hit && (hit.start + hit.length < text.length || hit.length >= OVERLAP - 2)) {
        return { ...hit, start: dropped + hit.start };
      }
      dropped += text.length - OVERLAP;
      text = text.slice(-OVERLAP);
    }
    text += piece;
  }
  const hit = search();
  return hit && { ...hit, start: dropped + hit.start };
}

/** Decodes a huge string only at its start, and around the places where one of some texts may stand. */
export function hitInHugeValue(
  tree: Tree,
  node: Node,
  literals: Literal[] | undefined,
  firstHit: FirstHit,
): Hit | undefined {
  const find = literals && tree.kind(node) === Kind.String ? tree.format.offsetsOf?.(tree, literals) : undefined;
  const spelling = find && tree.format.spelling?.(tree, node);
  if (!spelling) return hitInPieces(tree.textPieces(node), firstHit);
  const { start, end } = spelling;
  for (let from = start, to = start + FIRST_WINDOW_BYTES; ; to = from + WINDOW_BYTES) {
    const text = spelling.text(from, to);
    const hit = firstHit(text, from > start ? 2 : 0);
    if (hit && (to >= end || hit.start + hit.length < text.length || hit.length >= OVERLAP))
      return { ...hit, start: from - start + hit.start };
    const next = to < end ? find(to - OVERLAP_BYTES, end) : end;
    if (next === end) return undefined;
    from = next - OVERLAP_BYTES;
  }
}
