import { LAST_TIME } from '../entry';
import { Byte } from './characters';

/** Reads the usual spellings of a time as milliseconds since 1970. NaN stands for no time. Further decimals are cut off. */

/** What a time did not say, and had to be assumed. The values are bits. */
export const enum Assumed {
  Nothing = 0,
  Zone = 1,
  Year = 2,
}

export interface FoundTime {
  time: number;
  assumed: Assumed;
  /** How many characters it takes. */
  length: number;
}

const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
/** The hours ahead of UTC. Abbreviations with several meanings, such as CST and IST, are left out. */
const ZONES: Record<string, number> = {
  ...{ Z: 0, z: 0, UTC: 0, GMT: 0, CET: 1, CEST: 2, EET: 2, EEST: 3, JST: 9 },
  ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
};

const MONTH = `(?<month>${MONTHS.join('|')})`;
const WEEKDAY = '(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? )?';
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d):(?<second>\d\d)(?:[.,](?<fraction>\d+))?(?: (?<half>[AP]M)\b)?`;
const ZONE = String.raw`(?: ?(?:UTC|GMT)?(?<offset>[+-](?:0\d|1[0-4]):?(?:00|30|45))(?: [A-Z]{3,4}(?= m=|$))?|(?: ?(?:UTC|GMT)| (?=...(?: [[A-Z]|$)))?(?<hours>[+-](?:0\d|1[0-4]|(?<=[TC].)\d))| ?(?<zone>${Object.keys(ZONES).join('|')}))?(?![\w])`;

const SPELLINGS = [
  // 2024-05-01T10:00:00.123Z, 2024/05/01 10:00:00
  String.raw`(?<year>\d{4})[-/.](?<month>\d\d)[-/.](?<day>\d\d)(?:[Tt_-]| +| - )${CLOCK}${ZONE}`,
  // 01/May/2024:10:00:00 +0000, 01-May-2024 10:00:00.123, Wed, 01 May 2024 10:00:00 GMT
  String.raw`${WEEKDAY}(?<day>\d\d?)[-/ ]${MONTH}[-/ ](?<year>\d{4})[: ]${CLOCK}${ZONE}`,
  // May  1 10:00:00, Wed May 01 10:00:00.123 2024
  String.raw`${WEEKDAY}${MONTH} +(?<day>\d\d?) ${CLOCK}${ZONE}(?: (?<year>(?:19|20)\d\d)(?![\w.:-]))?`,
  // May 01, 2024 10:00:00 AM
  String.raw`${MONTH} (?<day>\d\d?), (?<year>\d{4}) ${CLOCK}${ZONE}`,
  // 20240501T100000Z
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)T(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)(?:\.(?<fraction>\d+))?${ZONE}`,
].map((pattern) => new RegExp(`^${pattern}`));

const MAY_BE_TIME = /^(?:\d|[A-Z][a-z]{2}[ ,])/;
/** The usual part of the first spelling, where nothing follows that could be a zone. */
const ISO =
  /\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d{1,9})?(?:Z|[+-]\d\d:\d\d)?(?=$|\]|\t| (?![+-]\d|[A-Za-z]{1,4}(?:[+-]|$| m=)|(?:[Zz]|[AP]M)\b|[A-Z]{1,3}[TC]\b))/y;
const isoBytes = new Uint8Array(64);

let lastDate = { key: -1, time: NaN };

/** Midnight of a date, or NaN if there is no such date. Most lines have the date of the line before, so that one is kept. */
function timeOfDate(year: number, month: number, day: number): number {
  const key = (year * 100 + month) * 100 + day;
  if (key === lastDate.key) return lastDate.time;
  const time = Date.UTC(year, month - 1, day);
  const exists = year >= 1970 && month >= 1 && month <= 12 && new Date(time).getUTCDate() === day;
  lastDate = { key, time: exists ? time : NaN };
  return lastDate.time;
}

function timeOfClock(hour: number, minute: number, second: number): number {
  return hour < 24 && minute < 60 && second <= 60 ? ((hour * 60 + minute) * 60 + second) * 1000 : NaN;
}

function inRange(time: number): number {
  return time >= 0 && time <= LAST_TIME ? time : NaN;
}

/** The named groups of a spelling. */
export type TimeParts = Record<string, string | undefined>;

/** A time without a year gets the latest that does not put it after `writtenAt`, when its file was last written. */
export function timeOfParts(parts: TimeParts, writtenAt: number): Omit<FoundTime, 'length'> {
  const { year, month = '', day, hour, minute, second, fraction = '', offset = parts.hours, zone, half } = parts;
  const minutes = offset ? Number(offset.slice(1, 3)) * 60 + (offset.length > 3 ? Number(offset.slice(-2)) : 0) : 0;
  const ahead = offset?.startsWith('-') ? -minutes : minutes + (zone ? ZONES[zone] * 60 : 0);
  const clock =
    timeOfClock(half ? (Number(hour) % 12) + (half === 'PM' ? 12 : 0) : Number(hour), Number(minute), Number(second)) +
    Number(`${fraction}000`.slice(0, 3));
  const inYear = (each: number): number =>
    timeOfDate(each, Number(month) || MONTHS.indexOf(month) + 1, Number(day)) + clock - ahead * MINUTE_MS;
  const assumed = offset || zone ? Assumed.Nothing : Assumed.Zone;
  if (year) return { time: inRange(inYear(Number(year))), assumed };
  const latest = new Date(writtenAt + DAY_MS).getUTCFullYear();
  let time = inYear(latest);
  // February 29 may lie up to eight years back.
  for (let back = 1; back <= 8 && !(time <= writtenAt + DAY_MS); back++) time = inYear(latest - back);
  return { time: inRange(time), assumed: assumed | Assumed.Year };
}

/** The time that a text begins with. */
export function leadingTime(text: string, writtenAt: number): FoundTime | undefined {
  if (!MAY_BE_TIME.test(text)) return undefined;
  const quick = quickTime(text);
  if (quick) return quick;
  for (const spelling of SPELLINGS) {
    const match = spelling.exec(text);
    if (!match?.groups) continue;
    const { time, assumed } = timeOfParts(match.groups, writtenAt);
    return Number.isNaN(time) ? undefined : { time, assumed, length: match[0].length };
  }
  return undefined;
}

/**
 * Seconds, milliseconds, microseconds or nanoseconds since 1970, whichever gives a time from 1973 on. A smaller number
 * is more likely a duration. The digits are cut as text, since a double would round nanoseconds up into the next millisecond.
 */
export function timeOfNumber(text: string): number {
  const match = /^([1-9]\d*)(?:\.(\d+))?(?:[eE]\+?(\d\d?))?$/.exec(text);
  if (!match) return NaN;
  const [, whole, fraction = '', exponent = '0'] = match;
  const digits = whole.length + Number(exponent);
  if (digits < 9 || digits > 20) return NaN;
  return inRange(Number(`${whole}${fraction}00000000000000`.slice(0, 12 + ((digits - 9) % 3))));
}

/** NaN unless both bytes are digits. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - Byte.Zero;
  const ones = bytes[at + 1] - Byte.Zero;
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? tens * 10 + ones : NaN;
}

/** Whether the bytes that `timeOfIso` has taken end in a zone. */
export function hasZone(bytes: Uint8Array, end: number): boolean {
  return bytes[end - 1] === Byte.Z || (bytes[end - 3] === Byte.Colon && bytes[end - 6] !== Byte.Colon);
}

/** A quick twin of `leadingTime` for bytes that are exactly a time of ISO 8601, as most are. NaN leaves them to that function. */
export function timeOfIso(bytes: Uint8Array, start: number, end: number): number {
  if (end - start < 19 || bytes[start + 4] !== Byte.Minus || bytes[start + 7] !== Byte.Minus) return NaN;
  if (bytes[start + 10] !== Byte.T && bytes[start + 10] !== Byte.Space) return NaN;
  if (bytes[start + 13] !== Byte.Colon || bytes[start + 16] !== Byte.Colon) return NaN;
  const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
  let time =
    timeOfDate(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8)) +
    timeOfClock(twoDigits(bytes, start + 11), twoDigits(bytes, start + 14), twoDigits(bytes, start + 17));
  let at = start + 19;
  if (at < end && (bytes[at] === Byte.Dot || bytes[at] === Byte.Comma)) {
    const first = ++at;
    for (let digit; at < end && (digit = bytes[at] - Byte.Zero) >>> 0 < 10; at++)
      if (at - first < 3) time += digit * (at === first ? 100 : at === first + 1 ? 10 : 1);
    if (at === first) return NaN;
  }
  const sign = bytes[at];
  if (at === end || (sign === Byte.Z && at + 1 === end)) return inRange(time);
  if ((sign !== Byte.Plus && sign !== Byte.Minus) || at + 6 !== end || bytes[at + 3] !== Byte.Colon) return NaN;
  const hours = twoDigits(bytes, at + 1);
  const minutes = twoDigits(bytes, at + 4);
  if (!(hours <= 14) || (minutes !== 0 && minutes !== 30 && minutes !== 45)) return NaN;
  const ahead = (hours * 60 + minutes) * MINUTE_MS;
  return inRange(sign === Byte.Plus ? time - ahead : time + ahead);
}

function quickTime(text: string): FoundTime | undefined {
  ISO.lastIndex = 0;
  if (!ISO.test(text)) return undefined;
  const length = ISO.lastIndex;
  for (let at = 0; at < length; at++) isoBytes[at] = text.charCodeAt(at);
  const time = timeOfIso(isoBytes, 0, length);
  return Number.isNaN(time)
    ? undefined
    : { time, assumed: hasZone(isoBytes, length) ? Assumed.Nothing : Assumed.Zone, length };
}

/** A quick twin of `timeOfNumber` for today's seconds and milliseconds, which have 10 and 13 digits before any point. */
export function timeOfDigits(bytes: Uint8Array, start: number, end: number): number {
  let [time, digits, point] = [0, 0, end];
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - Byte.Zero;
    if (bytes[at] === Byte.Dot && point === end) point = at;
    else if (digit >>> 0 >= 10) return NaN;
    else if (digits++ < 13) time = time * 10 + digit;
  }
  const isUsual = (point - start === 10 || point - start === 13) && bytes[start] !== Byte.Zero && point !== end - 1;
  return isUsual ? time * 10 ** Math.max(0, 13 - digits) : NaN;
}
