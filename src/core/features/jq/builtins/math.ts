import { failOn } from '../values/error';
import { doubleOf, JqArray, type Value } from '../values/value';
import type { NativeFunction, NativeFunctions } from './builtin';
import {
  copySign,
  frexp,
  fusedMultiplyAdd,
  ldexp,
  MIN_NORMAL,
  nextAfter,
  remainder,
  roundHalfToEven,
} from './floating-point';
import { besselJ, besselY, erf, erfc, gamma, gammaSign, logGamma } from './special-functions';

/** The builtins that jq takes from C's math library. Those with arguments ignore their input. */

function requireNumber(value: Value): number {
  return doubleOf(value) ?? failOn(value, 'number required');
}

/** Converts to C's `int`, keeping a number that is too large at the nearest limit. */
function toInt(x: number): number {
  return Math.max(-(2 ** 31), Math.min(x, 2 ** 31 - 1)) | 0;
}

function power(base: number, exponent: number): number {
  // JavaScript gives NaN for these where the exponent is infinite or NaN.
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  // V8 misses some powers of ten in the last digit.
  if (base === 10 && Number.isSafeInteger(exponent)) return Number(`1e${exponent}`);
  return base ** exponent;
}

function scaleByPowerOfTwo(x: number, exponent: number): number {
  if (!Number.isFinite(exponent)) return x * 2 ** exponent;
  return Number.isInteger(exponent) ? ldexp(x, toInt(exponent)) : NaN;
}

const OF_INPUT: Record<string, (x: number) => Value> = {
  acos: Math.acos,
  acosh: Math.acosh,
  asin: Math.asin,
  asinh: Math.asinh,
  atan: Math.atan,
  atanh: Math.atanh,
  cbrt: Math.cbrt,
  ceil: Math.ceil,
  cos: Math.cos,
  cosh: Math.cosh,
  erf,
  erfc,
  exp: Math.exp,
  exp10: (x) => power(10, x),
  exp2: (x) => 2 ** x,
  expm1: Math.expm1,
  fabs: Math.abs,
  floor: Math.floor,
  frexp: (x) => JqArray.of(frexp(x)),
  // In glibc, `gamma` is an old name of `lgamma`.
  gamma: logGamma,
  j0: (x) => besselJ(0, x),
  j1: (x) => besselJ(1, x),
  lgamma: logGamma,
  lgamma_r: (x) => JqArray.of([logGamma(x), gammaSign(x)]),
  log: Math.log,
  log10: Math.log10,
  log1p: Math.log1p,
  log2: Math.log2,
  logb: (x) => (x === 0 || !Number.isFinite(x) ? Math.log2(Math.abs(x)) : frexp(x)[1] - 1),
  modf: (x) => JqArray.of([Math.abs(x) === Infinity ? copySign(0, x) : x % 1, Math.trunc(x)]),
  nearbyint: roundHalfToEven,
  rint: roundHalfToEven,
  round: (x) => copySign(Math.round(Math.abs(x)), x),
  significand: (x) => 2 * frexp(x)[0],
  sin: Math.sin,
  sinh: Math.sinh,
  sqrt: Math.sqrt,
  tan: Math.tan,
  tanh: Math.tanh,
  tgamma: gamma,
  trunc: Math.trunc,
  y0: (x) => besselY(0, x),
  y1: (x) => besselY(1, x),
};

const OF_TWO_ARGUMENTS: Record<string, (x: number, y: number) => number> = {
  atan2: Math.atan2,
  copysign: copySign,
  drem: remainder,
  fdim: (x, y) => (x <= y ? 0 : x - y),
  fmax: (x, y) => (Number.isNaN(x) ? y : Number.isNaN(y) ? x : Math.max(x, y)),
  fmin: (x, y) => (Number.isNaN(x) ? y : Number.isNaN(y) ? x : Math.min(x, y)),
  fmod: (x, y) => x % y,
  hypot: Math.hypot,
  jn: (order, x) => besselJ(toInt(order), x),
  ldexp: (x, exponent) => ldexp(x, toInt(exponent)),
  nextafter: nextAfter,
  nexttoward: nextAfter,
  pow: power,
  remainder,
  scalb: scaleByPowerOfTwo,
  scalbln: (x, exponent) => ldexp(x, toInt(exponent)),
  yn: (order, x) => besselY(toInt(order), x),
};

export const MATH_FUNCTIONS: NativeFunctions = {
  ...Object.fromEntries(
    Object.entries(OF_INPUT).map(([name, compute]): [string, NativeFunction] => [
      `${name}/0`,
      (input) => compute(requireNumber(input)),
    ]),
  ),
  ...Object.fromEntries(
    Object.entries(OF_TWO_ARGUMENTS).map(([name, compute]): [string, NativeFunction] => [
      `${name}/2`,
      (_input, x, y) => compute(requireNumber(x), requireNumber(y)),
    ]),
  ),
  'fma/3': (_input, x, y, z) => fusedMultiplyAdd(requireNumber(x), requireNumber(y), requireNumber(z)),
  'infinite/0': () => Infinity,
  'nan/0': () => NaN,
  'isinfinite/0': (input) => Math.abs(doubleOf(input) ?? 0) === Infinity,
  'isnan/0': (input) => Number.isNaN(doubleOf(input)),
  'isnormal/0': (input) => {
    const size = Math.abs(doubleOf(input) ?? 0);
    return size >= MIN_NORMAL && size < Infinity;
  },
};
