import * as fs from 'node:fs';
import { Failure } from '../basics/failure';
import { MAX_ADDED_BYTES, MAX_BACKED_UP_SPOOL_BYTES, MAX_SPLICES } from '../basics/limits';
import { formatCount } from '../basics/wording';
import { Bytes } from '../bytes/bytes';
import { Output, writeFully } from '../bytes/output';
import type { SpooledBytes } from '../bytes/splices';
import { openScratch } from '../bytes/scratch';
import type { Range, Source } from '../bytes/source';
import { SpliceReader } from '../bytes/splice-file';
import { ENCODINGS, inEncoding } from '../bytes/text/encodings';
import type { Plan } from '../tree/edit/plan';
import type { Base } from './base';

/**
 * Handles a bulk edit whose plan has too many splices to hold in memory. The range that the plan changes is copied to a
 * temporary file with the splices applied, and the new version refers to that spool. `transaction.ts` calls this.
 */

/** With more splices, a copy of a short range takes less memory and time than their pieces. */
const MANY_SPLICES = 100_000;
const SHORT_SPAN_BYTES = 2 ** 26;
const COPY_BYTES = 2 ** 20;

/** The range from a plan's first splice to its last, and how the plan is to be applied. */
export interface PlanExtent extends Range {
  /** The number of splices. */
  count: number;
  /** The length of the range after the edit. */
  length: number;
  isSpooled: boolean;
  /** The edit is spooled, and the spool is too large for a backup. */
  isVolatile: boolean;
}

export function extentOf({ descriptor, late }: Plan): PlanExtent {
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

/**
 * Whether the file survives conversion to UTF-8 and back unchanged. Spooling needs that, because a save converts the
 * spooled text back to the file's encoding.
 */
export function convertsBack({ transcoded, file, data }: Base): boolean {
  if (!transcoded) return true;
  const stored = new Bytes(file);
  let offset = 0;
  for (const piece of inEncoding(new Bytes(transcoded).buffers(0, transcoded.size), data.encoding)) {
    if (!piece.equals(stored.slice(offset, offset + piece.length))) return false;
    offset += piece.length;
  }
  return true;
}

export function cannotSpoolFailure({ data }: Base): Failure {
  return new Failure(
    `This file has bytes that do not convert back to ${ENCODINGS[data.encoding]}, so one edit of it is limited to ${formatCount(MAX_SPLICES)} changes.`,
  );
}

/** Writes the changed range to a spool. `escape` may rewrite new bytes, and `reportProgress` may throw to stop. */
export async function spoolPlan(
  source: Source,
  plan: Plan,
  extent: PlanExtent,
  escape: (bytes: Buffer) => Buffer,
  reportProgress: (fraction: number) => Promise<void>,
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
          await reportProgress((offset - extent.start) / (extent.end - extent.start));
          [windowStart, windowEnd] = [offset, offset + source.read(window, offset)];
        }
        const end = Math.min(splices.start, windowEnd);
        output.bytes(window, offset - windowStart, end - windowStart);
        offset = end;
      }
      if (splices.bytes.length > 0) output.bytes(escape(splices.bytes));
      offset = splices.end;
    }
    output.flush();
    return { descriptor, length: fs.fstatSync(descriptor).size };
  } catch (error) {
    fs.closeSync(descriptor);
    throw error;
  }
}
