import type { Bytes } from '../../../bytes/bytes';
import type { Range } from '../../../bytes/source';
import { LEVELS } from '../../../tree/index/block';
import { BlockIndex } from '../../../tree/index/block-index';
import { Indexer } from '../../../tree/index/indexer';
import { type IndexSegment, segmentOf } from '../../../tree/index/segment';
import { Kind } from '../../../tree/kind';
import type { Reader } from '../../../tree/reader';
import type { JsonDialect } from '../dialect';
import { threadKernel } from './kernel';
import { UNKNOWN_MARK } from './indexing-pass';
import { ParentKind } from './validation';

/**
 * Indexes a segment in the middle of a file, so that the pool can work ahead of the document's thread. A segment starts
 * where a node most likely does, and guesses the containers that are open there. The index checks both guesses before
 * it adopts the segment.
 */

const SEARCHED_BYTES = [2 ** 10, 2 ** 16];
const LINE_START = /\n[ \t\r]*(?=[!-.0-~])/;
/** Matches the start of a key. The match cannot lie inside a string, where its quotes would be escaped. */
const KEY_START = /,\s*(?="[^"\\]{0,100}"\s*:)/;
const ENTRY_START = /(?:[\]}\d]|[^\\]"),\s*(?=[-\d"[{])/;

/** The first likely start of a node from `offset` on. Two segments that meet at `offset` get the same answer. */
function likelyStart(bytes: Bytes, offset: number, lines: boolean): { start: number; isKey: boolean } | undefined {
  for (const length of SEARCHED_BYTES) {
    const text = bytes.slice(offset, offset + length).toString('latin1');
    for (const pattern of lines ? [LINE_START] : [KEY_START, ENTRY_START]) {
      const match = pattern.exec(text);
      if (match) return { start: offset + match.index + match[0].length, isKey: pattern === KEY_START };
    }
  }
  return undefined;
}

/** A placeholder index, whose single block stands for the first `bytes` bytes of the file. */
function placeholderIndex(bytes: number, opened: number[]): BlockIndex {
  const index = new BlockIndex();
  const levels = new Array<number>(LEVELS).fill(1);
  const counts = { lines: 0, nodes: 1, errors: 0, warnings: 0, asides: 0, irregular: 0 };
  index.append({ ...counts, bytes, depthChange: opened.length, lowest: 0, levels, opened });
  return index;
}

export function indexAhead(
  reader: Reader,
  bytes: Bytes,
  dialect: JsonDialect,
  range: Range,
  blockSize: number,
): IndexSegment | undefined {
  const kernel = threadKernel();
  const place = likelyStart(bytes, range.start, dialect.lines);
  const cutAt = likelyStart(bytes, range.end, dialect.lines)?.start ?? range.end;
  if (!kernel || !place || place.start >= cutAt) return undefined;
  if (dialect.lines) {
    const index = placeholderIndex(place.start, [Kind.Array]);
    const indexer = new Indexer(reader, index, blockSize);
    while (!index.complete && index.end.offset < cutAt) indexer.step(cutAt);
    return segmentOf(index, 'top');
  }

  const { exports } = kernel;
  const depth = exports.GUESSED_DEPTHS.value - 1;
  const guessed = kernel.bytesAt(exports.GUESSED.value, depth + 1).fill(ParentKind.Unknown);
  guessed[depth] = place.isKey ? ParentKind.InObject : ParentKind.InArray;
  const index = placeholderIndex(place.start, [Kind.Array, ...new Array<number>(depth - 1).fill(UNKNOWN_MARK)]);
  // The plain scanner cannot guess containers, so the segment ends at the first block that the kernel declines.
  const accelerator = reader.accelerate?.(index, blockSize);
  while (index.end.offset < cutAt && accelerator?.step(cutAt));
  return segmentOf(
    index,
    Array.from(guessed.subarray(1), (kind) => (kind === ParentKind.InObject ? Kind.Object : Kind.Array)),
  );
}
