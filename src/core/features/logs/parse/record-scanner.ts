import { ByteTable } from './byte-table';
import { Byte, flagsOf } from './characters';

/**
 * Checks that a JSON value on one line is valid, and in the same pass finds the members that have certain names. Like
 * Python's writer it allows NaN and Infinity. The bytes must end in a line feed, which stops every loop.
 */

/** The names that are looked for in an object, each with its number or the names inside it, or both. */
export type NameTree = ByteTable<{ numbers: number[]; inner?: NameTree }>;

export const INVALID = -1;
/** A deeper record is read as text. */
const MAX_DEPTH = 1_000;

const LOWER_CASE_BIT = 0x20;

const IS_PLAIN = flagsOf(/[ !#-[\]-\xff]/);
const IS_SHORT_ESCAPE = flagsOf(/["\\/bfnrt]/);
const IS_HEX = flagsOf(/[\da-f]/i);
const WORDS = ['true', 'false', 'null', 'NaN', 'Infinity', '-Infinity'].map((word) => Buffer.from(word));

/** A name's number is its index. Each dot in it is tried both as a step into an object and as part of a key. */
export function nameTreeOf(names: readonly string[]): NameTree {
  const add = (tree: NameTree, words: string[], number: number): void => {
    for (let count = 1; count <= words.length; count++) {
      const key = Buffer.from(JSON.stringify(words.slice(0, count).join('.')).slice(1, -1));
      let entry = tree.get(key, 0, key.length);
      if (!entry) tree.add(key, (entry = { numbers: [], inner: undefined }));
      if (count === words.length) entry.numbers.push(number);
      else add((entry.inner ??= new ByteTable()), words.slice(count), number);
    }
  };
  const root: NameTree = new ByteTable();
  names.forEach((name, number) => add(root, name.split('.', 8), number));
  return root;
}

/** `start` is the opening quote. */
function endOfString(bytes: Uint8Array, start: number): number {
  for (let at = start + 1; ; at++) {
    while (IS_PLAIN[bytes[at]] === 1) at++;
    if (bytes[at] === Byte.Quote) return at + 1;
    if (bytes[at++] !== Byte.Backslash) return INVALID;
    if (bytes[at] === Byte.LowerU) {
      for (const last = at + 4; at < last;) if (IS_HEX[bytes[++at]] === 0) return INVALID;
    } else if (IS_SHORT_ESCAPE[bytes[at]] === 0) return INVALID;
  }
}

/** INVALID unless there is at least one digit. */
function endOfDigits(bytes: Uint8Array, start: number): number {
  let at = start;
  while ((bytes[at] - Byte.Zero) >>> 0 < 10) at++;
  return at === start ? INVALID : at;
}

function endOfWord(bytes: Uint8Array, start: number): number {
  for (let index = 0; index < WORDS.length; index++) {
    const word = WORDS[index];
    let same = 0;
    while (same < word.length && word[same] === bytes[start + same]) same++;
    if (same === word.length) return start + same;
  }
  return INVALID;
}

function endOfNumberOrWord(bytes: Uint8Array, start: number): number {
  const first = bytes[start] === Byte.Minus ? start + 1 : start;
  let at = bytes[first] === Byte.Zero ? first + 1 : endOfDigits(bytes, first);
  if (at === INVALID) return endOfWord(bytes, start);
  if (bytes[at] === Byte.Dot && (at = endOfDigits(bytes, at + 1)) === INVALID) return INVALID;
  if ((bytes[at] | LOWER_CASE_BIT) !== Byte.LowerE) return at;
  return endOfDigits(bytes, bytes[at + 1] === Byte.Plus || bytes[at + 1] === Byte.Minus ? at + 2 : at + 1);
}

function skipSpace(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at] === Byte.Space || bytes[at] === Byte.Tab) at++;
  return at;
}

export class RecordScanner {
  /** The numbers of the names that the last scan found, and where each name's value lies. Of repeated keys the last counts. */
  readonly found: Int32Array;
  foundCount = 0;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  private readonly names: NameTree;

  constructor(names: readonly string[]) {
    this.names = nameTreeOf(names);
    [this.found, this.starts, this.ends] = [0, 1, 2].map(() => new Int32Array(names.length));
  }

  /** The end of the value that begins at `start`, or INVALID. */
  scan(bytes: Uint8Array, start: number): number {
    for (let index = 0; index < this.foundCount; index++) this.ends[this.found[index]] = 0;
    this.foundCount = 0;
    return this.endOfValue(bytes, start, this.names, 0);
  }

  /** The ranges of the keys and values of a valid object, in turns, or of the entries of a valid array. */
  partsOf(bytes: Uint8Array, start: number): [start: number, end: number][] {
    const parts: [number, number][] = [];
    for (let at = skipSpace(bytes, start + 1); (bytes[at] | LOWER_CASE_BIT) !== Byte.CloseCurly;) {
      const end = this.endOfValue(bytes, at, undefined, 0);
      parts.push([at, end]);
      at = skipSpace(bytes, end);
      if (bytes[at] === Byte.Comma || bytes[at] === Byte.Colon) at = skipSpace(bytes, at + 1);
    }
    return parts;
  }

  private endOfValue(bytes: Uint8Array, start: number, names: NameTree | undefined, depth: number): number {
    const first = bytes[start];
    if (first === Byte.Quote) return endOfString(bytes, start);
    if (first !== Byte.OpenCurly && first !== Byte.OpenSquare) return endOfNumberOrWord(bytes, start);
    if (depth === MAX_DEPTH) return INVALID;
    return first === Byte.OpenCurly
      ? this.endOfObject(bytes, start, names, depth)
      : this.endOfArray(bytes, start, depth);
  }

  private endOfArray(bytes: Uint8Array, start: number, depth: number): number {
    let at = skipSpace(bytes, start + 1);
    if (bytes[at] === Byte.CloseSquare) return at + 1;
    for (;;) {
      if ((at = this.endOfValue(bytes, at, undefined, depth + 1)) === INVALID) return INVALID;
      at = skipSpace(bytes, at);
      if (bytes[at] !== Byte.Comma) return bytes[at] === Byte.CloseSquare ? at + 1 : INVALID;
      at = skipSpace(bytes, at + 1);
    }
  }

  private endOfObject(bytes: Uint8Array, start: number, names: NameTree | undefined, depth: number): number {
    let at = skipSpace(bytes, start + 1);
    if (bytes[at] === Byte.CloseCurly) return at + 1;
    for (;;) {
      const keyEnd = bytes[at] === Byte.Quote ? endOfString(bytes, at) : INVALID;
      if (keyEnd === INVALID) return INVALID;
      const name = names?.get(bytes, at + 1, keyEnd - 1);
      at = skipSpace(bytes, keyEnd);
      if (bytes[at] !== Byte.Colon) return INVALID;
      const valueStart = skipSpace(bytes, at + 1);
      at =
        bytes[valueStart] === Byte.Quote
          ? endOfString(bytes, valueStart)
          : this.endOfValue(bytes, valueStart, name?.inner, depth + 1);
      if (at === INVALID) return INVALID;
      if (name) this.note(name.numbers, valueStart, at);
      at = skipSpace(bytes, at);
      if (bytes[at] !== Byte.Comma) return bytes[at] === Byte.CloseCurly ? at + 1 : INVALID;
      at = skipSpace(bytes, at + 1);
    }
  }

  private note(numbers: number[], start: number, end: number): void {
    for (let index = 0; index < numbers.length; index++) {
      const number = numbers[index];
      if (this.ends[number] === 0) this.found[this.foundCount++] = number;
      this.starts[number] = start;
      this.ends[number] = end;
    }
  }
}
