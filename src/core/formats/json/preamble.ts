import { type Bytes, END } from '../../bytes/bytes';
import { Char } from './characters';
import type { JsonDialect } from './dialect';
import { skipBlank } from './fillers';
import { findRecord } from './record-start';

const LONGEST_PREAMBLE = 2 ** 16;

const known = new WeakMap<Bytes, number>();

/** Where the JSON begins, after the byte-order mark and any other text. An edit may move that, so the bytes decide. */
export function bodyStartIn(bytes: Bytes, dialect: JsonDialect): number {
  if (!dialect.preamble) return dialect.markLength;
  const start = known.get(bytes) ?? preambleEnd(bytes, dialect);
  known.set(bytes, start);
  return start;
}

function preambleEnd(bytes: Bytes, { markLength }: JsonDialect): number {
  let hasText = false;
  for (let line = markLength; line < LONGEST_PREAMBLE && bytes.at(line) !== END;) {
    const first = skipBlank(bytes, line);
    const found = findRecord(bytes, line, true);
    if (found !== undefined) return hasText || found > first ? found : markLength;
    hasText ||= bytes.at(first) !== Char.LineFeed;
    line = bytes.find(Char.LineFeed, line, LONGEST_PREAMBLE) + 1;
  }
  return markLength;
}
