import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';
import { Failure } from '../../../basics/failure';
import { MAX_JQ_ENTRIES, MAX_JQ_MEMBERS, MAX_JQ_STRING_LENGTH } from '../../../basics/limits';
import { formatCount, formatSize } from '../../../basics/wording';

/** Stops a program before it exhausts its thread's memory. These are failures of the run, which `try` cannot catch. */

const CHECK_EVERY_UNITS = 2 ** 16;
const USABLE_SHARE = 0.85;
let unitsUntilCheck = CHECK_EVERY_UNITS;

/** Notes that about `units` values have been allocated, and now and then looks at the heap. */
export function charge(units: number): void {
  if ((unitsUntilCheck -= units) > 0) return;
  unitsUntilCheck = CHECK_EVERY_UNITS;
  // Loading this module takes a few milliseconds, which opening a file should not wait for.
  const { getHeapStatistics } = createRequire(__filename)('node:v8') as typeof V8;
  const { used_heap_size: used, heap_size_limit: size } = getHeapStatistics();
  if (used < size * USABLE_SHARE) return;
  const advice = 'Let it work on one record at a time, or keep less of each.';
  throw new Failure(
    `The program needs more than ${formatSize(size * USABLE_SHARE)} of memory, which is the limit. ${advice}`,
  );
}

function tooLarge(what: string, limit: number, unit: string): Failure {
  return new Failure(`The program makes ${what} of more than ${formatCount(limit)} ${unit}, which is the limit.`);
}

export function checkEntryCount(count: number): void {
  if (count > MAX_JQ_ENTRIES) throw tooLarge('an array', MAX_JQ_ENTRIES, 'entries');
}

export function checkMemberCount(count: number): void {
  if (count > MAX_JQ_MEMBERS) throw tooLarge('an object', MAX_JQ_MEMBERS, 'members');
}

export function checkStringLength(length: number): void {
  if (length > MAX_JQ_STRING_LENGTH) throw tooLarge('a string', MAX_JQ_STRING_LENGTH, 'characters');
}

/** Adds to an array that a program is collecting. */
export function collect<Item>(items: Item[], item: Item): void {
  checkEntryCount(items.push(item));
  charge(1);
}
