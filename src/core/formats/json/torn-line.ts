import { WHOLE_LINE_BYTES } from '../../basics/limits';
import type { Bytes } from '../../bytes/bytes';
import { Char, isCloser, isOpener, isSpace } from './characters';
import { continuesBelow, indentBefore } from './line-breaks';
import { isJson, trimmedEnd } from './lookahead';

/**
 * Finds a whole record behind a fragment on the same line, as in `{"id":1,"na{"id":2,"name":"b"}`. This happens when a
 * writer dies in the middle of a record, and so leaves no line feed before the next record.
 */

/** The length of a byte-order mark, after which the first line begins. */
const MARK_BYTES = 3;
const STRING = /"(?:[^"\\]|\\.)*"/y;

/** The start of the object that ends a line, found by matching brackets backwards. */
function lastObjectStart(line: Buffer): number | undefined {
  let depth = 0;
  let isInString = false;
  for (let index = line.length - 1; index >= 0; index--) {
    const byte = line[index];
    if (byte === Char.Quote) {
      let before = index - 1;
      while (line[before] === Char.Backslash) before--;
      if ((index - before) % 2 === 1) isInString = !isInString;
    } else if (!isInString && isCloser(byte)) depth++;
    else if (!isInString && isOpener(byte) && --depth === 0) return index;
  }
  return undefined;
}

interface FragmentSummary {
  /** The keys of the outermost object, as the file spells them. */
  keys: string[];
  /** The text ends where JSON could go on with a value. */
  expectsValue: boolean;
}

/** Summarizes the unclosed container that the text begins with. Undefined if the container closes within the text. */
function summarizeFragment(text: string): FragmentSummary | undefined {
  const open: string[] = [];
  const keys: string[] = [];
  let last = '';
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      STRING.lastIndex = index;
      const string = STRING.exec(text)?.[0];
      if (string === undefined) return { keys, expectsValue: false };
      if (open.length === 1 && last !== ':') keys.push(string);
      index += string.length - 1;
    } else if (character === '{' || character === '[') open.push(character);
    else if ((character === '}' || character === ']') && open.pop() && open.length === 0) return undefined;
    if (!isSpace(character.charCodeAt(0))) last = character;
  }
  return { keys, expectsValue: last === ':' || last === '[' || (last === ',' && open.at(-1) === '[') };
}

/** The start of a whole object that follows a fragment on the line that begins at `start`, if there is one. */
export function recordAfterFragment(bytes: Bytes, start: number): number | undefined {
  // Checking only at the start of each line keeps the time linear for a line of many records.
  const isLineStart = start <= MARK_BYTES || bytes.at(start - 1) === Char.LineFeed || indentBefore(bytes, start) > 0;
  if (!isLineStart) return undefined;
  const lineEnd = bytes.find(Char.LineFeed, start, start + WHOLE_LINE_BYTES);
  const textEnd = trimmedEnd(bytes, start, lineEnd);
  if (lineEnd - start === WHOLE_LINE_BYTES || bytes.at(textEnd - 1) !== Char.CloseObject) return undefined;
  const line = bytes.slice(start, textEnd);
  const recordAt = lastObjectStart(line);
  if (!recordAt) return undefined;

  const head = line.toString('latin1', 0, recordAt);
  const fragmentAt = head.search(/\{\s*"|^\{$|^\["/);
  const fragment = fragmentAt < 0 ? undefined : summarizeFragment(head.slice(fragmentAt));
  const whole = line.toString('latin1', recordAt);
  if (!fragment || head.includes('\0') || !/^\{\s*"/.test(whole) || !isJson(whole)) return undefined;
  if (!fragment.expectsValue) return start + recordAt;
  // The object may as well be the fragment's last value. It is a record only if it begins with the fragment's keys.
  const keys = summarizeFragment(whole.slice(0, -1))?.keys ?? [];
  const isAlike = fragment.keys.slice(0, 2).every((key, index) => key === keys[index]);
  return isAlike && !continuesBelow(bytes, start, start + fragmentAt) ? start + recordAt : undefined;
}
