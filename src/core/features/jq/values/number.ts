import { NumberLiteral } from './value';

/** Reads and formats numbers as jq 1.8 does. */

const DECIMAL = /^([-+]?)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i;

/** The shortest text that reads back as the same double. NaN is null, and an infinity is the largest double. */
export function formatDouble(double: number): string {
  const size = Math.abs(double);
  if (size >= 1e-4 && size < 1e15) return String(double);
  if (Number.isNaN(double)) return 'null';
  if (size === 0) return Object.is(double, -0) ? '-0' : '0';
  const sign = double < 0 ? '-' : '';
  const [mantissa, power] = Math.min(size, Number.MAX_VALUE).toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const exponent = Number(power);
  if (exponent > 0 && exponent < digits.length + 15)
    return sign + (size < 1e21 ? String(size) : digits.padEnd(exponent + 1, '0'));
  return `${sign}${mantissa}e${power[0]}${power.slice(1).padStart(2, '0')}`;
}

/** A decimal number as jq respells it, keeping all its digits: `1e2` is `1E+2`, `.50` is `0.50` and `007` is `7`. */
export function canonicalLiteral(text: string): string {
  const [, sign, whole, fraction = '', power = '0'] = DECIMAL.exec(text) as RegExpExecArray;
  const digits = (whole + fraction).replace(/^0+(?=\d)/, '');
  const exponent = Number(power) - fraction.length;
  const adjusted = exponent + digits.length - 1;
  const minus = sign === '-' ? '-' : '';
  if (exponent === 0) return minus + digits;
  if (exponent < 0 && adjusted >= -6) {
    const padded = digits.padStart(1 - exponent, '0');
    return `${minus}${padded.slice(0, exponent)}.${padded.slice(exponent)}`;
  }
  const mantissa = digits.length > 1 ? `${digits[0]}.${digits.slice(1)}` : digits;
  return `${minus}${mantissa}E${adjusted < 0 ? '' : '+'}${BigInt(power) + BigInt(digits.length - 1 - fraction.length)}`;
}

/** The value of a JSON number that keeps its spelling. */
export function numberSpelled(text: string): number | NumberLiteral {
  const double = Number(text);
  // Only a number of up to 15 digits is sure to mean nothing but its double.
  return text.length <= 15 && formatDouble(double) === text ? double : new NumberLiteral(text, double);
}

/** A number as a program, `tonumber` or `fromjson` may spell it, such as `+5.` or `nan`. Undefined if it is none. */
export function parseNumber(text: string): number | NumberLiteral | undefined {
  if (/^[-+]?nan$/i.test(text)) return NaN;
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return /^[-+]?\.?\d/.test(text) && DECIMAL.test(text) ? numberSpelled(canonicalLiteral(text)) : undefined;
}

/** Changes the sign and keeps every digit. */
export function negate(number: number | NumberLiteral): number | NumberLiteral {
  if (typeof number === 'number') return 0 - number;
  return numberSpelled(number.text[0] === '-' ? number.text.slice(1) : `-${number.text}`);
}

export function absolute(number: number | NumberLiteral): number | NumberLiteral {
  if (typeof number === 'number') return Math.abs(number);
  return number.text[0] === '-' ? negate(number) : number;
}
