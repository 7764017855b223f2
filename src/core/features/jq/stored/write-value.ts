import { Failure } from '../../../basics/failure';
import type { Output } from '../../../bytes/output';
import { formatDouble } from '../values/number';
import { MAX_VALUE_DEPTH, stringToJson } from '../values/to-json';
import { JqArray, type JqObject, NumberLiteral, type Patch, type Value } from '../values/value';
import { RawSource } from './raw-source';
import { Byte, Member } from './scan-json';

/**
 * Writes a program's output as compact JSON. What the program has not changed is copied from the document's bytes, so its
 * numbers and escapes keep their spelling. The output's buffer must have room for `MAX_RAW_BYTES`.
 */

/** A leaf as JSON. */
export function leafToJson(value: Value): string {
  if (typeof value === 'string') return stringToJson(value);
  return typeof value === 'number'
    ? formatDouble(value)
    : value instanceof NumberLiteral
      ? value.text
      : String(value as boolean | null);
}

function writeByte(output: Output, byte: Byte): void {
  (output.roomFor(1) as Buffer)[output.length++] = byte;
}

function writeString(output: Output, text: string): void {
  const target = output.roomFor(text.length + 2);
  if (!target) return output.text(stringToJson(text));
  let at = output.length;
  target[at++] = Byte.Quote;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit < Byte.Space || unit >= 0x7f || unit === Byte.Quote || unit === Byte.Backslash)
      return output.text(stringToJson(text));
    target[at++] = unit;
  }
  target[at++] = Byte.Quote;
  output.length = at;
}

/** For a positive 32-bit number. Making a string of each would keep the garbage collector busy. */
function writeWholeNumber(output: Output, number: number): void {
  const target = output.roomFor(10) as Buffer;
  for (let rest = number; rest > 0; rest = (rest / 10) | 0) output.length++;
  for (let rest = number, at = output.length; rest > 0; rest = (rest / 10) | 0) target[--at] = Byte.Zero + (rest % 10);
}

/** Copies whole tokens of standard JSON, without the white space between them. */
function copyCompact(output: Output, source: RawSource, start: number, end: number): void {
  const target = output.roomFor(end - start) as Buffer;
  const { bytes, start: base } = source.windows.over(start, end);
  let to = output.length;
  for (let from = (start - base) | 0, limit = (end - base) | 0; from < limit;) {
    let byte = bytes[from++];
    if (byte <= Byte.Space) continue;
    target[to++] = byte;
    if (byte !== Byte.Quote) continue;
    do {
      target[to++] = byte = bytes[from++];
      if (byte === Byte.Backslash) target[to++] = bytes[from++];
    } while (byte !== Byte.Quote);
  }
  output.length = to;
}

function copyPlain(output: Output, source: RawSource, start: number, end: number): void {
  const { view, start: base } = source.windows.over(start, end);
  output.words(view, (start - base) | 0, (end - base) | 0);
}

function writePatched(output: Output, object: JqObject, source: RawSource, patch: Patch, depth: number): void {
  const { start } = object;
  /** One bit for each key of the patch that the stored object has. */
  let found = 0;
  let separator = Byte.OpenCurly;
  let table = source.membersOf(object);
  // Members that stay are copied in runs. `runStart` is the index of the run's first member in the table, or -1.
  for (let at = 0, runStart = -1; at <= table.length; at += Member.Size) {
    const isEnd = at === table.length;
    let change = isEnd ? patch.length : 0;
    while (change < patch.length && !source.hasKey(object, table, at, patch[change] as string)) change += 2;
    const value = change < patch.length ? patch[change + 1] : undefined;
    found |= 1 << change;
    if (runStart < 0 && !isEnd && (change === patch.length || value !== undefined)) runStart = at;
    if (runStart < 0 || (change === patch.length && !isEnd)) continue;
    const { offsets, isCompact } = table;
    const runEnd = value === undefined ? offsets[at - Member.Size + Member.End] : offsets[at + Member.ValueStart];
    writeByte(output, separator);
    separator = Byte.Comma;
    (isCompact ? copyPlain : copyCompact)(output, source, start + offsets[runStart + Member.Start], start + runEnd);
    runStart = -1;
    if (value === undefined) continue;
    writeValue(output, value, depth + 1);
    // Writing a member may have looked into other objects.
    table = source.membersOf(object);
  }
  for (let change = 0; change < patch.length; change += 2) {
    const value = patch[change + 1];
    if (found & (1 << change) || value === undefined) continue;
    writeMember(output, separator, patch[change] as string, value, depth);
    separator = Byte.Comma;
  }
  if (separator === Byte.OpenCurly) writeByte(output, separator);
  writeByte(output, Byte.CloseCurly);
}

function writeMember(output: Output, separator: Byte, key: string | undefined, value: Value, depth: number): void {
  writeByte(output, separator);
  if (key !== undefined) {
    writeString(output, key);
    writeByte(output, Byte.Colon);
  }
  writeValue(output, value, depth + 1);
}

export function checkOutputDepth(depth: number): void {
  if (depth > MAX_VALUE_DEPTH) throw new Failure('An output nests more than 10,000 levels deep, which is the limit.');
}

export function writeValue(output: Output, value: Value, depth = 0): void {
  if (typeof value === 'string') return writeString(output, value);
  if (typeof value === 'number' && value > 0 && (value | 0) === value) return writeWholeNumber(output, value);
  if (typeof value !== 'object' || value === null || value instanceof NumberLiteral)
    return output.text(leafToJson(value));
  checkOutputDepth(depth);
  const { source, isChanged } = value;
  const isArray = value instanceof JqArray;
  if (source instanceof RawSource) {
    if (!isChanged) return copyCompact(output, source, value.start, value.end);
    if (!isArray && value.patch) return writePatched(output, value, source, value.patch, depth);
  }
  let separator = isArray ? Byte.OpenSquare : Byte.OpenCurly;
  const writeChild = (child: Value, key?: string): void => {
    writeMember(output, separator, key, child, depth);
    separator = Byte.Comma;
  };
  if (source && !isChanged) source.forEach(value, writeChild);
  else if (isArray) value.forEach(writeChild);
  else value.members().forEach(writeChild);
  if (separator !== (Byte.Comma as Byte)) writeByte(output, separator);
  writeByte(output, isArray ? Byte.CloseSquare : Byte.CloseCurly);
}
