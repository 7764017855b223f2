import type { Part, Splice } from '../../../bytes/pieces';
import type { Range } from '../../../bytes/source';
import type { Tree } from '../../../tree/format';
import { NO_NODE, type Node } from '../../../tree/kind';
import { nextSibling, previousSibling } from '../../../tree/relatives';
import { isLineRecord, suffixOf } from '../beside';
import { Char, isSpace } from '../characters';
import { dialectOf } from '../dialect';
import { commentsAfterKey, type Gap, gapAfter, gapBefore, interior, readGap } from '../gaps';
import { indentBefore } from '../line-breaks';
import { assertSound } from './damage';
import { indentAt, type Style, styleAt } from './style';

/** Splices that add, remove and reorder children, and keep commas, comments and white space right around them. */

function gapsAround(tree: Tree, first: Node, last = first): { before: Gap; after: Gap } {
  return { before: gapBefore(tree, first), after: gapAfter(tree, last) };
}

function leadingComments(before: Gap): Range[] {
  return before.comments.filter(({ start }) => start >= before.divide && start > (before.comma ?? -1));
}

function trailingComments(after: Gap): Range[] {
  return after.comments.filter(({ start }) => start < after.divide);
}

/** The comments that go with a node when it moves. */
export function commentsOf(tree: Tree, node: Node): Range[] {
  const { before, after } = gapsAround(tree, node);
  return [...leadingComments(before), ...trailingComments(after)];
}

function isLineComment(tree: Tree, comment: Range | undefined): boolean {
  return comment !== undefined && tree.bytes.text(comment.start, comment.start + 2) !== '/*';
}

/** What lets other text come after a comment. */
export function spaceAfterComment(endsLine: boolean, style: Style): string {
  return endsLine ? style.lineEnd + style.indent : ' ';
}

export function commentsInFront(tree: Tree, comments: readonly Range[], style: Style): Part[] {
  return comments.flatMap((comment) => [comment, spaceAfterComment(isLineComment(tree, comment), style)]);
}

/** The comments between a key and its value, for when the value parts with the key. */
export function keyComments(tree: Tree, node: Node, style: Style): Part[] {
  return commentsInFront(tree, commentsAfterKey(tree, node), style);
}

const removal = (start: number, end: number): Splice => ({ start, end, parts: [] });
const insertion = (at: number, parts: Part[]): Splice => ({ start: at, end: at, parts });

/** Puts comments after a node and its comma. */
export function appendComments(tree: Tree, node: Node, comments: readonly Range[], style: Style): Splice {
  const { after } = gapsAround(tree, node);
  const at = after.comma === undefined ? after.start : after.comma + 1;
  const endsLine = isSpace(tree.bytes.at(skipBlanks(tree, at, 1)));
  const parts = [' ', ...commentsInFront(tree, comments, style)];
  return insertion(at, endsLine || !isLineComment(tree, comments.at(-1)) ? parts.slice(0, -1) : parts);
}

/** Inserts children, each given as its whole text in the style that `itemsIn` is handed. */
export function insertChildren(tree: Tree, parent: Node, index: number, itemsIn: (style: Style) => Part[][]): Splice[] {
  const style = styleAt(tree, parent, index);
  const items = itemsIn(style);
  if (items.length === 0) return [];
  const joined = items.flatMap((item, which) => (which === 0 ? item : [style.separator, ...item]));
  const next = tree.child(parent, index);
  if (next !== NO_NODE) {
    assertSound(tree, next, 'place');
    const at = leadingComments(gapsAround(tree, next).before)[0]?.start ?? tree.start(next);
    return [insertion(at, [...joined, style.separator])];
  }
  const last = tree.child(parent, index - 1);
  if (last === NO_NODE) return [fillEmpty(tree, parent, joined, style)];

  assertSound(tree, last, 'place');
  const { after } = gapsAround(tree, last);
  if (after.holdsText) return [insertion(endOfText(tree, after), [style.separator, ...joined])];
  const trailing = trailingComments(after);
  if (trailing.length === 0) return [insertion(after.start, [style.separator, ...joined])];
  const space = isLineComment(tree, trailing.at(-1)) ? style.lineEnd + style.indent : style.separator.replace(',', '');
  if (after.comma !== undefined) return [insertion(Math.max(after.divide, after.comma + 1), [space, ...joined, ','])];
  return [insertion(after.start, parent === 0 ? [] : [',']), insertion(after.divide, [space, ...joined])];
}

/** The end of a gap's last line that is not blank. */
function endOfText(tree: Tree, gap: Gap): number {
  let { end } = gap;
  while (isSpace(tree.bytes.at(end - 1))) end--;
  return skipBlanks(tree, end, 1);
}

function fillEmpty(tree: Tree, parent: Node, content: Part[], style: Style): Splice {
  const { start, end } = interior(tree, parent);
  if (parent === 0) return insertion(start, [...content, style.lineEnd]);
  assertSound(tree, parent, 'content');
  const spread = style.separator.includes('\n');
  const opening = spread ? [style.lineEnd + style.indent, ...content] : content;
  const { comments, divide } = readGap(tree.bytes, start, end);
  if (comments.length > 0) return insertion(spread ? divide : start, opening);
  return {
    start,
    end,
    parts: spread ? [...opening, style.lineEnd + indentAt(tree, tree.valueStart(parent))] : opening,
  };
}

/** Removes runs of adjacent siblings. Comments between and around them stay, unless they have moved with their nodes. */
export function removeRuns(tree: Tree, runs: readonly Node[][], comments: 'keep' | 'remove'): Splice[] {
  return merged(
    tree,
    runs.flatMap((run) => removeRun(tree, run, comments)),
  );
}

function removeRun(tree: Tree, run: readonly Node[], comments: 'keep' | 'remove'): Splice[] {
  const [first, last] = [run[0], run[run.length - 1]];
  assertSound(tree, first, 'place');
  assertSound(tree, last, 'place');
  const { before, after } = gapsAround(tree, first, last);
  const isFirst = previousSibling(tree, first) === NO_NODE;
  const isLast = nextSibling(tree, last) === NO_NODE;
  const gaps = tree.index.irregular ? run.map((node) => gapsAround(tree, node).after) : [];
  if ([before, ...gaps].some((gap) => gap.holdsText)) return run.map((node) => removeAmidText(tree, node, comments));
  if (![before, ...gaps].some((gap) => gap.comments.length > 0)) {
    // Of the two gaps, the one with more line breaks stays, since it parts groups or rows.
    const lines = ({ start, end }: Gap): number => tree.bytes.text(start, end).split('\n').length;
    if (!isLast && (isFirst || lines(before) >= lines(after)))
      return [removal(withIndent(tree, first, before.end), withIndent(tree, first, after.end))];
    return [isFirst ? removal(before.start, after.end) : removal(before.start, after.start)];
  }
  const commas = [...gaps, ...(isLast && after.comma === undefined ? [before] : [])].flatMap(
    ({ comma }) => comma ?? [],
  );
  const ranges = [
    ...run.map((node) => ({ start: tree.start(node), end: tree.end(node) })),
    ...commas.map((start) => ({ start, end: start + 1 })),
    ...(comments === 'remove' ? run.flatMap((node) => commentsOf(tree, node)) : []),
  ];
  return merged(tree, ranges).map((range) => withItsSpace(tree, range));
}

/** In a file of lines, the indentation before an entry is its own. `sibling` tells the level. */
function withIndent(tree: Tree, sibling: Node, offset: number): number {
  return isLineRecord(tree, sibling) ? offset - indentBefore(tree.bytes, offset) : offset;
}

/** Removes a record and nothing of the skipped text around it, but for a lone comma or the rest of a log's line. */
function removeAmidText(tree: Tree, node: Node, comments: 'keep' | 'remove'): Splice {
  const own = comments === 'remove' ? commentsOf(tree, node) : [];
  const start = Math.min(tree.start(node), own.at(0)?.start ?? Infinity);
  const end = Math.max(suffixOf(tree, node)?.end ?? tree.end(node), own.at(-1)?.end ?? 0);
  const next = skipBlanks(tree, end, 1);
  const afterComma = tree.bytes.at(next) === Char.Comma ? skipBlanks(tree, next + 1, 1) : end;
  const endsLine = afterComma === tree.bytes.size || isSpace(tree.bytes.at(afterComma));
  const before = skipBlanks(tree, start, -1) - 1;
  // Between two records on a line, one comma goes.
  if (afterComma === end && before >= 0 && tree.bytes.at(before) === Char.Comma && dialectOf(tree).lines)
    return removal(before, end);
  return withItsSpace(tree, { start, end: endsLine || dialectOf(tree).lines ? afterComma : end });
}

/** Joins removals that overlap, or that only blanks keep apart. */
function merged(tree: Tree, ranges: readonly Range[]): Splice[] {
  const splices: Splice[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = splices.at(-1);
    if (last && skipBlanks(tree, last.end, 1) >= start) last.end = Math.max(last.end, end);
    else splices.push(removal(start, end));
  }
  return splices;
}

function skipBlanks(tree: Tree, from: number, step: 1 | -1): number {
  let offset = from;
  const isBlank = (byte: number): boolean => byte === Char.Space || byte === Char.Tab;
  while (offset + step >= 0 && isBlank(tree.bytes.at(step > 0 ? offset : offset - 1))) offset += step;
  return offset;
}

/** Widens a removal so that it leaves no empty line, and no blanks at the end of one. */
function withItsSpace(tree: Tree, range: Range): Splice {
  const [start, end] = [skipBlanks(tree, range.start, -1), skipBlanks(tree, range.end, 1)];
  const beginsLine = start === 0 || tree.bytes.at(start - 1) === Char.LineFeed;
  if (!isSpace(tree.bytes.at(end))) return removal(range.start, beginsLine || start < range.start ? end : range.end);
  return removal(start, beginsLine ? tree.bytes.find(Char.LineFeed, end) + 1 : end);
}

/** A child with the comments before it, and the comments after its comma. Between slots, only these move. */
function slotOf(tree: Tree, node: Node): { body: Range; trail: Range; trailEndsLine: boolean } {
  const { before, after } = gapsAround(tree, node);
  const trailing = trailingComments(after);
  const suffixEnd = suffixOf(tree, node)?.end;
  const trailStart = suffixEnd ?? (after.comma === undefined ? after.start : after.comma + 1);
  const hasTrail = trailing.length > 0 && trailing[0].start >= trailStart;
  const beforeComma = trailing.findLast((comment) => comment.end < trailStart && !isLineComment(tree, comment));
  return {
    body: {
      start: withIndent(tree, node, leadingComments(before)[0]?.start ?? before.end),
      end: suffixEnd ?? beforeComma?.end ?? after.start,
    },
    trail: { start: trailStart, end: hasTrail ? after.divide : trailStart },
    trailEndsLine: hasTrail && isLineComment(tree, trailing.at(-1)),
  };
}

export function permute(tree: Tree, slots: readonly Node[], order: readonly Node[]): Splice[] {
  const moving = slots.filter((slot, index) => slot !== order[index]);
  for (const node of moving) assertSound(tree, node, 'place');
  if (!tree.index.irregular) {
    const bodies = new Map(moving.map((node) => [node, { start: tree.start(node), end: tree.end(node) }]));
    const bodyOf = (node: Node): Range => bodies.get(node) as Range;
    return slots.flatMap((slot, index) =>
      bodies.has(slot) ? [{ ...bodyOf(slot), parts: [bodyOf(order[index])] }] : [],
    );
  }
  const known = new Map(moving.map((node) => [node, slotOf(tree, node)]));
  return slots.flatMap((slot, index) => {
    const [place, content] = [known.get(slot), known.get(order[index])];
    if (!place || !content) return [];
    const endsLine = isSpace(tree.bytes.at(skipBlanks(tree, place.trail.end, 1)));
    const lineBreak = content.trailEndsLine && !endsLine ? styleAt(tree, tree.parent(slot), 0).lineEnd : '';
    return [
      { ...place.body, parts: [content.body] },
      { ...place.trail, parts: [content.trail, lineBreak] },
    ];
  });
}
