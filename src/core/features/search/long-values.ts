import type { Spelling, Tree } from '../../tree/format';
import { type Hit, Kind, type Literal, type Node } from '../../tree/kind';
import { isOnePiece } from '../../tree/values/text-order';

export type FirstHit = (text: string, start?: number) => Hit | undefined;

/** A match in a huge value is found if it is no longer than this. */
const OVERLAP = 2 ** 14;
const OVERLAP_BYTES = OVERLAP * 8;
/** Only in so much of a value's start does a row show the text around a hit, so only there must its place be exact. */
const FIRST_WINDOW_BYTES = 2 ** 23;
const WINDOW_BYTES = 2 ** 20;
/** A window that is not the first keeps this many characters before where it is searched, for `^` and word borders. */
const LEAD = 2;

/** A part of a value's text, which overlaps the part before it. */
interface TextWindow {
  text: string;
  /** Where it begins in the value. */
  start: number;
  isLast: boolean;
}

/** A hit that touches the end of a window waits for the next, since a word may go on there, or `$` may not hold. */
function hitInWindows(windows: Iterable<TextWindow>, firstHit: FirstHit): Hit | undefined {
  for (const { text, start, isLast } of windows) {
    const hit = firstHit(text, start > 0 ? LEAD : 0);
    if (hit && (isLast || hit.start + hit.length < text.length || hit.length >= OVERLAP - LEAD))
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

/** The start of a string, and then only the text around each offset that `find` gives. Their starts count bytes. */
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

/** Decodes a huge string only at its start, and around the places where one of some texts may stand. */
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
