/**
 * The kernel's input buffer, and the SIMD primitives that the other files share. A mask is a u64 with one bit for each
 * of 64 bytes, which are passed as the four vectors `a` to `d`.
 */

export const INPUT_CAPACITY: i32 = 1 << 18;

/** Loops read a few bytes before the input and after it. */
export const MARGIN = 256;
export const INPUT: usize = memory.data(MARGIN + INPUT_CAPACITY + MARGIN, 64) + MARGIN;

/** One bit for each of 64 bytes, from four vectors of comparison results. */
export function toMask(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = (<u32>i8x16.bitmask(a)) | ((<u32>i8x16.bitmask(b)) << 16);
  const high = (<u32>i8x16.bitmask(c)) | ((<u32>i8x16.bitmask(d)) << 16);
  return (<u64>low) | ((<u64>high) << 32);
}

/** The mask of the bytes that equal `byte`. */
export function equalTo(a: v128, b: v128, c: v128, d: v128, byte: u8): u64 {
  const all = i8x16.splat(byte);
  return inline.always(toMask(i8x16.eq(a, all), i8x16.eq(b, all), i8x16.eq(c, all), i8x16.eq(d, all)));
}

/** The mask of the bytes below `byte`. The comparison is signed, so bytes outside ASCII are always included. */
export function below(a: v128, b: v128, c: v128, d: v128, byte: u8): u64 {
  const all = i8x16.splat(byte);
  return inline.always(toMask(i8x16.lt_s(a, all), i8x16.lt_s(b, all), i8x16.lt_s(c, all), i8x16.lt_s(d, all)));
}

/** The value of four hexadecimal digits, or a negative number. */
export function hexUnit(at: usize): i32 {
  let unit = 0;
  for (let index: usize = 0; index < 4; index++) {
    const byte = <u32>load<u8>(at + index);
    const letter = (byte | 0x20) - 0x61;
    unit = (unit << 4) | (byte - 0x30 < 10 ? <i32>byte - 0x30 : letter < 6 ? <i32>letter + 10 : -1);
  }
  return unit;
}

/** Each bit becomes the parity of the bits up to it, which turns quotes into the strings between them. */
export function prefixParity(bits: u64): u64 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

export function afterSpace(from: usize): usize {
  let at = from;
  while (true) {
    const others = i8x16.bitmask(i8x16.gt_u(v128.load(at), i8x16.splat(0x20)));
    if (others) return at + <usize>ctz(others);
    at += 16;
  }
}

/** For `unescapedQuotes`: 1 if the first byte of the next 64 is escaped. */
let escapeCarry: u64 = 0;

export function resetEscapeCarry(): void {
  escapeCarry = 0;
}

/** The mask of the quotes that no backslash escapes. Call `resetEscapeCarry` before the first 64 bytes of a run. */
export function unescapedQuotes(a: v128, b: v128, c: v128, d: v128): u64 {
  const quotes = inline.always(equalTo(a, b, c, d, 0x22));
  const backslash = i8x16.splat(0x5c);
  const any = v128.or(
    v128.or(i8x16.eq(a, backslash), i8x16.eq(b, backslash)),
    v128.or(i8x16.eq(c, backslash), i8x16.eq(d, backslash)),
  );
  if (((<u64>i8x16.bitmask(any)) | escapeCarry) == 0) return quotes;
  let escaped = escapeCarry;
  escapeCarry = 0;
  for (let left = inline.always(equalTo(a, b, c, d, 0x5c)) & ~escaped; left != 0;) {
    const index = ctz(left);
    escapeCarry = (index + 1) >> 6;
    escaped |= (<u64>2) << index;
    left &= ~((<u64>3) << index);
  }
  return quotes & ~escaped;
}

/** Like `afterSpace`, but faster where there is usually no white space. */
export function nextToken(from: usize): usize {
  return load<u8>(from) > 0x20 ? from : afterSpace(from);
}

export const LANES = v128(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
