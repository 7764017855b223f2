/** The functions of C's math library that work on the exact binary form of a double. JavaScript has none of them. */

export const MIN_NORMAL = 2 ** -1022;
const MIN_EXPONENT = -1074;
const SIGNIFICAND_BITS = 53;
const bits = new DataView(new ArrayBuffer(8));

export function hasSignBit(x: number): boolean {
  return x < 0 || Object.is(x, -0);
}

export function copySign(size: number, sign: number): number {
  return hasSignBit(sign) ? -Math.abs(size) : Math.abs(size);
}

/** Splits `x` into a fraction whose size is from 0.5 to below 1, and an exponent of 2. */
export function frexp(x: number): [fraction: number, exponent: number] {
  if (x === 0 || !Number.isFinite(x)) return [x, 0];
  const shift = Math.abs(x) < MIN_NORMAL ? 64 : 0;
  bits.setFloat64(0, x * 2 ** shift);
  const top = bits.getUint16(0);
  bits.setUint16(0, (top & 0x800f) | (1022 << 4));
  return [bits.getFloat64(0), ((top >> 4) & 0x7ff) - 1022 - shift];
}

/** `x` times 2 to a whole power, rounded once. */
export function ldexp(x: number, power: number): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  const [fraction, ownExponent] = frexp(x);
  const exponent = ownExponent + power;
  // In two steps, since the whole power of 2 may lie outside the range of doubles.
  const half = Math.trunc(exponent / 2);
  return Math.abs(exponent) > 2000 ? fraction * 2 ** exponent : fraction * 2 ** half * 2 ** (exponent - half);
}

export function roundHalfToEven(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** `x` minus the nearest multiple of `y`. Of two equally near multiples, the even one counts. */
export function remainder(x: number, y: number): number {
  const divisor = Math.abs(y);
  let rest = Math.abs(x) % (2 * divisor);
  if (2 * rest > divisor) {
    rest -= divisor;
    if (2 * rest >= divisor) rest -= divisor;
  }
  return hasSignBit(x) ? -rest : rest;
}

export function nextAfter(x: number, toward: number): number {
  if (Number.isNaN(x) || Number.isNaN(toward)) return NaN;
  if (x === toward) return toward;
  if (x === 0) return copySign(Number.MIN_VALUE, toward);
  bits.setFloat64(0, x);
  bits.setBigUint64(0, bits.getBigUint64(0) + (toward > x === x > 0 ? 1n : -1n));
  return bits.getFloat64(0);
}

/** A finite double as a whole number and an exponent of 2. */
function toScaledInteger(x: number): [bigint, number] {
  const [fraction, exponent] = frexp(x);
  return [BigInt(fraction * 2 ** SIGNIFICAND_BITS), exponent - SIGNIFICAND_BITS];
}

/** The double nearest to `integer` times 2 to the `exponent`. */
function fromScaledInteger(integer: bigint, exponent: number): number {
  if (integer < 0n) return -fromScaledInteger(-integer, exponent);
  const excess = Math.max(integer.toString(2).length - SIGNIFICAND_BITS, MIN_EXPONENT - exponent);
  if (excess <= 0) return ldexp(Number(integer), exponent);
  const shift = BigInt(excess);
  // Adding just under a half, and the last kept bit, rounds a tie to the even side.
  const rounded = (integer + (1n << (shift - 1n)) - 1n + ((integer >> shift) & 1n)) >> shift;
  return ldexp(Number(rounded), exponent + excess);
}

/** `x * y + z`, rounded once. */
export function fusedMultiplyAdd(x: number, y: number, z: number): number {
  if (!Number.isFinite(x) || !Number.isFinite(y) || x === 0 || y === 0) return x * y + z;
  if (!Number.isFinite(z)) return z;
  const [[a, aExponent], [b, bExponent], [c, cExponent]] = [x, y, z].map(toScaledInteger);
  const exponent = Math.min(aExponent + bExponent, cExponent);
  const sum = ((a * b) << BigInt(aExponent + bExponent - exponent)) + (c << BigInt(cExponent - exponent));
  return fromScaledInteger(sum, exponent);
}
