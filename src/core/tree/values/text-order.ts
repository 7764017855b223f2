/** Orders texts of any length by Unicode code point. */

/** Compares by code point, which above U+FFFF differs from JavaScript's order by code unit. */
function compareStrings(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

/** Whether a text is a single piece. Nearly every text is, and then needs no iterator. */
export function isOnePiece(pieces: Iterable<string>): pieces is [string] {
  return Array.isArray(pieces) && pieces.length === 1;
}

/** The next piece that is not empty, or '' at the end. */
function nextPiece(pieces: Iterator<string>): string {
  for (let next = pieces.next(); !next.done; next = pieces.next()) if (next.value !== '') return next.value;
  return '';
}

/**
 * Negative, zero or positive as the first text comes before, equals or follows the second, by code point. Reads only as
 * far as the texts agree. No piece may end inside a surrogate pair.
 */
export function compareTexts(a: Iterable<string>, b: Iterable<string>): number {
  if (isOnePiece(a) && isOnePiece(b)) return compareStrings(a[0], b[0]);
  const [mine, theirs] = [a[Symbol.iterator](), b[Symbol.iterator]()];
  for (let x = nextPiece(mine), y = nextPiece(theirs); ;) {
    const length = Math.min(x.length, y.length);
    if (length === 0 || x.slice(0, length) !== y.slice(0, length)) return compareStrings(x, y);
    x = x.slice(length) || nextPiece(mine);
    y = y.slice(length) || nextPiece(theirs);
  }
}
