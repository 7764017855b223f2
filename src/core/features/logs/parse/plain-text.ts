import type { Level } from '../entry';
import { ByteTable } from './byte-table';
import { Byte, flagsOf } from './characters';
import { levelOfWord } from './levels';
import { INVALID } from './record-scanner';
import { Assumed, hasZone, timeOfIso } from './times';

/**
 * Reads the commonest line of text without making strings: `2024-05-01 10:00:00.123 ERROR [name] Some words`, with or without
 * the name, where the next line begins with a date too. It declines whatever `DraftMaker` might read in another way.
 */

const IS_DIGIT = flagsOf(/\d/);
const IS_CAPITAL = flagsOf(/[A-Z]/);
const IS_LETTER = flagsOf(/[A-Za-z]/);
const IS_IN_TIME = flagsOf(/[\d.,:Z+-]/);
const IS_IN_NAME = flagsOf(/[\w.@/:$-]/);
/** What needs no escape in JSON, and begins no record. */
const IS_PLAIN = flagsOf(/[ !#-Z[\]-z|-\xff]/);
/** The length of a time up to its seconds. With nine decimals and a zone it is a container's wrapper. */
const SECONDS_END = 19;
const MAX_TIME_LENGTH = 29;
const MAX_NAME_LENGTH = 100;
const MAX_REMEMBERED_WORDS = 100;

function skip(bytes: Uint8Array, start: number, flags: Uint8Array): number {
  let at = start;
  while (flags[bytes[at]] === 1) at++;
  return at;
}

/** INVALID unless there is a space. */
function skipSpaces(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at] === Byte.Space) at++;
  return at === start ? INVALID : at;
}

function beginsWithDate(bytes: Uint8Array, at: number): boolean {
  return (
    skip(bytes, at, IS_DIGIT) === at + 4 &&
    bytes[at + 4] === Byte.Minus &&
    bytes[at + 7] === Byte.Minus &&
    bytes[at + 13] === Byte.Colon
  );
}

/** The fields describe the line that was last read. An empty range stands for no source. */
export class PlainTextReader {
  time = NaN;
  assumed = Assumed.Nothing;
  level: Level = 'info';
  sourceStart = 0;
  sourceEnd = 0;
  messageStart = 0;
  messageEnd = 0;
  private readonly levels = new ByteTable<Level | 'none'>();

  /** Returns the start of the next line, or INVALID. The bytes have a line feed at `length`. */
  read(bytes: Buffer, start: number, length: number): number {
    if (start + SECONDS_END >= length || IS_DIGIT[bytes[start]] === 0) return INVALID;
    const timeEnd = skip(bytes, start + SECONDS_END, IS_IN_TIME);
    this.time = timeEnd - start > MAX_TIME_LENGTH ? NaN : timeOfIso(bytes, start, timeEnd);
    let at = Number.isNaN(this.time) ? INVALID : skipSpaces(bytes, timeEnd);
    if (at === INVALID || (at = this.readLevel(bytes, at)) === INVALID || (at = this.readSource(bytes, at)) === INVALID)
      return INVALID;
    // A message whose first word is followed by an equals sign may be logfmt.
    if (IS_LETTER[bytes[at]] === 0 || bytes[skip(bytes, at, IS_IN_NAME)] === Byte.Equals) return INVALID;
    const end = skip(bytes, at, IS_PLAIN);
    const feed = bytes[end] === Byte.CarriageReturn ? end + 1 : end;
    if (bytes[feed] !== Byte.LineFeed || feed + SECONDS_END >= length || !beginsWithDate(bytes, feed + 1))
      return INVALID;
    if (bytes[end - 1] === Byte.CloseSquare && bytes[end - 2] === Byte.OpenSquare) return INVALID;
    this.assumed = hasZone(bytes, timeEnd) ? Assumed.Nothing : Assumed.Zone;
    this.messageStart = at;
    this.messageEnd = end;
    return feed + 1;
  }

  private readLevel(bytes: Buffer, from: number): number {
    const isBracketed = bytes[from] === Byte.OpenSquare;
    const start = isBracketed ? from + 1 : from;
    const end = skip(bytes, start, isBracketed ? IS_LETTER : IS_CAPITAL);
    if (end === start || end - start > MAX_NAME_LENGTH || (isBracketed && bytes[end] !== Byte.CloseSquare))
      return INVALID;
    let level = this.levels.get(bytes, start, end);
    if (!level) {
      level = levelOfWord(bytes.toString('latin1', start, end)) ?? 'none';
      if (this.levels.size < MAX_REMEMBERED_WORDS) this.levels.add(bytes.subarray(start, end), level);
    }
    if (level === 'none') return INVALID;
    this.level = level;
    return skipSpaces(bytes, isBracketed ? end + 1 : end);
  }

  private readSource(bytes: Buffer, at: number): number {
    this.sourceStart = this.sourceEnd = at + 1;
    if (bytes[at] !== Byte.OpenSquare) return at;
    const end = (this.sourceEnd = skip(bytes, at + 1, IS_IN_NAME));
    const isName = IS_LETTER[bytes[at + 1]] === 1 && bytes[end] === Byte.CloseSquare && end - at <= MAX_NAME_LENGTH;
    return isName ? skipSpaces(bytes, end + 1) : INVALID;
  }
}
