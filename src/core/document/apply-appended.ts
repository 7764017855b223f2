import { WHOLE_LINE_BYTES } from '../basics/limits';
import { Bytes, LINE_FEED } from '../bytes/bytes';
import { piecesSource } from '../bytes/splices';
import { PiecesBuilder, sizeOf, singleRunTree } from '../bytes/piece-tree';
import { memorySource, type Range, type Source } from '../bytes/source';
import { type Dialect, Tree } from '../tree/format';
import { Field } from '../tree/index/block';
import { BlockIndex } from '../tree/index/block-index';
import { Indexer } from '../tree/index/indexer';
import { reindex } from '../tree/index/reindex';
import type { Node } from '../tree/kind';
import { lineage } from '../tree/relatives';
import type { Base, Version } from './base';

/**
 * Adds the bytes that another program has appended to the file, such as new log lines, to a document's versions.
 * `storage/read-appended.ts` reads those bytes from disk. The hard case is a line that was unfinished, and that the
 * user has edited or moved before its rest arrives.
 */

/** How far back appended text can change the recovery from damage. In a file of lines it affects only the last line. */
const RECOVERY_LOOKBACK_BYTES = 2 ** 17;
const BOUNDARY_BYTES = 8;
/** An unfinished last line is held back until it ends, unless it is longer than this. */
export const MAX_PENDING_LINE_BYTES = 2 ** 20;

/**
 * Updates `version` in place with the appended bytes that it lacks. Returns its new tree, or undefined if it lacked
 * none. Appended bytes belong to every version, so that no undo removes them, but only the current version gets them at
 * once.
 */
export async function applyAppended(base: Base, version: Version): Promise<Tree | undefined> {
  const { appended } = base;
  const included = version.appendedBytes ?? 0;
  const total = sizeOf(appended);
  if (included === total) return undefined;
  const builder = new PiecesBuilder();
  builder.addFrom(version.pieces ?? singleRunTree(base.content.size));
  const size = builder.size;
  let from = included;
  for (const { at, start, end, isComplete } of base.continuedLines.filter((line) => line.at >= included)) {
    builder.addFrom(appended, from, at);
    from = at;
    // If edits have moved or changed the entry's start, its rest would join other text, so the start is repeated.
    const content = new Bytes(piecesSource(builder.build(), base.addressed, base.added));
    const unfinished = Buffer.alloc(end - start - 1);
    base.added.read(unfinished, start + 1);
    const last = lastLineOf(content, unfinished.length);
    const isOnNewLine = content.size === 0 || content.at(content.size - 1) === LINE_FEED;
    const added = { start: isOnNewLine ? start + 1 : start, end: isComplete ? start + 1 : end };
    if (!last.equals(unfinished) && added.start < added.end) builder.add(added);
  }
  builder.addFrom(appended, from);
  const grown = { pieces: builder.build(), index: new BlockIndex(), appendedBytes: total };
  const tree = base.treeOf(grown);
  const rescanned = version.index.errors > 0 && !tree.dialect.lines ? Math.min(size, RECOVERY_LOOKBACK_BYTES) : 0;
  await reindex(tree, version.index, [{ from: 0, to: 0, length: size - rescanned }], base.blockSize);
  Object.assign(version, grown);
  return tree;
}

/**
 * The first entry of a log that is parsed differently after an append, as when the new lines continue it. Infinity if
 * there is none.
 */
export function firstRereadEntry(before: Tree, after: Tree): Node {
  const lookahead = before.reader.context?.after;
  if (lookahead === undefined || before.nodeCount < 2) return Infinity;
  const cursor = before.index.atOffset(Math.max(0, before.index.end.offset - lookahead));
  if (!cursor.forward((span) => span.get(Field.Errors) + span.get(Field.Asides) === 0)) return Infinity;
  let entry = lineage(before, Math.max(1, cursor.node))[1];
  const isSame = (node: Node): boolean =>
    node < after.nodeCount && before.end(node) === after.end(node) && before.after(node) === after.after(node);
  while (entry < before.nodeCount && isSame(entry) && before.kind(entry) === after.kind(entry))
    entry = before.after(entry);
  return entry < before.nodeCount ? entry : Infinity;
}

/** The last whole lines of some text, enough to cover `minLength` bytes but at most `MAX_PENDING_LINE_BYTES`. */
function lastLineOf(bytes: Bytes, minLength: number): Buffer {
  const tail = bytes.slice(Math.max(0, bytes.size - MAX_PENDING_LINE_BYTES), bytes.size);
  const latest = tail.length - minLength - 1;
  return latest < 0 ? tail : tail.subarray(tail.lastIndexOf(LINE_FEED, latest) + 1);
}

/** Parses and indexes a short text in the format and dialect of another tree. */
function parseLike({ format, dialect }: Tree, text: Buffer): Tree {
  const unmarked = { ...dialect, markLength: 0 } as Dialect;
  const tree = new Tree(new Bytes(memorySource(text)), format, unmarked, new BlockIndex());
  const indexer = new Indexer(tree.reader, tree.index, WHOLE_LINE_BYTES);
  while (!tree.index.complete) indexer.step();
  return tree;
}

/** Whether the bytes from `offset` on would make a file of whole JSON values be read by lines, as a log. */
export function turnsIntoLog(tree: Tree, file: Source, offset: number): boolean {
  if (tree.dialect.lines || tree.index.errors > 0) return false;
  const appended = new Bytes(file).slice(offset, Math.min(file.size, offset + WHOLE_LINE_BYTES));
  return tree.format.reconsider?.(parseLike(tree, Buffer.concat([Buffer.from('{}\n'), appended])), 1) !== undefined;
}

/** The last lines before an append, which the appended bytes continue on the same line or in the same entry. */
export interface UnfinishedEntry {
  lines: Buffer;
  /** The appended bytes begin a record of their own, and only the line feed before it is missing. */
  isComplete: boolean;
}

/**
 * Finds the text that the bytes appended at `offset` continue, in a file of lines. Undefined if a new line and a new
 * entry begin there.
 */
export function unfinishedEntryAt(like: Tree, file: Source, offset: number): UnfinishedEntry | undefined {
  const before = new Bytes({ read: file.read, size: offset });
  const around = new Bytes(file, BOUNDARY_BYTES);
  const boundary = around.text(Math.max(0, offset - 1), offset + BOUNDARY_BYTES);
  if (offset === 0 || /^(\n|[^]\r?\n)([A-Za-z]|\{"|$)/.test(boundary)) return undefined;
  const lines = lastLineOf(before, WHOLE_LINE_BYTES);
  const tree = parseLike(like, Buffer.concat([lines, around.slice(offset, offset + WHOLE_LINE_BYTES)]));
  const entry = lineage(tree, tree.nodeFrom(lines.length - 1))[1];
  const spansBoundary = entry !== undefined && tree.end(entry) > lines.length;
  const start = spansBoundary ? tree.start(entry) : /^[^][\r\n]/.test(boundary) ? undefined : lines.length;
  if (start === undefined) return undefined;
  const next = entry === undefined ? tree.nodeCount : tree.after(entry);
  return {
    lines: lines.subarray(lines.subarray(0, start).lastIndexOf(LINE_FEED) + 1),
    isComplete: !spansBoundary && next < tree.nodeCount && tree.start(next) === lines.length,
  };
}

/** Records appended bytes in the base, from where `applyAppended` adds them to each version. */
export function noteAppended(base: Base, addresses: Range, unfinished?: UnfinishedEntry): void {
  if (unfinished?.lines.length && addresses.end > addresses.start) {
    const start = base.added.nextAddress;
    base.added.append([Buffer.of(LINE_FEED), unfinished.lines]);
    base.continuedLines.push({
      at: sizeOf(base.appended),
      start,
      end: base.added.nextAddress,
      isComplete: unfinished.isComplete,
    });
  }
  const builder = new PiecesBuilder();
  builder.addFrom(base.appended);
  builder.add(addresses);
  base.appended = builder.build();
}
