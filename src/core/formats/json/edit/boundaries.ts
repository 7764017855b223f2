import { Failure } from '../../../basics/failure';
import { formatCount } from '../../../basics/wording';
import { END } from '../../../bytes/bytes';
import { type KeptRange, splicePartLength, type SplicePart, type Splice } from '../../../bytes/splices';
import type { Tree } from '../../../tree/format';
import { Kind } from '../../../tree/kind';
import { lineAt } from '../../../tree/positions';
import { firstErrorIn } from '../../../tree/problems';
import { lineage } from '../../../tree/relatives';
import { Char, isCloser, isOpener, isSpace } from '../characters';
import { dialectOf } from '../dialect';
import { bodyStart } from '../gaps';
import { nextVisible } from '../line-breaks';

/**
 * Guards the places where an edit's new text meets the old text, so that the bytes which the edit keeps are still
 * parsed as before. `keepRecordsApart` runs before each round of splices, and `verifyKept` after it.
 */

/** `verifyKept` checks only this many of the kept runs, from the start of the file. */
const MAX_CHECKED_RUNS = 2_000;

/** The first (0) or last (-1) byte or character code of a part. */
function edgeByteOf(tree: Tree, part: SplicePart, edge: 0 | -1): number {
  if (typeof part === 'string') return part.charCodeAt(edge === 0 ? 0 : part.length - 1);
  return part instanceof Uint8Array ? (part.at(edge) ?? END) : tree.bytes.at(edge === 0 ? part.start : part.end - 1);
}

function isEdgeOfRecord(tree: Tree, offset: number): boolean {
  let node = tree.nodeFrom(offset);
  while (tree.level(node) > 1) node = tree.parent(node);
  return node > 0 && (tree.start(node) === offset || tree.end(node) === offset);
}

/**
 * Adds a space wherever a splice would make two records touch, since `1` and `2` would become `12`. Records whose
 * brackets meet, as in `{}{}`, need no space.
 */
export function keepRecordsApart(tree: Tree, splices: Splice[]): Splice[] {
  if (tree.root !== 0 || dialectOf(tree).lines) return splices;
  const runTogether = (left: number, right: number, offset: number): boolean =>
    ![left, right].some((byte) => byte === END || isSpace(byte)) &&
    !(isCloser(left) && isOpener(right)) &&
    isEdgeOfRecord(tree, offset);
  const ordered = splices.toSorted((a, b) => a.start - b.start || a.end - b.end);
  let last = END;
  return ordered.map(({ start, end, parts: given }, index) => {
    const parts = given.filter((part) => splicePartLength(part) > 0);
    if (ordered[index - 1]?.end !== start) last = start > bodyStart(tree) ? tree.bytes.at(start - 1) : END;
    if (parts.length > 0) {
      if (runTogether(last, edgeByteOf(tree, parts[0], 0), start)) parts.unshift(' ');
      last = edgeByteOf(tree, parts[parts.length - 1], -1);
    }
    if (ordered[index + 1]?.start !== end && runTogether(last, tree.bytes.at(end), end)) parts.push(' ');
    return { start, end, parts };
  });
}

/** How many values begin before an offset. */
function valuesBefore(tree: Tree, offset: number): number {
  const node = tree.nodeFrom(offset);
  return node > 0 && tree.valueStart(node) >= offset ? node - 1 : node;
}

/** How many values begin in a range, and where the last of them ends, relative to the start of the range. */
function valuesIn(tree: Tree, start: number, length: number): { count: number; lastEnd: number } {
  const last = valuesBefore(tree, start + length);
  const count = last - valuesBefore(tree, start);
  return { count, lastEnd: count > 0 ? tree.end(last) - start : 0 };
}

function isInsideText(tree: Tree, offset: number): boolean {
  const node = tree.nodeFrom(offset);
  return tree.kind(node) === Kind.Invalid && tree.valueStart(node) < offset && offset < tree.end(node);
}

/**
 * Whether the new text in a range was parsed as part of a record's prefix or suffix instead of as a value. That happens
 * to a number that follows a record on the same line.
 */
function isSwallowedBesideRecord(tree: Tree, start: number, end: number): boolean {
  const first = nextVisible(tree.bytes, start, end);
  if (first >= end || !dialectOf(tree).lines || [Char.Comma, Char.Slash].includes(tree.bytes.at(first))) return false;
  const entry = lineage(tree, tree.nodeFrom(first))[1];
  return entry !== undefined && (first < tree.valueStart(entry) || first >= tree.end(entry));
}

function hasSharedLines(tree: Tree): boolean {
  return dialectOf(tree).lines && tree.index.warnings > 0;
}

function unsafeEditFailure(tree: Tree, offset: number): Failure {
  const entry = lineage(tree, tree.nodeFrom(offset))[1];
  const isDamaged =
    tree.index.errors > 0 && (!dialectOf(tree).lines || entry === undefined || firstErrorIn(tree, entry));
  const place = `in line ${formatCount(lineAt(tree, offset) + 1)}`;
  return new Failure(
    `This edit is not safe next to ${isDamaged ? 'damage' : 'other text'} ${place}: the text around it would be read in another way.`,
  );
}

/**
 * Throws if a kept run of bytes has gained or lost a value, or if one of its values has swallowed more text. Damaged
 * files and logs are parsed by guesses, which a nearby edit can change.
 */
export function verifyKept(before: Tree, after: Tree, kept: readonly KeptRange[]): void {
  if (before.index.errors + before.index.asides + after.index.asides === 0 && !hasSharedLines(before)) return;
  let addedFrom = 0;
  for (const { from, to, length } of kept.slice(0, MAX_CHECKED_RUNS)) {
    const [old, now] = [valuesIn(before, from, length), valuesIn(after, to, length)];
    const isSwallowed =
      isSwallowedBesideRecord(after, addedFrom, to) || (isInsideText(after, to) && !isInsideText(before, from));
    addedFrom = to + length;
    if (!isSwallowed && old.count === now.count && (old.lastEnd > length || old.lastEnd === now.lastEnd)) continue;
    throw unsafeEditFailure(before, isSwallowed ? Math.max(0, from - 1) : from + length);
  }
  if (kept.length <= MAX_CHECKED_RUNS && isSwallowedBesideRecord(after, addedFrom, after.bytes.size))
    throw unsafeEditFailure(before, before.bytes.size - 1);
}
