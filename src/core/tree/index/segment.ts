import { type Block, readRecord, RECORD_LENGTH, writeRecord } from './block';
import type { BlockIndex } from './block-index';

/** Blocks that were found without what lies before them, and what they take for granted there. Plain data. */
export interface IndexSegment {
  start: number;
  end: number;
  /** The marks of the innermost containers that must be open at the start, outermost first. None is the top level. */
  within: number[];
  /** It must start no deeper than this. */
  depth: number;
  records: Float64Array;
  opened: Block['opened'][];
  hasBadBytes: boolean;
}

/**
 * The blocks of an index whose first block only stands in for what lies before them. `guesses` are the marks of the
 * containers that this block has left open.
 */
export function segmentOf(index: BlockIndex, guesses: number[] | 'top'): IndexSegment | undefined {
  const cursor = index.atNode(1);
  const { offset: start, depth } = cursor;
  const blocks: Block[] = [];
  let lowest = depth;
  // The last block of a file also closes the top level, which is left to whoever has the whole index.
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

/** Appends a stretch that starts at the index's end, if what it takes for granted is true. */
export function appendSegment(
  index: BlockIndex,
  { within, depth, records, opened, hasBadBytes }: IndexSegment,
): boolean {
  const open = index.openAt(index.end.node).slice(1);
  const first = open.length - within.length;
  if (index.end.depth > depth || first < 0 || within.some((mark, level) => open[first + level].mark !== mark))
    return false;
  opened.forEach((marks, at) => index.append(readRecord(records, at * RECORD_LENGTH, marks)));
  index.hasBadBytes ||= hasBadBytes;
  return true;
}
