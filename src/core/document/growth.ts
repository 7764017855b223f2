import { Bytes, LINE_FEED } from '../bytes/bytes';
import { piecesSource } from '../bytes/pieces';
import { PiecesBuilder, sizeOf, wholeOf } from '../bytes/runs';
import type { Range } from '../bytes/source';
import type { Tree } from '../tree/format';
import { Field } from '../tree/index/block';
import { BlockIndex } from '../tree/index/block-index';
import { reindex } from '../tree/index/reindex';
import type { Node } from '../tree/kind';
import { lineage } from '../tree/relatives';
import type { Base, Version } from './base';

/** How far back more text can change the guesses at damage. In a file of lines that never passes the last line. */
const GUESS_BYTES = 2 ** 17;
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
  for (const { at, start, end } of base.begunLines.filter((line) => line.at >= had)) {
    builder.addFrom(appended, from, at);
    from = at;
    // If edits have moved or changed the line's start, its rest would run into something else, so it comes whole.
    const content = new Bytes(piecesSource(builder.build(), base.addressed, base.added));
    const begun = Buffer.alloc(end - start - 1);
    base.added.read(begun, start + 1);
    const last = lastLineOf(content);
    if (!last.equals(begun)) builder.add({ start: last.length === 0 ? start + 1 : start, end });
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

/** What follows the last line feed, or as much of that as a line can be waited for. */
export function lastLineOf(bytes: Bytes): Buffer {
  const { size } = bytes;
  if (size === 0 || bytes.at(size - 1) === LINE_FEED) return Buffer.alloc(0);
  const tail = bytes.slice(Math.max(0, size - LONGEST_PENDING), size);
  return tail.subarray(tail.lastIndexOf(LINE_FEED) + 1);
}

/** `begun` is the start of the line that the new bytes go on with, if they do. */
export function noteAppended(base: Base, addresses: Range, begun?: Buffer): void {
  if (begun?.length && addresses.end > addresses.start) {
    const start = base.added.nextAddress;
    base.added.append([Buffer.of(LINE_FEED), begun]);
    base.begunLines.push({ at: sizeOf(base.appended), start, end: base.added.nextAddress });
  }
  const builder = new PiecesBuilder();
  builder.addFrom(base.appended);
  builder.add(addresses);
  base.appended = builder.build();
}
