import { compareNumbers } from '../../tree/values/numbers';

/**
 * The count, exact sum and extremes of some numbers, for the sums in Count Values. A field of type `number` stands for
 * the decimal that it prints as. Plain data.
 */
export interface NumberStats {
  count: number;
  /** The sum is `units` / 10^`places`: 1.25 is 125 with 2 places. Undefined if an exponent was too large. */
  units: number | bigint | undefined;
  places: number;
  min: number | string;
  max: number | string;
}

/** Statistics as they are shown, each as JSON text. */
export interface FormattedStats {
  sum?: string;
  mean?: string;
  min?: string;
  max?: string;
}

/** A sum is exact for numbers with an exponent up to this. */
const MAX_EXACT_EXPONENT = 400;
/** A mean has this many more decimal places than the numbers. */
const EXTRA_MEAN_PLACES = 3;

/** The statistics of one number, given as text, that occurs `count` times. */
export function statsOfNumber(value: string, count: number): NumberStats {
  const [mantissa, power = '0'] = value.split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  const places = fraction.length - Number(power);
  const isExact = Math.abs(places) <= MAX_EXACT_EXPONENT;
  const units = isExact ? scaled(BigInt(whole + fraction) * BigInt(count), Math.max(0, -places)) : undefined;
  return { count, units, places: isExact ? Math.max(0, places) : 0, min: value, max: value };
}

function scaled(units: number | bigint, by: number): bigint {
  return by === 0 ? BigInt(units) : BigInt(units) * 10n ** BigInt(by);
}

function isLess(a: number | string, b: number | string): boolean {
  return typeof a === 'number' && typeof b === 'number' ? a < b : compareNumbers(String(a), String(b)) < 0;
}

/** Adds `more` to `total` in place and returns `total`. Without a total, returns `more` itself. */
export function mergeStats(total: NumberStats | undefined, more: NumberStats): NumberStats {
  if (!total) return more;
  const [a, b] = [total.units, more.units];
  const places = Math.max(total.places, more.places);
  const plain = typeof a === 'number' && typeof b === 'number' && total.places === more.places ? a + b : NaN;
  if (Number.isSafeInteger(plain)) total.units = plain;
  else if (a === undefined || b === undefined) total.units = undefined;
  else total.units = scaled(a, places - total.places) + scaled(b, places - more.places);
  total.places = places;
  total.count += more.count;
  if (isLess(more.min, total.min)) total.min = more.min;
  if (isLess(total.max, more.max)) total.max = more.max;
  return total;
}

function formatDecimal(units: bigint, places: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(places + 1, '0');
  const fraction = digits.slice(digits.length - places).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, digits.length - places)}${fraction && `.${fraction}`}`;
}

/** Without numbers there is only the sum, which is 0. */
export function formatStats(stats: NumberStats | undefined): FormattedStats {
  if (!stats) return { sum: '0' };
  const { count, units, places, min, max } = stats;
  const extremes = { min: String(min), max: String(max) };
  if (units === undefined) return extremes;
  const doubled = scaled(2n * BigInt(units), EXTRA_MEAN_PLACES) / BigInt(count);
  const mean = formatDecimal((doubled + (doubled < 0n ? -1n : 1n)) / 2n, places + EXTRA_MEAN_PLACES);
  return { sum: formatDecimal(BigInt(units), places), mean, ...extremes };
}
