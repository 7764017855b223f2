import { Char } from './characters';

/** A fast path for reading a number such as `-12.5` from its bytes, without making a string. */

/** With this many digits a double holds the integer and the power of ten exactly, so dividing them rounds only once. */
const EXACT_DIGITS = 15;

/** The nearest double to a valid number's bytes, or NaN if it is long or has an exponent. */
export function readShortNumber(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > EXACT_DIGITS) return NaN;
  const sign = bytes[start] === Char.Minus ? -1 : 1;
  let digits = 0;
  // 0 until the decimal point, then 10 to the power of the digits after it: `12.5` gives 125 / 10.
  let divisor = 0;
  for (let index = sign < 0 ? start + 1 : start; index < end; index++) {
    const byte = bytes[index];
    // In a valid number only `e` and `E` lie above the digits.
    if (byte > Char.Nine) return NaN;
    divisor = byte === Char.Dot ? 1 : divisor * 10;
    if (byte !== Char.Dot) digits = digits * 10 + byte - Char.Zero;
  }
  return (sign * digits) / (divisor || 1);
}
