import type { Splice } from '../../../bytes/splices';
import type { Range } from '../../../bytes/source';
import type { Tree } from '../../../tree/format';
import { NO_NODE, type Node } from '../../../tree/kind';
import { nextSibling, previousSibling } from '../../../tree/relatives';
import { suffixOf } from '../surrounding-text';
import { Char, isCloser, isOpener, isSpace } from '../characters';
import { dialectOf } from '../dialect';
import { gapAfter } from '../gaps';
import { assertUndamaged } from './damage';
import { commentsOf, gapsAround, skipBlanks, trailingComments, withIndent } from './siblings';

/** Makes the splices that remove children, and keeps the commas, comments and white space around the rest correct. */

/** Which comments are removed with a node: those after it on its line or, for a move, those before it too. */
type RemovedComments = 'trailing' | 'all';
type Emit = (splice: Splice) => void;

const removal = (start: number, end: number): Splice => ({ start, end, parts: [] });

/** Merges removals that overlap or have only blanks between them. They must be added in the order of their starts. */
function removalMerger(tree: Tree, emit: Emit): { add(range: Range): void; end(): void } {
  let last: Splice | undefined;
  return {
    add({ start, end }) {
      const isJoined = last && skipBlanks(tree, last.end, 1) >= start;
      if (last && !isJoined) emit(last);
      last = last && isJoined ? removal(last.start, Math.max(last.end, end)) : removal(start, end);
    },
    end: () => last && emit(last),
  };
}

/** Removes several runs of adjacent siblings. The splices are in order and do not overlap. */
export function removeRuns(tree: Tree, runs: readonly Node[][], comments: RemovedComments = 'trailing'): Splice[] {
  const [all, splices]: Splice[][] = [[], []];
  for (const run of runs) removeRun(tree, run[0], run[run.length - 1], comments, (splice) => all.push(splice));
  const merger = removalMerger(tree, (splice) => splices.push(splice));
  for (const splice of all.sort((a, b) => a.start - b.start)) merger.add(splice);
  merger.end();
  return splices;
}

/**
 * Removes what lies between two gaps, and one of the gaps. The gap with more line breaks stays, since it may separate
 * groups or rows. An only child takes both gaps with it.
 */
function removalBetween(
  before: Range,
  after: Range,
  isFirst: boolean,
  isLast: boolean,
  moreLinesAfter: boolean,
): Splice {
  if (!isLast && (isFirst || !moreLinesAfter)) return removal(before.end, after.end);
  return removal(before.start, isFirst ? after.end : after.start);
}

/**
 * The fast path, which reads no other node. It applies inside a container, where the bytes on both sides are only white
 * space and a comma, and returns undefined otherwise.
 */
function plainRemoval(tree: Tree, start: number, end: number): Splice | undefined {
  const { bytes } = tree;
  let [from, to, commasBefore, commasAfter, linesBefore, linesAfter] = [start, end, 0, 0, 0, 0];
  for (let byte; isSpace((byte = bytes.at(from - 1))) || byte === Char.Comma; from--) {
    if (byte === Char.Comma) commasBefore++;
    else if (byte === Char.LineFeed) linesBefore++;
  }
  for (let byte; isSpace((byte = bytes.at(to))) || byte === Char.Comma; to++) {
    if (byte === Char.Comma) commasAfter++;
    else if (byte === Char.LineFeed) linesAfter++;
  }
  const [previous, next] = [bytes.at(from - 1), bytes.at(to)];
  const [isFirst, isLast] = [isOpener(previous), isCloser(next)];
  if (commasBefore !== Number(!isFirst) || commasAfter !== Number(!isLast)) return undefined;
  const isSure = linesBefore === 0 && previous !== Char.Slash && (isLast || next === Char.Quote);
  if (tree.index.irregular > 0 && !isSure) return undefined;
  return removalBetween(
    { start: from, end: start },
    { start: end, end: to },
    isFirst,
    isLast,
    linesAfter > linesBefore,
  );
}

function* siblingsOf(tree: Tree, first: Node, last: Node): Generator<Node> {
  for (let node = first; node <= last; node = tree.after(node)) yield node;
}

/** Removes adjacent siblings, however many, and emits the splices in order. */
export function removeRun(tree: Tree, first: Node, last: Node, comments: RemovedComments, emit: Emit): void {
  assertUndamaged(tree, first, 'place');
  assertUndamaged(tree, last, 'place');
  const isPlainInside = first === last || tree.index.irregular === 0;
  const plain =
    isPlainInside && tree.level(first) > 1 ? plainRemoval(tree, tree.start(first), tree.end(last)) : undefined;
  if (plain) return emit(plain);

  const { before, after } = gapsAround(tree, first, last);
  let [holdsText, hasComments] = [before.holdsText, before.comments.length > 0];
  for (const node of tree.index.irregular ? siblingsOf(tree, first, last) : []) {
    const gap = gapAfter(tree, node);
    holdsText ||= gap.holdsText;
    hasComments ||= gap.comments.length > 0;
  }
  const [isFirst, isLast] = [previousSibling(tree, first) === NO_NODE, nextSibling(tree, last) === NO_NODE];
  if (!holdsText && !hasComments) {
    const lines = ({ start, end }: Range): number => tree.bytes.text(start, end).split('\n').length;
    const own = (gap: Range): Range => ({
      start: gap.start,
      end: Math.max(gap.start, withIndent(tree, first, gap.end)),
    });
    return emit(removalBetween(own(before), own(after), isFirst, isLast, lines(after) > lines(before)));
  }
  const merger = removalMerger(tree, holdsText ? emit : (range) => emit(withSurroundingBlanks(tree, range)));
  const commaAt = (start: number | undefined): Range[] => (start === undefined ? [] : [{ start, end: start + 1 }]);
  for (const node of siblingsOf(tree, first, last)) {
    if (holdsText) {
      merger.add(removeAmidText(tree, node, comments));
      continue;
    }
    const ranges = [
      ...(node === first && isLast && after.comma === undefined ? commaAt(before.comma) : []),
      { start: tree.start(node), end: tree.end(node) },
      ...commaAt(gapAfter(tree, node).comma),
      ...commentsGoingWith(tree, node, comments),
    ];
    ranges.sort((a, b) => a.start - b.start).forEach(merger.add);
  }
  merger.end();
}

function commentsGoingWith(tree: Tree, node: Node, comments: RemovedComments): Range[] {
  return comments === 'all' ? commentsOf(tree, node) : trailingComments(gapAfter(tree, node));
}

/** Removes a record and leaves the skipped text around it, except for a lone comma or the rest of a log's line. */
function removeAmidText(tree: Tree, node: Node, comments: RemovedComments): Splice {
  const own = commentsGoingWith(tree, node, comments);
  const start = Math.min(tree.start(node), own.at(0)?.start ?? Infinity);
  const end = Math.max(suffixOf(tree, node)?.end ?? tree.end(node), own.at(-1)?.end ?? 0);
  const next = skipBlanks(tree, end, 1);
  const afterComma = tree.bytes.at(next) === Char.Comma ? skipBlanks(tree, next + 1, 1) : end;
  const endsLine = afterComma === tree.bytes.size || isSpace(tree.bytes.at(afterComma));
  const before = skipBlanks(tree, start, -1) - 1;
  // Of the commas around a record that shares its line with others, one is removed.
  if (afterComma === end && before >= 0 && tree.bytes.at(before) === Char.Comma && dialectOf(tree).lines)
    return removal(before, end);
  return withSurroundingBlanks(tree, { start, end: endsLine || dialectOf(tree).lines ? afterComma : end });
}

/** Widens a removal so that it leaves neither an empty line nor blanks at the end of a line. */
function withSurroundingBlanks(tree: Tree, range: Range): Splice {
  const [start, end] = [skipBlanks(tree, range.start, -1), skipBlanks(tree, range.end, 1)];
  const beginsLine = start === 0 || tree.bytes.at(start - 1) === Char.LineFeed;
  if (!isSpace(tree.bytes.at(end))) return removal(range.start, beginsLine || start < range.start ? end : range.end);
  return removal(start, beginsLine ? tree.bytes.find(Char.LineFeed, end) + 1 : end);
}
