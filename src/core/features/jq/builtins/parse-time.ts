import {
  type CalendarTime,
  COMPOUND_CONVERSIONS,
  dayNumber,
  daysBeforeMonth,
  fromSeconds,
  localOffsetAt,
  MAX_SECONDS,
  modulo,
  MONTH_NAMES,
  monthOf,
  WEEKDAY_NAMES,
  weekdayOf,
} from './calendar';

/** Reads a time as glibc's `strptime` does in the C locale. As in jq, `%z` and `%Z` are read and do not shift the time. */

/** What jq leaves in these fields if the text does not determine them. */
const UNKNOWN_WEEKDAY = 8;
const UNKNOWN_YEAR_DAY = 367;

/** Flags and widths only matter for writing, and `E` and `O` only in other locales. */
const IGNORED_MODIFIERS = new Set('-_^#0123456789EO');
const ZONE_OFFSET = /Z|[-+]\d\d(?::?[0-5]\d|(?!:?\d))/y;
const ZONE_NAME = /\S*/y;
const DIGITS = /\d+/y;

function isSpace(code: number): boolean {
  return code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

class TimeParser {
  /** The offset of the next character. */
  at = 0;
  private hasFailed = false;
  /** The fields that the text has given. */
  private readonly time: Partial<CalendarTime> = {
    year: undefined,
    month: undefined,
    day: undefined,
    hour: undefined,
    minute: undefined,
    second: undefined,
    weekday: undefined,
    yearDay: undefined,
  };
  private century: number | undefined;
  private hasShortYear = false;
  private hasTwelveHourClock = false;
  private isAfternoon = false;
  private week: { number: number; firstWeekday: number } | undefined;

  constructor(private readonly text: string) {}

  /** Says whether the text fits the format. */
  read(format: string): boolean {
    for (let at = 0; at < format.length && !this.hasFailed; at++) {
      const code = format.charCodeAt(at);
      if (format[at] === '%') {
        do at++;
        while (IGNORED_MODIFIERS.has(format[at]));
        this.readConversion(format[at]);
      } else if (isSpace(code)) this.skipSpace();
      else if (this.text.charCodeAt(this.at++) !== code) this.hasFailed = true;
    }
    return !this.hasFailed;
  }

  private readConversion(letter: string): void {
    const { time } = this;
    if (letter === 'Y' || letter === 'y') {
      this.hasShortYear = letter === 'y';
      time.year = this.hasShortYear ? 1969 + modulo(this.readNumber(0, 99, 2) - 69, 100) : this.readNumber(0, 9999, 4);
    } else if (letter === 'm') time.month = this.readNumber(1, 12, 2) - 1;
    else if (letter === 'd' || letter === 'e') time.day = this.readNumber(1, 31, 2);
    else if (letter === 'H' || letter === 'k' || letter === 'I' || letter === 'l') {
      this.hasTwelveHourClock = letter === 'I' || letter === 'l';
      time.hour = this.hasTwelveHourClock ? this.readNumber(1, 12, 2) % 12 : this.readNumber(0, 23, 2);
    } else if (letter === 'M') time.minute = this.readNumber(0, 59, 2);
    else if (letter === 'S') time.second = this.readNumber(0, 61, 2);
    else if (letter === 'b' || letter === 'B' || letter === 'h') time.month = this.readName(MONTH_NAMES);
    else if (letter === 'a' || letter === 'A') time.weekday = this.readName(WEEKDAY_NAMES);
    else if (letter === 'p') this.isAfternoon = this.readName(['AM', 'PM']) === 1;
    else if (letter === 'j') time.yearDay = this.readNumber(1, 366, 3) - 1;
    else if (letter === 'u') time.weekday = this.readNumber(1, 7, 1) % 7;
    else if (letter === 'w') time.weekday = this.readNumber(0, 6, 1);
    else if (letter === 'C') this.century = this.readNumber(0, 99, 2);
    else if (letter === 'U' || letter === 'W')
      this.week = { number: this.readNumber(0, 53, 2), firstWeekday: letter === 'U' ? 0 : 1 };
    else if (letter === 's') this.readSeconds();
    else if (letter === 'z' || letter === 'Z') {
      this.skipSpace();
      this.readPattern(letter === 'z' ? ZONE_OFFSET : ZONE_NAME);
    } else if (letter === 'n' || letter === 't') this.skipSpace();
    // glibc reads the parts of an ISO week date, and makes no use of them.
    else if (letter === 'V') this.readNumber(0, 53, 2);
    else if (letter === 'g') this.readNumber(0, 99, 2);
    else if (letter === 'G') this.readPattern(DIGITS);
    else if (COMPOUND_CONVERSIONS[letter]) this.read(COMPOUND_CONVERSIONS[letter]);
    else if (letter !== '%' || this.text[this.at++] !== '%') this.hasFailed = true;
  }

  private skipSpace(): void {
    while (isSpace(this.text.charCodeAt(this.at))) this.at++;
  }

  /** Stops early where another digit would be too much, so that `%m%d` reads `31` as the 1st of March. */
  private readNumber(min: number, max: number, maxDigits: number): number {
    this.skipSpace();
    const start = this.at;
    let value = 0;
    for (; this.at - start < maxDigits && value * 10 <= max; this.at++) {
      const digit = this.text.charCodeAt(this.at) - 0x30;
      if (!(digit >= 0 && digit <= 9)) break;
      value = value * 10 + digit;
    }
    if (this.at === start || value < min || value > max) this.hasFailed = true;
    return value;
  }

  /** Reads a name or its first three letters, in either case, and gives its index. */
  private readName(names: readonly string[]): number {
    const ahead = this.text.slice(this.at, this.at + 'September'.length).toLowerCase();
    const index = names.findIndex((name) => ahead.startsWith(name.slice(0, 3).toLowerCase()));
    if (index < 0) this.hasFailed = true;
    else this.at += ahead.startsWith(names[index].toLowerCase()) ? names[index].length : 3;
    return index;
  }

  private readPattern(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    else this.hasFailed = true;
    return match?.[0] ?? '';
  }

  /** Seconds since 1970 give the local time. */
  private readSeconds(): void {
    const seconds = Number(this.readPattern(DIGITS));
    if (seconds > MAX_SECONDS) this.hasFailed = true;
    else Object.assign(this.time, fromSeconds(seconds + localOffsetAt(seconds)));
  }

  /** Derives the fields that the text has not given from those that it has. */
  complete(): CalendarTime {
    const { century, week } = this;
    const { hour = 0, minute = 0, second = 0 } = this.time;
    let { year, month, day, weekday, yearDay } = this.time;
    if (century !== undefined) year = century * 100 + (this.hasShortYear ? (year as number) % 100 : 0);
    let hasDate = (year ?? month ?? day) !== undefined;
    year ??= 1900;
    if (week && weekday !== undefined) {
      const firstWeekStart = modulo(week.firstWeekday - weekdayOf(dayNumber(year, 0, 1)), 7);
      yearDay ??= firstWeekStart + (week.number - 1) * 7 + modulo(weekday - week.firstWeekday, 7);
      hasDate = true;
    }
    if (hasDate && yearDay !== undefined) {
      const monthOfYearDay = monthOf(year, yearDay);
      month ??= monthOfYearDay;
      day ??= yearDay - daysBeforeMonth(year, monthOfYearDay) + 1;
    }
    month ??= 0;
    day ??= 0;
    weekday ??= hasDate ? weekdayOf(dayNumber(year, month, day)) : UNKNOWN_WEEKDAY;
    yearDay ??= hasDate ? daysBeforeMonth(year, month) + day - 1 : UNKNOWN_YEAR_DAY;
    const afternoonHours = this.hasTwelveHourClock && this.isAfternoon ? 12 : 0;
    return { year, month, day, hour: hour + afternoonHours, minute, second, weekday, yearDay };
  }
}

/** Undefined if the text does not fit the format. `rest` is the unread text, which must start with white space. */
export function parseTime(text: string, format: string): { time: CalendarTime; rest: string } | undefined {
  const parser = new TimeParser(text);
  if (!parser.read(format) || (parser.at < text.length && !isSpace(text.charCodeAt(parser.at)))) return undefined;
  return { time: parser.complete(), rest: text.slice(parser.at) };
}
