import { hasSignBit } from './floating-point';

/** The gamma, error and Bessel functions, from their textbook series and recurrences. They are good to about 1e-13. */

const EULER_GAMMA = 0.5772156649015329;
const SQRT_PI = Math.sqrt(Math.PI);

/** From here on, the terms below make Stirling's series as exact as a double. */
const STIRLING_FROM = 12;
const STIRLING_TERMS = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
/** The gamma function of anything larger is too large for a double. */
const MAX_GAMMA_ARGUMENT = 172;

function stirlingCorrection(x: number): number {
  return STIRLING_TERMS.reduceRight((sum, term) => sum / (x * x) + term, 0) / x;
}

/** sin(πx), which stays accurate near whole numbers. */
function sinPi(x: number): number {
  const nearest = Math.round(x);
  return Math.sin(Math.PI * (x - nearest)) * (nearest % 2 === 0 ? 1 : -1);
}

export function gamma(x: number): number {
  if (x === 0) return 1 / x;
  if (x > MAX_GAMMA_ARGUMENT) return Infinity;
  if (Number.isInteger(x)) {
    let factorial = 1n;
    for (let factor = 2; factor < x; factor++) factorial *= BigInt(factor);
    return x < 0 ? NaN : Number(factorial);
  }
  if (x < 0) return Math.PI / sinPi(x) / gamma(1 - x);
  let divisor = 1;
  for (; x < STIRLING_FROM; x++) divisor *= x;
  // The power is applied in halves, since it overflows sooner than the result.
  const root = x ** (x / 2 - 0.25);
  return (root * Math.exp(-x) * root * Math.SQRT2 * SQRT_PI * Math.exp(stirlingCorrection(x))) / divisor;
}

/** The logarithm of the size of `gamma(x)`. */
export function logGamma(x: number): number {
  if (Math.abs(x) === Infinity || (x <= 0 && Number.isInteger(x))) return Infinity;
  if (Math.abs(x) < 1e-17) return -Math.log(Math.abs(x));
  if (x < 0) return Math.log(Math.PI / Math.abs(sinPi(x))) - logGamma(1 - x);
  if (x < STIRLING_FROM) return Math.log(gamma(x));
  return (x - 0.5) * (Math.log(x) - 1) + (Math.log(2 * Math.PI) - 1) / 2 + stirlingCorrection(x);
}

export function gammaSign(x: number): number {
  if (x === 0) return hasSignBit(x) ? -1 : 1;
  return x < 0 && !Number.isInteger(x) && sinPi(x) < 0 ? -1 : 1;
}

/** Below this, `erf` is a power series. From it on, `erfc` is a continued fraction. */
const ERF_SERIES_BELOW = 1;

export function erf(x: number): number {
  if (Math.abs(x) >= ERF_SERIES_BELOW) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let sum = 1;
  for (let k = 24; k > 0; k--) sum = 1 + (sum * 2 * x * x) / (2 * k + 1);
  return (2 / SQRT_PI) * Math.exp(-x * x) * sum * x;
}

export function erfc(x: number): number {
  if (x < ERF_SERIES_BELOW) return 1 - erf(x);
  let fraction = x;
  for (let k = 250; k > 0; k--) fraction = x + k / 2 / fraction;
  return Math.exp(-x * x) / (SQRT_PI * fraction);
}

/** From here on, Hankel's expansion is as exact as a double. */
const HANKEL_FROM = 25;
/** Below this, the first term of each Bessel series is as exact as a double. */
const TINY_ARGUMENT = 1e-9;

/** J and Y of order 0 or 1, for a large `x`. */
function hankel(order: number, x: number): { j: number; y: number } {
  const sums = [1, 0];
  for (let k = 1, term = 1; k < 30; k++) {
    term *= ((4 * order - (2 * k - 1) ** 2) / (8 * k * x)) * (k % 2 === 0 ? -1 : 1);
    sums[k % 2] += term;
  }
  const [p, q] = sums;
  // The phase is x - π/4 or x - 3π/4. Expanding its sine and cosine avoids rounding the difference.
  const [plus, minus] = [Math.sin(x) + Math.cos(x), Math.sin(x) - Math.cos(x)];
  const [cosine, sine] = order === 0 ? [plus, minus] : [minus, -plus];
  const scale = SQRT_PI * Math.sqrt(x);
  return { j: (p * cosine - q * sine) / scale, y: (p * sine + q * cosine) / scale };
}

/**
 * The sum of `weight(k) * J(k, x)` over all orders `k`, of which those far above `order` and `x` are negligible. This
 * is Miller's method: recur downwards from an arbitrary start, then scale so that J0 + 2 J2 + 2 J4 + … is 1.
 */
function weightedSumOfJ(order: number, x: number, weight: (k: number) => number): number {
  const top = Math.max(order, x);
  let [above, current, sum, norm] = [0, 1, 0, 0];
  for (let k = Math.ceil(top + 20 + 12 * Math.cbrt(top)); k >= 0; k--) {
    sum += weight(k) * current;
    if (k % 2 === 0) norm += k === 0 ? current : 2 * current;
    [above, current] = [current, ((2 * k) / x) * current - above];
    if (Math.abs(current) > 1e200)
      [above, current, sum, norm] = [above, current, sum, norm].map((each) => each / 1e200);
  }
  return sum / norm;
}

/** Gets from orders 0 and 1 to `order`. This is stable for Y, and for J while the order is below `x`. */
function recurUpwards(order: number, x: number, ofOrder0: number, ofOrder1: number): number {
  let [below, current] = [ofOrder0, ofOrder1];
  for (let k = 1; k < order && Number.isFinite(current); k++)
    [below, current] = [current, ((2 * k) / x) * current - below];
  return order === 0 ? below : current;
}

/** The Bessel function of the first kind. `order` is a whole number. */
export function besselJ(order: number, x: number): number {
  if (Number.isNaN(x)) return NaN;
  if (order < 0) return besselJ(-order, -x);
  if (hasSignBit(x)) return besselJ(order, -x) * (order % 2 === 0 ? 1 : -1);
  const underflows = order * Math.log((Math.E * x) / (2 * order)) < -750;
  if (x === Infinity || underflows) return 0;
  if (x < TINY_ARGUMENT) return (x / 2) ** order / gamma(order + 1);
  if (x >= HANKEL_FROM && order < x) return recurUpwards(order, x, hankel(0, x).j, hankel(1, x).j);
  return weightedSumOfJ(order, x, (k) => (k === order ? 1 : 0));
}

/** The Bessel function of the second kind. `order` is a whole number. */
export function besselY(order: number, x: number): number {
  if (!(x >= 0)) return NaN;
  if (order < 0) return besselY(-order, x) * (order % 2 === 0 ? 1 : -1);
  if (x === 0) return -Infinity;
  if (x === Infinity) return 0;
  if (x >= HANKEL_FROM) return recurUpwards(order, x, hankel(0, x).y, hankel(1, x).y);
  const logarithm = Math.log(x) - Math.LN2 + EULER_GAMMA;
  if (x < TINY_ARGUMENT) return recurUpwards(order, x, (2 / Math.PI) * logarithm, -2 / Math.PI / x);
  // Neumann's series gives Y0 from the J of even orders, and its derivative gives Y1.
  const evenWeight = (k: number): number => (k === 0 ? logarithm : (k % 4 === 0 ? -4 : 4) / k);
  const y0 = weightedSumOfJ(0, x, (k) => (k % 2 === 0 ? evenWeight(k) : 0));
  const y1 = weightedSumOfJ(1, x, (k) => {
    if (k % 2 === 0) return k === 0 ? -1 / x : 0;
    return k === 1 ? logarithm - 1 : (evenWeight(k - 1) - evenWeight(k + 1)) / 2;
  });
  return recurUpwards(order, x, (2 / Math.PI) * y0, (2 / Math.PI) * y1);
}
