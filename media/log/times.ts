/** Writes and reads the times of log entries, in UTC or in the zone of the computer that shows them. */

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** `2024-05-01` and `10:00:00.000`. */
export function dateAndClock(time: number, isLocal: boolean): [date: string, clock: string] {
  const shifted = isLocal ? time - new Date(time).getTimezoneOffset() * MINUTE_MS : time;
  const [date, clock] = new Date(shifted).toISOString().slice(0, -1).split('T');
  return [date, clock];
}

/** `UTC`, or the local zone at a time as `UTC+02:00`. */
export function zoneName(time: number, isLocal: boolean): string {
  const ahead = isLocal ? -new Date(time).getTimezoneOffset() : 0;
  const [, clock] = dateAndClock(Math.abs(ahead) * MINUTE_MS, false);
  return ahead === 0 ? 'UTC' : `UTC${ahead > 0 ? '+' : '−'}${clock.slice(0, 5)}`;
}

/** A date and time, without the seconds and decimals that are zero. */
export function formatTime(time: number, isLocal: boolean): string {
  return dateAndClock(time, isLocal)
    .join(' ')
    .replace(/(:00)?\.000$/, '');
}

/** The second time has no date if it is that of the first. */
export function formatRange(from: number, to: number, isLocal: boolean): string {
  const [start, end] = [formatTime(from, isLocal), formatTime(to, isLocal)];
  return `${start} to ${end.slice(0, 10) === start.slice(0, 10) ? end.slice(11) : end} ${zoneName(from, isLocal)}`;
}

const TYPED_TIME = /^(\d{4}-\d\d-\d\d)?[ T]?(?:(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(Z|UTC|[+-]\d\d:?\d\d)?$/i;

/** Reads a date, a time of day, or both. A time of day is on the day of `near`. NaN if the text is none of these. */
function parseTime(text: string, near: number, isLocal: boolean): number {
  const match = TYPED_TIME.exec(text.trim()) as (string | undefined)[] | null;
  if (!match || !(match[1] ?? match[2])) return NaN;
  const [, date = dateAndClock(near, isLocal)[0], hour = '0', minute = '00', second = '00', fraction = '', zone] =
    match;
  const offset = zone?.replace(/^(Z|UTC)$/i, 'Z').replace(/(\d\d)(\d\d)$/, '$1:$2') ?? (isLocal ? '' : 'Z');
  // JavaScript would take February 30 for a day in March.
  if (!new Date(`${date}T00:00Z`).toJSON()?.startsWith(date)) return NaN;
  return Date.parse(`${date}T${hour.padStart(2, '0')}:${minute}:${second}.${`${fraction}000`.slice(0, 3)}${offset}`);
}

/** Like `parseTime`, but a time of day moves to the day before or after if that brings it into a log's range, or closer to it. */
export function timeInRange(text: string, near: number, [from, to]: [number, number], isLocal: boolean): number {
  const distance = (time: number): number => Math.max(0, from - time, time - to);
  const times = [0, 1, -1].map((days) => parseTime(text, near + days * DAY_MS, isLocal));
  return times.reduce((best, time) => (distance(time) < distance(best) ? time : best));
}
