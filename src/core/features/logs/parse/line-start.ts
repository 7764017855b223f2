import type { Level } from '../entry';
import { levelOf, levelOfWord } from './levels';
import { Assumed, leadingTime, timeOfNumber, timeOfParts } from './times';

/** Reads the time, level and name with which a line of text begins, in whatever order they come. */

export interface LineStart {
  time: number;
  assumed: Assumed;
  level: Level | undefined;
  source: string | undefined;
  /** The line without those. */
  rest: string;
}

/** `I0501 10:00:00.123456 7 main.go:12] text`, as Kubernetes writes. */
const KLOG =
  /^(?<letter>[IWEF])(?<month>\d\d)(?<day>\d\d) (?<hour>\d\d):(?<minute>\d\d):(?<second>\d\d)\.(?<fraction>\d+) +\d+ (?<place>\S+)\] ?/;
/** The part of a web server's access log before the time. */
const ACCESS_LOG = /^\S+ \S+ \S+ \[(?=\d\d\/)/;
/** `host program[12]: `, after syslog's time. */
const SYSLOG = /^\w\S* ([A-Za-z(][\w./@()-]*)(?:\[\d+\])?: /;
/** `host program 12 id `, after the time of RFC 5424. */
const NEW_SYSLOG = /^\S+ (\w\S*) /;
/** What some put before the time: syslog its priority, Ruby the level's letter, Redis its process. */
const PREAMBLE = /^(?:<(\d{1,3})>(1 )?|([DIWEF]), (?=\[\d)|\d+:[MCSX] (?=\d))/;
/** The ways to write a name together with a level. */
const NAME_WITH_LEVEL = [
  /^(?<name>[A-Za-z_][\w.-]*)\.(?<word>[A-Z]+): /, // Monolog
  /^(?<name>[A-Za-z_][\w.-]*) - (?<word>[A-Z]+) - /, // Python
  /^(?<word>[A-Z]+):(?<name>[A-Za-z_][\w.]*):(?! )/,
  /^\[(?<word>[A-Z]+) +(?<name>[A-Za-z_][\w:.-]*)\] /, // Rust
  /^\[(?<name>[a-z_]+):(?<word>[a-z]+)\d?\] /, // Apache
];
/** The name that zap's console form puts after the level. The caller's `file:line` after it stays in the message. */
const TABBED_NAME = /^([A-Za-z_][\w.-]*)\t(?=[^{])/;
const BRACKETED = /^\[ *([^[\]{}"]{1,100}?) *\]/;
const WORD = /^[A-Za-z]+(?=$|[\s:|[,])/;
const CLOCK_ALONE = /^\[?\d\d:\d\d:\d\d(?:[.,]\d+)?\]?\s+/;
const SEPARATOR = /:?\s*[-|]\s+|:\s*|\s+/y;

function after(text: string, length: number): string {
  SEPARATOR.lastIndex = length;
  return text.slice(SEPARATOR.test(text) ? SEPARATOR.lastIndex : length);
}

function takeTime(line: LineStart, writtenAt: number): boolean {
  const isBracketed = line.rest.startsWith('[');
  const text = isBracketed ? line.rest.slice(1) : line.rest;
  const number = /^1\d{9}(?:\d{3}|\.\d+)(?=[\s\]])/.exec(text)?.[0];
  const found = number
    ? { time: timeOfNumber(number), assumed: Assumed.Nothing, length: number.length }
    : leadingTime(text, writtenAt);
  if (!found) return false;
  line.time = found.time;
  line.assumed = found.assumed;
  const rest = text.slice(found.length);
  // In `[10:00:00 INF]` the bracket goes on after the time.
  line.rest = !isBracketed ? after(rest, 0) : rest.startsWith(']') ? after(rest, 1) : `[${rest.trimStart()}`;
  return true;
}

/** "Error reading the file" begins with no level. One is bracketed, in capitals, or set off from the text. */
function takeLevel(line: LineStart): boolean {
  const { rest } = line;
  const bracketed = BRACKETED.exec(rest);
  const word = bracketed?.[1] ?? WORD.exec(rest)?.[0] ?? '';
  const level = levelOfWord(word);
  const isSetOff = /^(:|\t| +[|[]| {2})/.test(rest.slice(word.length, word.length + 8));
  const followsTime = !Number.isNaN(line.time) && /^(info|warn|debug)$/.test(word);
  if (!level || !(bracketed || word === word.toUpperCase() || isSetOff || followsTime)) return false;
  line.level = level;
  // `Error: no such file` and `panic: …` are messages as a whole.
  if (!/^(Error|Exception|panic):/.test(rest)) line.rest = after(rest, bracketed?.[0].length ?? word.length);
  const named = rest[word.length] === '\t' && !line.source ? TABBED_NAME.exec(line.rest) : null;
  if (named) {
    line.source = named[1];
    line.rest = line.rest.slice(named[0].length);
  }
  return true;
}

function takeNameWithLevel(line: LineStart): boolean {
  for (const pattern of NAME_WITH_LEVEL) {
    const match = pattern.exec(line.rest);
    line.level = match?.groups && levelOfWord(match.groups.word);
    if (!match || !line.level) continue;
    line.source = match.groups?.name;
    line.rest = line.rest.slice(match[0].length);
    return true;
  }
  return false;
}

/** Reads the line behind a preamble. Undefined if it has none, or no time after that. */
function readAfterPreamble(text: string, writtenAt: number): LineStart | undefined {
  const [preamble, priority, version, letter] = (PREAMBLE.exec(text) ?? []) as (string | undefined)[];
  const line = preamble ? readLineStart(text.slice(preamble.length), writtenAt) : undefined;
  if (!line || Number.isNaN(line.time)) return undefined;
  line.level ??= letter
    ? levelOf(letter, 'letters')
    : priority
      ? levelOf(String(Number(priority) % 8), 'usual')
      : undefined;
  if (version) line.source = NEW_SYSLOG.exec(line.rest)?.[1];
  return line;
}

/** A bracketed name counts only next to a time or a level. */
function takeName(line: LineStart, writtenAt: number): boolean {
  const match = BRACKETED.exec(line.rest);
  if (!match || !/^[A-Za-z_][^\s=,]*$/.test(match[1])) return false;
  const rest = after(line.rest, match[0].length);
  if (
    Number.isNaN(line.time) &&
    !line.level &&
    !takeLevel({ ...line, rest }) &&
    !takeTime({ ...line, rest }, writtenAt)
  )
    return false;
  line.source = match[1];
  line.rest = rest;
  return true;
}

/** A level in capitals behind a few other words, as in `[123] ERROR text`. Those words stay in the message. */
function laterLevel(rest: string): Level | undefined {
  const match = /^(?:(?:\[[^\]]*\]|\d\S*|[\w.-]+@\w+|[A-Z]{3,4}|[-|]+) +){1,3}?\[?([A-Z]{4,8})\b/.exec(rest);
  return match ? levelOfWord(match[1]) : undefined;
}

export function readLineStart(text: string, writtenAt: number): LineStart {
  const line: LineStart = { time: NaN, assumed: Assumed.Nothing, level: undefined, source: undefined, rest: text };
  const behindPreamble = readAfterPreamble(text, writtenAt);
  if (behindPreamble) return behindPreamble;
  const klog = KLOG.exec(text);
  if (klog?.groups) {
    const { letter, place } = klog.groups;
    const known = { level: levelOf(letter, 'letters'), source: place, rest: text.slice(klog[0].length) };
    return { ...timeOfParts(klog.groups, writtenAt), ...known };
  }
  // A time of day without a date cannot be merged, so it stays in the message.
  const clock = CLOCK_ALONE.exec(text)?.[0] ?? '';
  line.rest = text.slice(clock.length);
  while (
    (Number.isNaN(line.time) && takeTime(line, writtenAt)) ||
    (!line.level && !line.source && takeNameWithLevel(line)) ||
    (!line.level && takeLevel(line)) ||
    (!line.source && takeName(line, writtenAt))
  );
  line.rest = clock + line.rest;
  if (Number.isNaN(line.time)) {
    const access = ACCESS_LOG.exec(text);
    const found = access && leadingTime(text.slice(access[0].length), writtenAt);
    return found ? { ...line, time: found.time, assumed: found.assumed } : line;
  }
  // The host and the process id are in no member, so the message keeps the whole header.
  if (!line.level && !line.source && !laterLevel(line.rest)) line.source = SYSLOG.exec(line.rest)?.[1];
  line.level ??= laterLevel(line.rest);
  return line;
}
