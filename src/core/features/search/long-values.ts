import type { Spelling, Tree } from '../../tree/format';
import { type Hit, Kind, type Literal, type Node } from '../../tree/kind';
import { isOnePiece } from '../../tree/values/text-order';

/** Searches a value that is too long to hold as one string, in overlapping windows of its text. */

/** Finds the first hit in a text, at or after `start`. */
export type FirstHit = (text: string, start?: number) => Hit | undefined;

/** A match in a huge value is found if it is no longer than this. */
const OVERLAP = 2 ** 14;
const OVERLAP_BYTES = OVERLAP * 8;
/** A row shows the text around a hit only within this much of a value, so only there must a hit's offset be exact. */
const FIRST_WINDOW_BYTES = 2 ** 23;
const WINDOW_BYTES = 2 ** 20;
/** Later windows are searched from this offset, so that `^` and word boundaries see the preceding characters. */
const LOOKBEHIND = 2;

/** A part of a value's text, which overlaps the part before it. */
interface TextWindow {
  text: string;
  /** The window's offset in the value. */
  start: number;
  isLast: boolean;
}

/** A hit that touches a window's end is left to the next window, since the word may continue or `$` may not hold. */
function hitInWindows(windows: Iterable<TextWindow>, firstHit: FirstHit): Hit | undefined {
  for (const { text, start, isLast } of windows) {
    const hit = firstHit(text, start > 0 ? LOOKBEHIND : 0);
    if (hit && (isLast || hit.start + hit.length < text.length || hit.length >= OVERLAP - LOOKBEHIND))
      return { ...hit, start: start + hit.start };
  }
  return undefined;
}

function* slidingWindows(pieces: Iterable<string>): Generator<TextWindow> {
  let [text, start] = ['', 0];
  for (const piece of pieces) {
    if (text.length > OVERLAP) {
      yield { text, start, isLast: false };
      start += text.length - OVERLAP;
      text = text.slice(-OVERLAP);
    }
    text += piece;
  }
  yield { text, start, isLast: true };
}

/** Yields the start of a string, and then only the text around each offset that `find` gives. `start` counts bytes. */
function* windowsAround(spelling: Spelling, find: (from: number, to: number) => number): Generator<TextWindow> {
  const { start, end } = spelling;
  for (let from = start, to = start + FIRST_WINDOW_BYTES; ; to = from + WINDOW_BYTES) {
    yield { text: spelling.text(from, to), start: from - start, isLast: to >= end };
    const next = to < end ? find(to - OVERLAP_BYTES, end) : end;
    if (next === end) return;
    from = next - OVERLAP_BYTES;
  }
}

export function hitInPieces(pieces: Iterable<string>, firstHit: FirstHit): Hit | undefined {
  return isOnePiece(pieces) ? firstHit(pieces[0]) : hitInWindows(slidingWindows(pieces), firstHit);
}

/** Finds the first hit in a huge value. A string is decoded only at its start and where one of `literals` may occur. */
export function hitInHugeValue(
  tree: Tree,
  node: Node,
  literals: Literal[] | undefined,
  firstHit: FirstHit,
): Hit | undefined {
  const find = literals && tree.kind(node) === Kind.String ? tree.format.offsetsOf?.(tree, literals) : undefined;
  const spelling = find && tree.format.spelling?.(tree, node);
  return spelling
    ? hitInWindows(windowsAround(spelling, find), firstHit)
    : hitInPieces(tree.textPieces(node), firstHit);
}
