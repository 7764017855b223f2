import { MEMBER_NAMES } from './parse/member-names';

const keyOf = (names: readonly string[]): RegExp =>
  new RegExp(
    String.raw`(?:^|[\s"])(?:${names.map((name) => name.replace(/.*\./, '').replace('$', '\\$')).join('|')})(?:"\s*:|=)`,
    'm',
  );

/** The text of a time of day, near the start of a line. */
const LEADING_CLOCK = /^[^\n{"]{0,60}\d\d:\d\d:\d\d/m;

/** Whether the start of a file of records or lines is likely a log: it has a time, and a level or a message. */
export function looksLikeLog(head: string): boolean {
  const { time, level, message } = MEMBER_NAMES;
  return LEADING_CLOCK.test(head) || (keyOf(time).test(head) && keyOf([...level, ...message]).test(head));
}
