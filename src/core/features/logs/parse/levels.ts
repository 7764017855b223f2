import { type Level, LEVELS } from '../entry';
import type { LevelScale } from './member-names';

/** Turns the words and numbers that stand for a level into one of `LEVELS`. */

const WORDS: Record<Level, string> = {
  trace: 'trace trc trce verbose vrb finest finer silly',
  debug: 'debug dbg dbug debu fine config',
  info: 'info inf information informational notice note',
  warn: 'warn warning wrn',
  error: 'error err erro eror severe fail exception',
  fatal: 'fatal ftl fata critical crit crt alert emerg emergency panic dpanic',
};

const LEVEL_BY_WORD = new Map(LEVELS.flatMap((level) => WORDS[level].split(' ').map((word) => [word, level] as const)));

const SYSLOG: readonly Level[] = ['fatal', 'fatal', 'fatal', 'error', 'warn', 'info', 'info', 'debug'];

/** The least number of each of `LEVELS`. */
const STEPS = {
  pino: [10, 20, 30, 40, 50, 60],
  monolog: [100, 100, 200, 300, 400, 500],
  googleCloud: [100, 100, 200, 400, 500, 600],
  python: [1, 10, 20, 30, 40, 50],
  openTelemetry: [1, 5, 9, 13, 17, 21],
};

/** It takes slog's `INFO+2` and OpenTelemetry's `WARN2` and `SEVERITY_NUMBER_WARN` too. */
export function levelOfWord(word: string): Level | undefined {
  const lower = word.toLowerCase();
  return LEVEL_BY_WORD.get(lower) ?? LEVEL_BY_WORD.get(lower.replace(/^severity_number_|([+-]\d+|[2-4])$/g, '').trim());
}

function levelOfNumber(number: number, scale: Exclude<LevelScale, 'letters'>): Level | undefined {
  const isBySize = scale === 'usual' || (scale === 'googleCloud' && number < 100);
  if (isBySize && number < SYSLOG.length) return SYSLOG[number];
  const steps = STEPS[!isBySize ? scale : number < 100 ? 'pino' : 'monolog'];
  return number < 1000 ? LEVELS[steps.findLastIndex((least) => least <= number)] : undefined;
}

/** `text` is a word, a first letter, or a number in digits. */
export function levelOf(text: string, scale: LevelScale): Level | undefined {
  if (scale === 'letters')
    return /^[DIWEF]\d?$/.test(text) ? LEVELS.find((level) => level[0] === text[0].toLowerCase()) : undefined;
  return /^\d+$/.test(text) ? levelOfNumber(Number(text), scale) : levelOfWord(text);
}
