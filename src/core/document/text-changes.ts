import { isAscii } from 'node:buffer';
import { keptBetween } from '../bytes/kept-ranges';
import type { Bytes } from '../bytes/bytes';
import type { PieceTree } from '../bytes/piece-tree';
import type { Range } from '../bytes/source';
import type { TextChange } from '../tree/edit/edit';
import { unitsOfByte } from '../tree/positions';

/**
 * Turns the difference between two versions into changes for VS Code's text model, with offsets in UTF-16 code units.
 * This is how an edit in the tree reaches the `TextDocument` of a view of text.
 */

/** More changes than this become one, which a text editor applies faster. */
const MAX_CHANGES = 1_000;

interface Content {
  pieces: PieceTree;
  bytes: Bytes;
}

/** The ranges that differ between two versions, in order. Bytes that have moved back count as new. */
function differences(before: Content, after: Content): { old: Range; fresh: Range }[] {
  const found: { old: Range; fresh: Range }[] = [];
  let [from, to, offset] = [0, 0, 0];
  const keep = (oldStart: number, length: number): void => {
    if (oldStart > from || offset > to)
      found.push({ old: { start: from, end: oldStart }, fresh: { start: to, end: offset } });
    from = oldStart + length;
    to = offset + length;
  };
  for (const run of keptBetween(before.pieces, after.pieces)) {
    offset = run.to;
    if (run.from >= from) keep(run.from, run.length);
  }
  offset = after.bytes.size;
  keep(before.bytes.size, 0);
  return found;
}

/** The number of UTF-16 code units in a range of UTF-8. */
function unitsIn(bytes: Bytes, start: number, end: number): number {
  let units = 0;
  for (const piece of bytes.buffers(start, end)) {
    units += isAscii(piece) ? piece.length : piece.reduce((total, byte) => total + unitsOfByte(byte), 0);
  }
  return units;
}

/** The changes that turn the text `before` into the text `after`. */
export function textChanges(before: Content, after: Content): TextChange[] {
  let ranges = differences(before, after);
  // A text editor has no position between the CR and the LF of a line end.
  const splitsLineEnd = (bytes: Bytes, offset: number): boolean =>
    offset > 0 && bytes.at(offset - 1) === 0x0d && bytes.at(offset) === 0x0a;
  const splits = (edge: 'start' | 'end') => (range: (typeof ranges)[number]) =>
    splitsLineEnd(before.bytes, range.old[edge]) || splitsLineEnd(after.bytes, range.fresh[edge]);
  if (ranges.length > MAX_CHANGES || ranges.some(splits('start')) || ranges.some(splits('end'))) {
    const [first, last] = [ranges[0], ranges[ranges.length - 1]];
    const [widenStart, widenEnd] = [Number(splits('start')(first)), Number(splits('end')(last))];
    const span = (side: 'old' | 'fresh'): Range => ({
      start: first[side].start - widenStart,
      end: last[side].end + widenEnd,
    });
    ranges = [{ old: span('old'), fresh: span('fresh') }];
  }
  let [offset, units] = [0, 0];
  return ranges.map(({ old, fresh }) => {
    const start = units + unitsIn(before.bytes, offset, old.start);
    const length = unitsIn(before.bytes, old.start, old.end);
    offset = old.end;
    units = start + length;
    return { start, length, text: after.bytes.text(fresh.start, fresh.end) };
  });
}
