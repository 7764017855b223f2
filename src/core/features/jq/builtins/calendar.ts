/** Converts between seconds since 1970 and the Gregorian calendar, in UTC and in the local time zone. */

/** The fields of C's `struct tm`, except that the year is the full year. */
export interface CalendarTime {
  year: number;
  /** 0 is January. */
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  /** 0 is Sunday. */
  weekday: number;
  /** 0 is the 1st of January. */
  yearDay: number;
}

export const WEEKDAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');

/** The conversions of `strftime` and `strptime` that stand for several others, as in the C locale. */
export const COMPOUND_CONVERSIONS: Partial<Record<string, string>> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
};

export const SECONDS_PER_DAY = 86_400;
/** Beyond about this many seconds from 1970, the year no longer fits into C's `int`, and jq fails. */
export const MAX_SECONDS = 6.7e16;
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
const LEAP_DAYS_BEFORE_1970 = 477;
const WEEKDAY_OF_DAY_ZERO = 4;

/** The remainder that is never negative. */
export function modulo(dividend: number, divisor: number): number {
  return dividend - Math.floor(dividend / divisor) * divisor;
}

function daysBeforeYear(year: number): number {
  const last = year - 1;
  const leapDays = Math.floor(last / 4) - Math.floor(last / 100) + Math.floor(last / 400);
  return (year - 1970) * 365 + leapDays - LEAP_DAYS_BEFORE_1970;
}

export function daysBeforeMonth(year: number, month: number): number {
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return DAYS_BEFORE_MONTH[month] + (isLeapYear && month > 1 ? 1 : 0);
}

/** Days since 1970. A month or day outside its range carries over, so day 0 is the last of the month before. */
export function dayNumber(year: number, month: number, day: number): number {
  const carriedYear = year + Math.floor(month / 12);
  return daysBeforeYear(carriedYear) + daysBeforeMonth(carriedYear, modulo(month, 12)) + day - 1;
}

export function weekdayOf(days: number): number {
  return modulo(days + WEEKDAY_OF_DAY_ZERO, 7);
}

export function monthOf(year: number, yearDay: number): number {
  let month = 11;
  while (month > 0 && daysBeforeMonth(year, month) > yearDay) month--;
  return month;
}

/** Reads the time as UTC, and ignores `weekday` and `yearDay`. */
export function toSeconds({ year, month, day, hour, minute, second }: CalendarTime): number {
  return dayNumber(year, month, day) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
}

/** The time in UTC. `seconds` is a whole number. */
export function fromSeconds(seconds: number): CalendarTime {
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  const rest = seconds - days * SECONDS_PER_DAY;
  // The estimate is at most one year off.
  let year = 1970 + Math.floor(days / 365.2425);
  if (daysBeforeYear(year) > days) year--;
  else if (daysBeforeYear(year + 1) <= days) year++;
  const yearDay = days - daysBeforeYear(year);
  const month = monthOf(year, yearDay);
  return {
    year,
    month,
    day: yearDay - daysBeforeMonth(year, month) + 1,
    hour: Math.floor(rest / 3600),
    minute: Math.floor(rest / 60) % 60,
    second: rest % 60,
    weekday: weekdayOf(days),
    yearDay,
  };
}

/** A `Date` holds only about 270,000 years each way, so a time beyond takes the time zone's rules from the limit. */
function dateAt(seconds: number): Date {
  return new Date(Math.max(-8e12, Math.min(seconds, 8e12)) * 1000);
}

/** By how many seconds the local clock is ahead of UTC at that moment. */
export function localOffsetAt(seconds: number): number {
  const date = dateAt(seconds);
  // `getTimezoneOffset` would drop the odd seconds of historical offsets.
  const days = dayNumber(date.getFullYear(), date.getMonth(), date.getDate());
  const clock = days * SECONDS_PER_DAY + date.getHours() * 3600 + date.getMinutes() * 60 + date.getSeconds();
  return clock - date.getTime() / 1000;
}

/** The moment at which the local clock shows this time. If it does so twice, the first. */
export function localToSeconds(time: CalendarTime): number {
  const clock = toSeconds(time);
  const before = localOffsetAt(clock - SECONDS_PER_DAY);
  if (localOffsetAt(clock - before) === before) return clock - before;
  const after = localOffsetAt(clock + SECONDS_PER_DAY);
  return clock - (localOffsetAt(clock - after) === after ? after : before);
}

let zoneNameFormats: Intl.DateTimeFormat[] | undefined;

/** An abbreviation such as `CET`, or else the offset, as in `+09`. Each locale only knows the abbreviations of its region. */
export function localZoneNameAt(seconds: number): string {
  zoneNameFormats ??= ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-ZA', 'en-CA', 'ja-JP'].map(
    (locale) => new Intl.DateTimeFormat(locale, { timeZoneName: 'short' }),
  );
  for (const format of zoneNameFormats) {
    const name = format.formatToParts(dateAt(seconds)).find(({ type }) => type === 'timeZoneName')?.value;
    if (name && /^[A-Z]+$/.test(name)) return name;
  }
  return formatOffset(localOffsetAt(seconds)).replace(/00$/, '');
}

/** As in `+0530`. */
export function formatOffset(seconds: number): string {
  const minutes = Math.floor(Math.abs(seconds) / 60);
  return (seconds < 0 ? '-' : '+') + String(Math.floor(minutes / 60) * 100 + (minutes % 60)).padStart(4, '0');
}
