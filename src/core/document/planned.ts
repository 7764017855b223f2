import * as fs from 'node:fs';
import { Failure } from '../basics/failure';
import { MAX_ADDED_BYTES, MAX_BACKED_UP_SPOOL_BYTES, MAX_SPLICES } from '../basics/limits';
import { formatCount } from '../basics/wording';
import { Bytes } from '../bytes/bytes';
import { Output, writeFully } from '../bytes/output';
import type { SpooledBytes } from '../bytes/pieces';
import { openScratch } from '../bytes/scratch';
import type { Range, Source } from '../bytes/source';
import { SpliceReader } from '../bytes/splice-file';
import { ENCODINGS, inEncoding } from '../bytes/text/encodings';
import type { Plan } from '../tree/edit/plan';
import type { Base } from './base';

/** A plan with too many splices to hold is carried out on a copy of the range that it changes, in a temporary file. */

/** With more splices, a copy of a short range takes less memory and time than their pieces. */
const MANY_SPLICES = 100_000;
const SHORT_SPAN_BYTES = 2 ** 26;
const COPY_BYTES = 2 ** 20;

export interface Extent extends Range {
  count: number;
  /** Of the range afterwards. */
  length: number;
  isSpooled: boolean;
  /** The spool is too large for a backup. */
  isVolatile: boolean;
}

export function extentOf({ descriptor, late }: Plan): Extent {
  const splices = new SpliceReader(descriptor, late);
  let [count, start, added, removed] = [0, 0, 0, 0];
  while (splices.next()) {
    if (count++ === 0) start = splices.start;
    added += splices.bytes.length;
    removed += splices.end - splices.start;
  }
  const length = splices.end - start + added - removed;
  const isSpooled =
    count > MAX_SPLICES || added > MAX_ADDED_BYTES || (count > MANY_SPLICES && length <= SHORT_SPAN_BYTES);
  return {
    start,
    end: splices.end,
    count,
    length,
    isSpooled,
    isVolatile: isSpooled && length > MAX_BACKED_UP_SPOOL_BYTES,
  };
}

/** A save converts spooled text back to the file's encoding, which must give the bytes that it came from. */
export function convertsBack({ transcoded, file, data }: Base): boolean {
  if (!transcoded) return true;
  const stored = new Bytes(file);
  let offset = 0;
  for (const piece of inEncoding(new Bytes(transcoded).pieces(0, transcoded.size), data.encoding)) {
    if (!piece.equals(stored.slice(offset, offset + piece.length))) return false;
    offset += piece.length;
  }
  return true;
}

export function refuseToSpool({ data }: Base): Failure {
  return new Failure(
    `This file has bytes that do not convert back to ${ENCODINGS[data.encoding]}, so one edit of it is limited to ${formatCount(MAX_SPLICES)} changes.`,
  );
}

/** Writes the changed range. `spell` may respell new bytes, and `goOn` may throw to stop. */
export async function spool(
  source: Source,
  plan: Plan,
  extent: Extent,
  spell: (bytes: Buffer) => Buffer,
  goOn: (fraction: number) => Promise<void>,
): Promise<SpooledBytes> {
  const descriptor = openScratch();
  try {
    const output = new Output((bytes) => writeFully(descriptor, bytes), COPY_BYTES);
    const splices = new SpliceReader(plan.descriptor, plan.late);
    const window = Buffer.allocUnsafe(COPY_BYTES);
    let [offset, windowStart, windowEnd] = [extent.start, 0, 0];
    while (splices.next()) {
      while (offset < splices.start) {
        if (offset >= windowEnd) {
          await goOn((offset - extent.start) / (extent.end - extent.start));
          [windowStart, windowEnd] = [offset, offset + source.read(window, offset)];
        }
        const end = Math.min(splices.start, windowEnd);
        output.bytes(window, offset - windowStart, end - windowStart);
        offset = end;
      }
      if (splices.bytes.length > 0) output.bytes(spell(splices.bytes));
      offset = splices.end;
    }
    output.flush();
    return { descriptor, length: fs.fstatSync(descriptor).size };
  } catch (error) {
    fs.closeSync(descriptor);
    throw error;
  }
}
