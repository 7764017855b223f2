/** Strings by code points, as jq counts them. Most strings have no surrogate pairs, and need no conversion. */

const SURROGATE = /[\ud800-\udfff]/;

export function codePointLength(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; count++) at += (text.codePointAt(at) as number) > 0xffff ? 2 : 1;
  return count;
}

export function sliceByCodePoints(text: string, from: number, to: number): string {
  if (!SURROGATE.test(text)) return text.slice(from, to);
  let [start, at] = [0, 0];
  for (let count = 0; count < to; count++) {
    at += (text.codePointAt(at) as number) > 0xffff ? 2 : 1;
    if (count + 1 === from) start = at;
  }
  return text.slice(start, at);
}

/** Orders by code points. JavaScript's own order puts characters above U+FFFF before those from U+E000 on. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  if (!SURROGATE.test(a) && !SURROGATE.test(b)) return a < b ? -1 : 1;
  let at = 0;
  while (a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** Whether JavaScript's `<` orders this string as jq does, against any other for which that holds. */
export function hasNativeOrder(text: string): boolean {
  return !SURROGATE.test(text);
}
