import type { Bytes } from '../../../bytes/bytes';
import type { Range } from '../../../bytes/source';
import { Char, isSpace } from '../characters';
import { fillerLength, oddSpaceLength } from '../fillers';
import { contentOf } from '../quotes';
import type { Unescape } from '../string-decoding';
import { commentEnd, startsInnerComment } from '../word-token';
import type { RepairNote, OnRepairNote } from './repair-notes';

/**
 * Rewrites one string, or one gap between tokens, as standard JSON that differs from the old text as little as
 * possible. Used by `repair.ts`.
 */

const STANDARD_ESCAPE = /^\\(?:["\\/bfnrt]|u[\da-fA-F]{4})$/;
// eslint-disable-next-line no-control-regex
const ESCAPE_OR_SPECIAL = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|U[\da-fA-F]{8}|\r\n|[^])?|["\0-\x1f]/gu;

/** `text` is the decoded value of the token. Escapes that are already standard keep their spelling. */
export function repairString(bytes: Bytes, token: Range, text: string, resolve: Unescape): string {
  const { start, end } = contentOf(bytes, token);
  const standardize = (piece: string): string =>
    STANDARD_ESCAPE.test(piece) ? piece : JSON.stringify(resolve(piece)).slice(1, -1);
  const repaired = `"${bytes.text(start, end).replace(ESCAPE_OR_SPECIAL, standardize)}"`;
  return JSON.parse(repaired) === text ? repaired : JSON.stringify(text);
}

/** Returns a gap's text with exactly the `wanted` punctuation, such as `}],`. The white space stays where it was. */
export function repairGap(
  bytes: Bytes,
  { start, end }: Range,
  wanted: string,
  { json5, joinsLines, onNote }: { json5: boolean; joinsLines: boolean; onNote: OnRepairNote },
): string {
  const notes = new Set<RepairNote>();
  let text = '';
  let placed = 0;
  /** Where missing punctuation is inserted: right after the last punctuation that was present. */
  let gapAt = 0;
  const addMissing = (upTo: number): void => {
    if (upTo === placed) return;
    notes.add('punctuation');
    text = text.slice(0, gapAt) + wanted.slice(placed, upTo) + text.slice(gapAt);
    placed = upTo;
  };
  for (let offset = start; offset < end;) {
    const byte = bytes.at(offset);
    const character = String.fromCharCode(byte);
    const filler = fillerLength(bytes, offset);
    if (startsInnerComment(bytes, offset)) {
      notes.add('comment');
      offset = commentEnd(bytes, offset, end, json5) ?? end;
      const endsLine = bytes.at(offset) === Char.LineFeed || bytes.at(offset) === Char.Return;
      if (endsLine) text = text.replace(/(\r?\n)?[ \t]*$/, '');
      continue;
    }
    if (filler > 0) {
      const isOddSpace = oddSpaceLength(bytes, offset) > 0;
      notes.add(isOddSpace ? 'space' : 'invisible');
      if (isOddSpace) text += ' ';
    } else if (isSpace(byte)) {
      text += character;
    } else if (/[\]})]/.test(character) && /[\]}]/.test(wanted[placed] ?? '')) {
      if (character !== ')' && character !== wanted[placed] && character === wanted[placed + 1]) addMissing(placed + 1);
      if (character !== ')' && character !== wanted[placed]) notes.add('punctuation');
      gapAt = (text += wanted[placed++]).length;
    } else if (character === wanted[placed]) {
      gapAt = (text += wanted[placed++]).length;
    } else {
      notes.add(byte === Char.Dot || byte > 0x7f ? 'ellipsis' : 'punctuation');
    }
    offset += filler || 1;
  }
  addMissing(wanted.length);
  if (joinsLines && /[\r\n]/.test(text)) {
    notes.add('ownLine');
    text = text.replace(/\s+/g, (space) => (/[\r\n]/.test(space) ? '' : space));
  }
  notes.forEach(onNote);
  return text;
}
