import type { Bytes } from '../../../bytes/bytes';
import type { Range } from '../../../bytes/source';
import { Char, isSpace } from '../characters';
import { fillerLength, oddSpaceLength } from '../fillers';
import { contentOf } from '../quotes';
import type { Unescape } from '../strings';
import { commentEnd, startsInnerComment } from '../word-token';
import type { Note, Tally } from './repair-notes';

/** The standard spelling of one string or one gap, as near to the old one as can be. */

const STANDARD_ESCAPE = /^\\(?:["\\/bfnrt]|u[\da-fA-F]{4})$/;
// eslint-disable-next-line no-control-regex
const NEEDS_CARE = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|U[\da-fA-F]{8}|\r\n|[^])?|["\0-\x1f]/gu;

export function repairString(bytes: Bytes, token: Range, text: string, resolve: Unescape): string {
  const { start, end } = contentOf(bytes, token);
  const respell = (piece: string): string =>
    STANDARD_ESCAPE.test(piece) ? piece : JSON.stringify(resolve(piece)).slice(1, -1);
  const repaired = `"${bytes.text(start, end).replace(NEEDS_CARE, respell)}"`;
  return JSON.parse(repaired) === text ? repaired : JSON.stringify(text);
}

/** A gap with exactly the `wanted` punctuation, and with its white space where that was. */
export function repairGap(
  bytes: Bytes,
  { start, end }: Range,
  wanted: string,
  { json5, joinsLines, tally }: { json5: boolean; joinsLines: boolean; tally: Tally },
): string {
  const notes = new Set<Note>();
  let text = '';
  let placed = 0;
  /** Punctuation that is missing goes right after the last that was there. */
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
  notes.forEach(tally);
  return text;
}
