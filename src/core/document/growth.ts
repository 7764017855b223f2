import { WHOLE_LINE_BYTES } from '../basics/limits';
import { Bytes, LINE_FEED } from '../bytes/bytes';
import { piecesSource } from '../bytes/pieces';
import { PiecesBuilder, sizeOf, wholeOf } from '../bytes/runs';
import { memorySource, type Range, type Source } from '../bytes/source';
import { type Dialect, Tree } from '../tree/format';
import { Field } from '../tree/index/block';
import { BlockIndex } from '../tree/index/block-index';
import { Indexer } from '../tree/index/indexer';
import { reindex } from '../tree/index/reindex';
import type { Node } from '../tree/kind';
import { lineage } from '../tree/relatives';
import type { Base, Version } from './base';

/** How far back more text can change the guesses at damage. In a file of lines that never passes the last line. */
const GUESS_BYTES = 2 ** 17;
const SEAM_BYTES = 8;
/** A longer line is taken in unfinished. */
export const LONGEST_PENDING = 2 ** 20;

/**
 * What another program has appended to a base's file belongs to every version, so that no undo takes it away. Only the
 * current one gets it at once. This makes any version current with it, and returns its tree if that has changed.
 */
export async function catchUp(base: Base, version: Version): Promise<Tree | undefined> {
  const { appended } = base;
  const had = version.appendedBytes ?? 0;
  const total = sizeOf(appended);
  if (had === total) return undefined;
  const builder = new PiecesBuilder();
  builder.addFrom(version.pieces ?? wholeOf(base.content.size));
  const size = builder.size;
  let from = had;
  for (const { at, start, end, isComplete } of base.begunLines.filter((line) => line.at >= had)) {
    builder.addFrom(appended, from, at);
    from = at;
    // If edits have moved or changed the entry's start, its rest would run into something else, so it comes whole.
    const content = new Bytes(piecesSource(builder.build(), base.addressed, base.added));
    const begun = Buffer.alloc(end - start - 1);
    base.added.read(begun, start + 1);
    const last = lastLineOf(content, begun.length);
    const isOnNewLine = content.size === 0 || content.at(content.size - 1) === LINE_FEED;
    const added = { start: isOnNewLine ? start + 1 : start, end: isComplete ? start + 1 : end };
    if (!last.equals(begun) && added.start < added.end) builder.add(added);
  }
  builder.addFrom(appended, from);
  const grown = { pieces: builder.build(), index: new BlockIndex(), appendedBytes: total };
  const tree = base.treeOf(grown);
  const doubtful = version.index.errors > 0 && !tree.dialect.lines ? Math.min(size, GUESS_BYTES) : 0;
  await reindex(tree, version.index, [{ from: 0, to: 0, length: size - doubtful }], base.blockSize);
  Object.assign(version, grown);
  return tree;
}

/** The first entry of a log that new lines have given another reading, as when they go on with it. Else Infinity. */
export function firstRereadEntry(before: Tree, after: Tree): Node {
  const reach = before.reader.context?.after;
  if (reach === undefined || before.nodeCount < 2) return Infinity;
  const cursor = before.index.atOffset(Math.max(0, before.index.end.offset - reach));
  if (!cursor.forward((span) => span.get(Field.Errors) + span.get(Field.Asides) === 0)) return Infinity;
  let entry = lineage(before, Math.max(1, cursor.node))[1];
  const isSame = (node: Node): boolean =>
    node < after.nodeCount && before.end(node) === after.end(node) && before.after(node) === after.after(node);
  while (entry < before.nodeCount && isSame(entry) && before.kind(entry) === after.kind(entry))
    entry = before.after(entry);
  return entry < before.nodeCount ? entry : Infinity;
}

/** The end of some text, from the start of a line, of at least a given length and as long as a line can be waited for. */
function lastLineOf(bytes: Bytes, least: number): Buffer {
  const tail = bytes.slice(Math.max(0, bytes.size - LONGEST_PENDING), bytes.size);
  const latest = tail.length - least - 1;
  return latest < 0 ? tail : tail.subarray(tail.lastIndexOf(LINE_FEED, latest) + 1);
}

/** A short text, read in the way that a document is. */
function readAlike({ format, dialect }: Tree, text: Buffer): Tree {
  const unmarked = { ...dialect, markLength: 0 } as Dialect;
  const tree = new Tree(new Bytes(memorySource(text)), format, unmarked, new BlockIndex());
  const indexer = new Indexer(tree.reader, tree.index, WHOLE_LINE_BYTES);
  while (!tree.index.complete) indexer.step();
  return tree;
}

/** Whether the bytes from an offset on would make a log of a file of whole values. */
export function turnsIntoLog(tree: Tree, file: Source, offset: number): boolean {
  if (tree.dialect.lines || tree.index.errors > 0) return false;
  const appended = new Bytes(file).slice(offset, Math.min(file.size, offset + WHOLE_LINE_BYTES));
  return tree.format.reconsider?.(readAlike(tree, Buffer.concat([Buffer.from('{}\n'), appended])), 1) !== undefined;
}

/** The text that appended bytes continue on the same line or in the same entry. */
export interface BegunEntry {
  lines: Buffer;
  /** The appended bytes begin a record of their own, and only the line feed before it is missing. */
  isComplete: boolean;
}

/** Looks at the place in a file of lines where appended bytes begin. Undefined if a new line and entry begin there. */
export function begunEntry(like: Tree, file: Source, offset: number): BegunEntry | undefined {
  const before = new Bytes({ read: file.read, size: offset });
  const around = new Bytes(file, SEAM_BYTES);
  const seam = around.text(Math.max(0, offset - 1), offset + SEAM_BYTES);
  if (offset === 0 || /^(\n|[^]\r?\n)([A-Za-z]|\{"|$)/.test(seam)) return undefined;
  const lines = lastLineOf(before, WHOLE_LINE_BYTES);
  const tree = readAlike(like, Buffer.concat([lines, around.slice(offset, offset + WHOLE_LINE_BYTES)]));
  const entry = lineage(tree, tree.nodeFrom(lines.length - 1))[1];
  const isSpread = entry !== undefined && tree.end(entry) > lines.length;
  const start = isSpread ? tree.start(entry) : /^[^][\r\n]/.test(seam) ? undefined : lines.length;
  if (start === undefined) return undefined;
  const next = entry === undefined ? tree.nodeCount : tree.after(entry);
  return {
    lines: lines.subarray(lines.subarray(0, start).lastIndexOf(LINE_FEED) + 1),
    isComplete: !isSpread && next < tree.nodeCount && tree.start(next) === lines.length,
  };
}

export function noteAppended(base: Base, addresses: Range, begun?: BegunEntry): void {
  if (begun?.lines.length && addresses.end > addresses.start) {
    const start = base.added.nextAddress;
    base.added.append([Buffer.of(LINE_FEED), begun.lines]);
    base.begunLines.push({
      at: sizeOf(base.appended),
      start,
      end: base.added.nextAddress,
      isComplete: begun.isComplete,
    });
  }
  const builder = new PiecesBuilder();
  builder.addFrom(base.appended);
  builder.add(addresses);
  base.appended = builder.build();
}
