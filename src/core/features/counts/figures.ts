import { compareNumbers } from '../../tree/values/numbers';

/** The count, exact sum and extremes of some numbers. A `number` in it stands for the decimal that it prints as. Plain data. */
export interface Figures {
  count: number;
  /** The sum is so many units of the last of `places` decimal places. Undefined past the limit of exponents. */
  units: number | bigint | undefined;
  places: number;
  least: number | string;
  most: number | string;
}

/** As JSON text. */
export interface Sums {
  sum?: string;
  mean?: string;
  min?: string;
  max?: string;
}

/** A sum is exact for numbers with an exponent up to this. */
const EXACT_POWER = 400;
/** More decimal places than the numbers have. */
const MEAN_PLACES = 3;

/** Of one number that occurs so often. */
export function figuresOf(value: string, count: number): Figures {
  const [mantissa, power = '0'] = value.split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  const places = fraction.length - Number(power);
  const isExact = Math.abs(places) <= EXACT_POWER;
  const units = isExact ? scaled(BigInt(whole + fraction) * BigInt(count), Math.max(0, -places)) : undefined;
  return { count, units, places: isExact ? Math.max(0, places) : 0, least: value, most: value };
}

function scaled(units: number | bigint, by: number): bigint {
  return by === 0 ? BigInt(units) : BigInt(units) * 10n ** BigInt(by);
}

function isLess(a: number | string, b: number | string): boolean {
  return typeof a === 'number' && typeof b === 'number' ? a < b : compareNumbers(String(a), String(b)) < 0;
}

/** Changes and returns the first, if there is one. */
export function addFigures(total: Figures | undefined, more: Figures): Figures {
  if (!total) return more;
  const [a, b] = [total.units, more.units];
  const places = Math.max(total.places, more.places);
  const plain = typeof a === 'number' && typeof b === 'number' && total.places === more.places ? a + b : NaN;
  if (Number.isSafeInteger(plain)) total.units = plain;
  else if (a === undefined || b === undefined) total.units = undefined;
  else total.units = scaled(a, places - total.places) + scaled(b, places - more.places);
  total.places = places;
  total.count += more.count;
  if (isLess(more.least, total.least)) total.least = more.least;
  if (isLess(total.most, more.most)) total.most = more.most;
  return total;
}

function spelled(units: bigint, places: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(places + 1, '0');
  const fraction = digits.slice(digits.length - places).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, digits.length - places)}${fraction && `.${fraction}`}`;
}

/** Without numbers there is only the sum, which is 0. */
export function sumsOf(figures: Figures | undefined): Sums {
  if (!figures) return { sum: '0' };
  const { count, units, places, least, most } = figures;
  const extremes = { min: String(least), max: String(most) };
  if (units === undefined) return extremes;
  const doubled = scaled(2n * BigInt(units), MEAN_PLACES) / BigInt(count);
  const mean = spelled((doubled + (doubled < 0n ? -1n : 1n)) / 2n, places + MEAN_PLACES);
  return { sum: spelled(BigInt(units), places), mean, ...extremes };
}
