import { bisect } from '../../basics/bisect';
import { compareNumbers } from '../../tree/values/numbers';
import { addFigures, type Figures, figuresOf, sumsOf } from './figures';
import { isNumber } from './identity';

/** How numbers or times are spread: their extremes, sum and mean, and the bins of a histogram. */

export interface Bin {
  /** As JSON. A bin has the values from the first up to, but without, the second. */
  from: string;
  to: string;
  count: number;
}

export interface Distribution {
  of: 'numbers' | 'times';
  count: number;
  facts: [name: string, value: string][];
  bins: Bin[];
}

const WANTED_BINS = 16;
const TIME = /^"(\d{4}-\d\d-\d\d)(?:([T ])(\d\d:\d\d)(:\d\d)?[\d.,:+\-Z ]*)?"$/;
const SECONDS = [
  1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400, 172_800, 604_800,
];
const MONTHS = [1, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 12_000];

/** A time as it is written, whatever its zone, so that bins agree with comparing the text. NaN for other values. */
function millisecondsOf(value: string): number {
  const parts = TIME.exec(value);
  return parts ? Date.parse(`${parts[1]}T${parts[3] ?? '00:00'}${parts[4] ?? ''}Z`) : NaN;
}

function numberEdges(least: number, most: number): string[] {
  const rough = (most - least) / WANTED_BINS;
  if (!(rough > Math.abs(most) * 1e-14) || !Number.isFinite(rough)) return [];
  const power = Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].find((each) => each * 10 ** power >= rough) ?? 10;
  const edge = (index: number): number => Number(`${index * step}e${power}`);
  let index = Math.floor(least / edge(1));
  while (edge(index) > least) index--;
  const edges = [edge(index)];
  while (edges[edges.length - 1] <= most) edges.push(edge(++index));
  return edges.every(Number.isFinite) ? edges.map(String) : [];
}

function timeEdges(least: number, most: number, separator: string): string[] {
  const rough = (most - least) / WANTED_BINS / 1000;
  const seconds = SECONDS.find((each) => each >= rough && (separator !== '' || each >= 86_400));
  const months = MONTHS.find((each) => each * 2_630_000 >= rough) ?? 12_000;
  const start = new Date(least);
  const first = seconds
    ? Math.floor(least / seconds / 1000)
    : Math.floor((start.getUTCFullYear() * 12 + start.getUTCMonth()) / months);
  const edge = (index: number): number =>
    seconds ? index * seconds * 1000 : new Date(0).setUTCFullYear(0, index * months);
  const edges = [edge(first)];
  while (edges[edges.length - 1] <= most) edges.push(edge(first + edges.length));
  const length = !seconds || seconds >= 86_400 ? 10 : seconds >= 60 ? 16 : 19;
  const texts = edges.map((time) => new Date(time).toISOString());
  // Past the year 9999 text no longer sorts as time does.
  return texts.map((text) =>
    JSON.stringify(text.startsWith('+') ? '9999-13' : text.slice(0, length).replace('T', separator)),
  );
}

/** Takes every value with its count, in any order. */
export class Summary {
  private numbers: Figures | undefined;
  private times = { count: 0, least: '', most: '', sum: 0, separator: '' };

  add(value: string, count: number): void {
    if (isNumber(value)) {
      this.numbers = addFigures(this.numbers, figuresOf(value, count));
      return;
    }
    const { times } = this;
    const milliseconds = millisecondsOf(value);
    if (Number.isNaN(milliseconds)) return;
    if (times.count === 0 || value < times.least) times.least = value;
    if (value > times.most) times.most = value;
    times.separator ||= value.length > 12 ? value[11] : '';
    times.count += count;
    times.sum += milliseconds * count;
  }

  /** With empty bins. Undefined where there are neither numbers nor times. */
  get spread(): Distribution | undefined {
    const { numbers, times } = this;
    const binsOf = (edges: string[]): Bin[] =>
      edges.slice(1).map((to, index) => ({ from: edges[index], to, count: 0 }));
    if (times.count > (numbers?.count ?? 0)) {
      const mean = new Date(times.sum / times.count)
        .toISOString()
        .slice(0, times.separator ? 19 : 10)
        .replace('T', times.separator);
      const facts = Object.entries({ Earliest: times.least.slice(1, -1), Latest: times.most.slice(1, -1), Mean: mean });
      const edges = timeEdges(millisecondsOf(times.least), millisecondsOf(times.most), times.separator);
      return { of: 'times', count: times.count, facts, bins: binsOf(edges) };
    }
    if (!numbers) return undefined;
    const { min, max, sum, mean } = sumsOf(numbers);
    const facts = Object.entries({ Minimum: min, Maximum: max, Sum: sum, Mean: mean }).filter(([, text]) => text);
    const bins = binsOf(numberEdges(Number(min), Number(max)));
    return { of: 'numbers', count: numbers.count, facts: facts as Distribution['facts'], bins };
  }
}

export function addToBins({ of, bins }: Distribution, value: string, count: number): void {
  if (of === 'numbers' ? !isNumber(value) : Number.isNaN(millisecondsOf(value))) return;
  const isPast = ({ to }: Bin): boolean =>
    of === 'numbers' ? compareNumbers(to, value) <= 0 : to.slice(0, -1) <= value;
  const bin = bins.at(bisect(bins.length, (index) => isPast(bins[index])));
  if (bin) bin.count += count;
}
