import { fail } from '../values/error';
import { doubleOf, JqArray, type Value } from '../values/value';
import type { NativeFunctions } from './builtin';
import { type CalendarTime, fromSeconds, localOffsetAt, localToSeconds, MAX_SECONDS, toSeconds } from './calendar';
import { formatTime } from './format-time';
import { parseTime } from './parse-time';

/**
 * The builtins on dates. jq holds a time either as seconds since 1970, or "broken down" into the array
 * `[year, month from 0, day, hour, minute, second, weekday, day of the year from 0]`.
 */

const FIELD_COUNT = 8;
const MAX_INT = 2 ** 31 - 1;

function toFields(time: CalendarTime, fractionOfSecond = 0): Value[] {
  const { year, month, day, hour, minute, second, weekday, yearDay } = time;
  return [year, month, day, hour, minute, second + fractionOfSecond, weekday, yearDay];
}

/** Fields may be missing at the end, or lie outside their ranges. `caller` is the builtin's name in the error. */
function fromFields(input: Value, caller: string): CalendarTime {
  if (!(input instanceof JqArray)) fail(`${caller} requires parsed datetime inputs`);
  const fields = [1900, 0, 0, 0, 0, 0, 0, 0];
  for (let index = Math.min(input.length, FIELD_COUNT) - 1; index >= 0; index--) {
    const field = doubleOf(input.at(index)) ?? NaN;
    if (Number.isNaN(field)) fail(`${caller} requires parsed datetime inputs`);
    fields[index] = Math.max(-MAX_INT - 1, Math.min(field, MAX_INT)) | 0;
  }
  const [year, month, day, hour, minute, second, weekday, yearDay] = fields;
  return { year, month, day, hour, minute, second, weekday, yearDay };
}

function wholeSeconds(seconds: number): number {
  if (!(Math.abs(seconds) <= MAX_SECONDS)) fail('error converting number of seconds since epoch to datetime');
  // Adding 0 turns -0 into 0.
  return Math.trunc(seconds) + 0;
}

function breakDown(input: Value, isLocal: boolean): JqArray {
  const seconds = doubleOf(input) ?? fail(`${isLocal ? 'localtime' : 'gmtime'}() requires numeric inputs`);
  const whole = wholeSeconds(seconds);
  const time = fromSeconds(isLocal ? whole + localOffsetAt(whole) : whole);
  return JqArray.of(toFields(time, seconds - Math.floor(seconds)));
}

function format(input: Value, pattern: Value, isLocal: boolean): string {
  const caller = isLocal ? 'strflocaltime/1' : 'strftime/1';
  if (typeof pattern !== 'string' && (input instanceof JqArray || doubleOf(input) !== undefined))
    fail(`${caller} requires a string format`);
  const seconds = doubleOf(input) ?? (isLocal ? localToSeconds : toSeconds)(fromFields(input, caller));
  return formatTime(pattern as string, wholeSeconds(seconds), isLocal);
}

function parse(input: Value, pattern: Value): JqArray {
  if (typeof input !== 'string' || typeof pattern !== 'string') fail('strptime/1 requires string inputs and arguments');
  const { time, rest } = parseTime(input, pattern) ?? fail(`date "${input}" does not match format "${pattern}"`);
  const fields = toFields(time);
  if (rest !== '') fields.push(rest);
  return JqArray.of(fields);
}

export const DATE_FUNCTIONS: NativeFunctions = {
  'now/0': () => Date.now() / 1000,
  'mktime/0': (input) =>
    input instanceof JqArray ? toSeconds(fromFields(input, 'mktime')) : fail('mktime requires array inputs'),
  'gmtime/0': (input) => breakDown(input, false),
  'localtime/0': (input) => breakDown(input, true),
  'strftime/1': (input, pattern) => format(input, pattern, false),
  'strflocaltime/1': (input, pattern) => format(input, pattern, true),
  'strptime/1': parse,
};
