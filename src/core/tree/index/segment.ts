import { type Block, readRecord, RECORD_LENGTH, writeRecord } from './block';
import type { BlockIndex } from './block-index';

/**
 * Parallel indexing. A pool thread indexes a range of the file by guessing which containers are open at its start. The
 * `Indexer` appends the resulting segment when it arrives there, if the guess proves right.
 */

/** Blocks that were indexed without the bytes before them, with what they assume about those bytes. Plain data. */
export interface IndexSegment {
  start: number;
  end: number;
  /** The marks of the innermost containers that must be open at the start, outermost first. Empty at the top level. */
  within: number[];
  /** The segment is valid only if it starts no deeper than this. */
  depth: number;
  records: Float64Array;
  opened: Block['opened'][];
  hasBadBytes: boolean;
}

/**
 * Makes a segment from an index whose first block is a placeholder for the unread bytes before the segment. `guesses`
 * are the marks of the containers that the placeholder leaves open. Undefined if there are no blocks to use.
 */
export function segmentOf(index: BlockIndex, guesses: number[] | 'top'): IndexSegment | undefined {
  const cursor = index.atNode(1);
  const { offset: start, depth } = cursor;
  const blocks: Block[] = [];
  let lowest = depth;
  // The last block of a file also closes the top level, so it is left to the thread that has the whole index.
  for (; !cursor.atEnd && cursor.depth + cursor.block.depthChange > 0; cursor.next()) {
    blocks.push(cursor.block);
    lowest = Math.min(lowest, cursor.lowestDepth);
  }
  if (blocks.length === 0) return undefined;
  const records = new Float64Array(blocks.length * RECORD_LENGTH);
  blocks.forEach((block, at) => writeRecord(records, at * RECORD_LENGTH, block));
  const within = guesses === 'top' ? [] : guesses.slice(Math.min(lowest, cursor.depth) - 1);
  const opened = blocks.map((block) => block.opened);
  return { start, end: cursor.offset, within, depth, records, opened, hasBadBytes: index.hasBadBytes };
}

/** Appends a segment that starts at the index's end. Returns false, adding nothing, if its assumptions are wrong. */
export function appendSegment(
  index: BlockIndex,
  { within, depth, records, opened, hasBadBytes }: IndexSegment,
): boolean {
  // Leave out node 0, which is always open.
  const open = index.openAt(index.end.node).slice(1);
  const first = open.length - within.length;
  if (index.end.depth > depth || first < 0 || within.some((mark, level) => open[first + level].mark !== mark))
    return false;
  opened.forEach((marks, at) => index.append(readRecord(records, at * RECORD_LENGTH, marks)));
  index.hasBadBytes ||= hasBadBytes;
  return true;
}
