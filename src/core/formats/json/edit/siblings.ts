import type { SplicePart, Splice } from '../../../bytes/splices';
import type { Range } from '../../../bytes/source';
import type { Tree } from '../../../tree/format';
import { NO_NODE, type Node } from '../../../tree/kind';
import { isLineRecord, suffixOf } from '../surrounding-text';
import { Char, isSpace } from '../characters';
import { commentsAfterKey, type Gap, gapAfter, gapBefore, interior, readGap } from '../gaps';
import { indentBefore } from '../line-breaks';
import { assertUndamaged } from './damage';
import { indentAt, type Style, styleAt } from './style';

/**
 * Makes the splices that insert and reorder children, and keeps the commas, comments and white space around them
 * correct.
 */

export function gapsAround(tree: Tree, first: Node, last = first): { before: Gap; after: Gap } {
  return { before: gapBefore(tree, first), after: gapAfter(tree, last) };
}

function leadingComments(before: Gap): Range[] {
  return before.comments.filter(({ start }) => start >= before.divide && start > (before.comma ?? -1));
}

export function trailingComments(after: Gap): Range[] {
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

/** The white space that must follow a comment before other text: a new line after `//`, or else a space. */
export function spaceAfterComment(endsLine: boolean, style: Style): string {
  return endsLine ? style.lineEnd + style.indent : ' ';
}

export function commentsInFront(tree: Tree, comments: readonly Range[], style: Style): SplicePart[] {
  return comments.flatMap((comment) => [comment, spaceAfterComment(isLineComment(tree, comment), style)]);
}

/** The comments between a key and its value, for an edit that separates the value from the key. */
export function keyComments(tree: Tree, node: Node, style: Style): SplicePart[] {
  return commentsInFront(tree, commentsAfterKey(tree, node), style);
}

const insertion = (at: number, parts: SplicePart[]): Splice => ({ start: at, end: at, parts });

/** Puts comments after a node and its comma. */
export function appendComments(tree: Tree, node: Node, comments: readonly Range[], style: Style): Splice {
  const { after } = gapsAround(tree, node);
  const at = after.comma === undefined ? after.start : after.comma + 1;
  const endsLine = isSpace(tree.bytes.at(skipBlanks(tree, at, 1)));
  const parts = [' ', ...commentsInFront(tree, comments, style)];
  return insertion(at, endsLine || !isLineComment(tree, comments.at(-1)) ? parts.slice(0, -1) : parts);
}

/** Inserts children at an index. `itemsIn` gets the style of that place, and returns the whole text of each child. */
export function insertChildren(
  tree: Tree,
  parent: Node,
  index: number,
  itemsIn: (style: Style) => SplicePart[][],
): Splice[] {
  const style = styleAt(tree, parent, index);
  const items = itemsIn(style);
  if (items.length === 0) return [];
  const joined = items.flatMap((item, which) => (which === 0 ? item : [style.separator, ...item]));
  const next = tree.child(parent, index);
  if (next !== NO_NODE) {
    assertUndamaged(tree, next, 'place');
    const at = leadingComments(gapsAround(tree, next).before)[0]?.start ?? tree.start(next);
    return [insertion(at, [...joined, style.separator])];
  }
  const last = tree.child(parent, index - 1);
  if (last === NO_NODE) return [fillEmpty(tree, parent, joined, style)];

  assertUndamaged(tree, last, 'place');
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

function fillEmpty(tree: Tree, parent: Node, content: SplicePart[], style: Style): Splice {
  const { start, end } = interior(tree, parent);
  if (parent === 0) return insertion(start, [...content, style.lineEnd]);
  assertUndamaged(tree, parent, 'content');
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

/**
 * Moves an offset back over the indentation if `sibling` is a record in a file of lines, where the indentation belongs
 * to the entry.
 */
export function withIndent(tree: Tree, sibling: Node, offset: number): number {
  return isLineRecord(tree, sibling) ? offset - indentBefore(tree.bytes, offset) : offset;
}

/** The offset beyond the spaces and tabs that follow (1) or precede (-1) an offset. */
export function skipBlanks(tree: Tree, from: number, step: 1 | -1): number {
  let offset = from;
  const isBlank = (byte: number): boolean => byte === Char.Space || byte === Char.Tab;
  while (offset + step >= 0 && isBlank(tree.bytes.at(step > 0 ? offset : offset - 1))) offset += step;
  return offset;
}

/**
 * The ranges that move when siblings are reordered: the child with the comments before it (`body`), and the comments
 * after its comma (`trail`). The comma itself stays.
 */
function movingRangesOf(tree: Tree, node: Node): { body: Range; trail: Range; trailEndsLine: boolean } {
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

/** Puts `order[i]` where the sibling `slots[i]` stands, with its comments. */
export function permute(tree: Tree, slots: readonly Node[], order: readonly Node[]): Splice[] {
  const moving = slots.filter((slot, index) => slot !== order[index]);
  for (const node of moving) assertUndamaged(tree, node, 'place');
  if (!tree.index.irregular) {
    const bodies = new Map(moving.map((node) => [node, { start: tree.start(node), end: tree.end(node) }]));
    const bodyOf = (node: Node): Range => bodies.get(node) as Range;
    return slots.flatMap((slot, index) =>
      bodies.has(slot) ? [{ ...bodyOf(slot), parts: [bodyOf(order[index])] }] : [],
    );
  }
  const known = new Map(moving.map((node) => [node, movingRangesOf(tree, node)]));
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
