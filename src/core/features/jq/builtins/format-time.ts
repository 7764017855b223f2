import { checkStringLength } from '../values/memory';
import {
  type CalendarTime,
  COMPOUND_CONVERSIONS,
  formatOffset,
  fromSeconds,
  localOffsetAt,
  localZoneNameAt,
  modulo,
  MONTH_NAMES,
  SECONDS_PER_DAY,
  toSeconds,
  WEEKDAY_NAMES,
} from './calendar';

/** Formats a time as glibc's `strftime` does in the C locale. A format is compiled once, into a list of functions. */

interface Moment {
  /** Since 1970. */
  seconds: number;
  time: CalendarTime;
  isLocal: boolean;
  /** By how many seconds `time` is ahead of UTC. */
  offset: number;
}

type Piece = (moment: Moment) => string;

/** A conversion with its flags, width and letter, or else plain text. `E` and `O` change nothing in the C locale. */
const FORMAT_TOKEN = /%([-_0^#]*)(\d*)[EO]?(.?)|[^%]+/gs;
const MAX_CACHED_FORMATS = 64;

/** An ISO week belongs to the year in which its Thursday lies. */
function thursdayOfWeek(time: CalendarTime): CalendarTime {
  return fromSeconds(toSeconds(time) + (3 - ((time.weekday + 6) % 7)) * SECONDS_PER_DAY);
}

const NUMBERS: Partial<Record<string, [width: number, padding: string, read: (time: CalendarTime) => number]>> = {
  C: [1, '0', (time) => Math.floor(time.year / 100)],
  d: [2, '0', (time) => time.day],
  e: [2, ' ', (time) => time.day],
  g: [2, '0', (time) => modulo(thursdayOfWeek(time).year, 100)],
  G: [1, '0', (time) => thursdayOfWeek(time).year],
  H: [2, '0', (time) => time.hour],
  I: [2, '0', (time) => time.hour % 12 || 12],
  j: [3, '0', (time) => time.yearDay + 1],
  k: [2, ' ', (time) => time.hour],
  l: [2, ' ', (time) => time.hour % 12 || 12],
  m: [2, '0', (time) => time.month + 1],
  M: [2, '0', (time) => time.minute],
  S: [2, '0', (time) => time.second],
  u: [1, '0', (time) => time.weekday || 7],
  U: [2, '0', (time) => Math.floor((time.yearDay + 7 - time.weekday) / 7)],
  V: [2, '0', (time) => Math.floor(thursdayOfWeek(time).yearDay / 7) + 1],
  w: [1, '0', (time) => time.weekday],
  W: [2, '0', (time) => Math.floor((time.yearDay + 7 - ((time.weekday + 6) % 7)) / 7)],
  y: [2, '0', (time) => modulo(time.year, 100)],
  Y: [1, '0', (time) => time.year],
};

const TEXTS: Partial<Record<string, Piece>> = {
  a: ({ time }) => WEEKDAY_NAMES[time.weekday].slice(0, 3),
  A: ({ time }) => WEEKDAY_NAMES[time.weekday],
  b: ({ time }) => MONTH_NAMES[time.month].slice(0, 3),
  B: ({ time }) => MONTH_NAMES[time.month],
  h: ({ time }) => MONTH_NAMES[time.month].slice(0, 3),
  n: () => '\n',
  p: ({ time }) => (time.hour < 12 ? 'AM' : 'PM'),
  P: ({ time }) => (time.hour < 12 ? 'am' : 'pm'),
  s: ({ seconds }) => String(seconds),
  t: () => '\t',
  z: ({ offset }) => formatOffset(offset),
  Z: ({ seconds, isLocal }) => (isLocal ? localZoneNameAt(seconds) : 'UTC'),
  '%': () => '%',
};

function compileConversion(token: string, flags: string, width: number, letter: string): Piece {
  checkStringLength(width);
  const paddingFlag = flags.replace(/[#^]/g, '').at(-1);
  const number = NUMBERS[letter];
  if (number) {
    const [usualWidth, usualPadding, read] = number;
    const length = paddingFlag === '-' ? width : Math.max(width, usualWidth);
    const padding = paddingFlag === undefined ? usualPadding : paddingFlag === '0' ? '0' : ' ';
    return ({ time }) => {
      const value = read(time);
      if (value < 0 && padding === '0') return `-${String(-value).padStart(length - 1, '0')}`;
      return String(value).padStart(length, padding);
    };
  }
  const compound = COMPOUND_CONVERSIONS[letter];
  // An unknown conversion is copied as it is.
  const write = compound ? compileFormat(compound) : (TEXTS[letter] ?? (() => token));
  const isLower = letter === 'P' || (flags.includes('#') && 'pZ'.includes(letter));
  const isUpper = flags.includes('^') || (flags.includes('#') && 'aAbBh'.includes(letter));
  return (moment) => {
    const text = write(moment).padStart(width, paddingFlag === '0' ? '0' : ' ');
    return isLower ? text.toLowerCase() : isUpper ? text.toUpperCase() : text;
  };
}

function compileFormat(format: string): Piece {
  const pieces = Array.from(format.matchAll(FORMAT_TOKEN), ([token, flags, width, letter]): Piece =>
    token[0] === '%' ? compileConversion(token, flags, Number(width), letter) : () => token,
  );
  return (moment) => {
    let text = '';
    for (const piece of pieces) {
      const more = piece(moment);
      checkStringLength(text.length + more.length);
      text += more;
    }
    return text;
  };
}

const compiledFormats = new Map<string, Piece>();

/** `seconds` is a whole number of seconds since 1970. */
export function formatTime(format: string, seconds: number, isLocal: boolean): string {
  let write = compiledFormats.get(format);
  if (!write) {
    if (compiledFormats.size >= MAX_CACHED_FORMATS) compiledFormats.clear();
    compiledFormats.set(format, (write = compileFormat(format)));
  }
  const offset = isLocal ? localOffsetAt(seconds) : 0;
  return write({ seconds, time: fromSeconds(seconds + offset), isLocal, offset });
}
