import { type Bytes, END } from '../../bytes/bytes';
import { Char } from './characters';
import type { JsonDialect } from './dialect';
import { skipBlank } from './fillers';
import { findRecord } from './record-start';

/** Finds the end of a preamble: other text before a file's only value, such as `var data =` or HTTP headers. */

const MAX_PREAMBLE_BYTES = 2 ** 16;

const bodyStartCache = new WeakMap<Bytes, number>();

/**
 * Where the JSON begins, after the byte-order mark and any preamble. An edit can move this offset, so it is computed
 * from the bytes instead of being stored in the dialect.
 */
export function bodyStartIn(bytes: Bytes, dialect: JsonDialect): number {
  if (!dialect.preamble) return dialect.markLength;
  const start = bodyStartCache.get(bytes) ?? preambleEnd(bytes, dialect);
  bodyStartCache.set(bytes, start);
  return start;
}

function preambleEnd(bytes: Bytes, { markLength }: JsonDialect): number {
  let hasText = false;
  for (let line = markLength; line < MAX_PREAMBLE_BYTES && bytes.at(line) !== END;) {
    const first = skipBlank(bytes, line);
    const found = findRecord(bytes, line, true);
    if (found !== undefined) return hasText || found > first ? found : markLength;
    hasText ||= bytes.at(first) !== Char.LineFeed;
    line = bytes.find(Char.LineFeed, line, MAX_PREAMBLE_BYTES) + 1;
  }
  return markLength;
}
