/** Compares and classifies numbers by their JSON text, exactly, with no rounding to doubles. */

/** The value is `sign` × 0.`digits` × 10^`exponent`, with no zero at either end of `digits`. */
interface Decimal {
  sign: -1 | 0 | 1;
  digits: string;
  exponent: bigint;
}

function toDecimal(spelled: string): Decimal | undefined {
  const match = /^(-?)(\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(spelled);
  if (!match) return undefined;
  const [, minus, whole, fraction = '', power = '0'] = match;
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  if (first < 0) return { sign: 0, digits: '', exponent: 0n };
  let last = all.length;
  while (all[last - 1] === '0') last--;
  return {
    sign: minus ? -1 : 1,
    digits: all.slice(first, last),
    exponent: BigInt(power) + BigInt(whole.length - first),
  };
}

/** Negative, zero or positive as the first number is less than, equal to or more than the second. NaN sorts last. */
export function compareNumbers(a: string, b: string): number {
  if (a === b) return 0;
  // Rounding never swaps an order, so only numbers that round to the same double need their digits compared.
  const difference = Number(a) - Number(b);
  if (difference) return difference;
  const [x, y] = [toDecimal(a), toDecimal(b)];
  if (!x || !y) return a === 'NaN' || b === '-Infinity' ? 1 : b === 'NaN' || a === '-Infinity' || x ? -1 : 1;
  if (x.sign !== y.sign) return x.sign - y.sign;
  if (x.exponent !== y.exponent) return x.exponent < y.exponent ? -x.sign : x.sign;
  return x.digits === y.digits ? 0 : x.digits < y.digits ? -x.sign : x.sign;
}

/** The same text for all spellings of one number. */
export function canonicalNumber(spelled: string): string {
  const decimal = toDecimal(spelled);
  return decimal ? `${decimal.sign < 0 ? '-' : ''}${decimal.digits}e${decimal.exponent}` : spelled;
}

/** Whether a number is an exact multiple of `divisor`, which must be greater than zero. */
export function isMultipleOf(spelled: string, divisor: string): boolean {
  const [x, y] = [toDecimal(spelled), toDecimal(divisor)];
  if (!x || !y || x.sign === 0) return x?.sign === 0;
  const shift = x.exponent - BigInt(x.digits.length) - (y.exponent - BigInt(y.digits.length));
  if (shift < 0 || y.digits === '1') return shift >= 0;
  // Factors of ten beyond the divisor's count of twos or fives cannot change the answer, so the power is capped.
  const tens = BigInt(Math.min(Number(shift), y.digits.length * 4));
  return (BigInt(x.digits) * 10n ** tens) % BigInt(y.digits) === 0n;
}

export function isSpelledAsInteger(spelled: string): boolean {
  return /^-?\d+$/.test(spelled);
}

export function numberType(spelled: string): string {
  if (!isSpelledAsInteger(spelled)) return /\d/.test(spelled) ? 'decimal number' : 'non-finite number';
  const fits = (bits: number): boolean =>
    spelled.length <= 20 && BigInt.asIntN(bits, BigInt(spelled)) === BigInt(spelled);
  return fits(32) ? '32-bit integer' : fits(64) ? '64-bit integer' : 'integer larger than 64 bits';
}

/** The value that JavaScript would round a number to, or undefined if the number survives unchanged. */
export function roundedByJavaScript(spelled: string): string | undefined {
  const written = String(Number(spelled));
  if (compareNumbers(spelled, written) !== 0) return written;
  // A large integer can print as it was spelled and still be stored as a neighbouring integer.
  if (!isSpelledAsInteger(spelled) || spelled.length < 16) return undefined;
  const held = BigInt(Number(spelled));
  return held === BigInt(spelled) ? undefined : String(held);
}
