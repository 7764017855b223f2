import { bisect } from '../../basics/bisect';
import { compareNumbers } from '../../tree/values/numbers';
import { mergeStats, type NumberStats, statsOfNumber, formatStats } from './number-stats';
import { isNumberIdentity } from './identity';

/** The distribution of counted numbers or timestamps: their extremes, sum and mean, and the bins of a histogram. */

export interface Bin {
  /** The edges, as JSON. A bin includes `from` and excludes `to`. */
  from: string;
  to: string;
  count: number;
}

export interface Distribution {
  of: 'numbers' | 'times';
  count: number;
  /** Labelled statistics to show, such as the minimum and the mean. */
  facts: [name: string, value: string][];
  bins: Bin[];
}

const WANTED_BINS = 16;
const TIME = /^"(\d{4}-\d\d-\d\d)(?:([T ])(\d\d:\d\d)(:\d\d)?[\d.,:+\-Z ]*)?"$/;
/** The widths that a bin of times may have, in seconds and, for longer spans, in months. */
const BIN_SECONDS = [
  1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400, 172_800, 604_800,
];
const BIN_MONTHS = [1, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 12_000];

/** Parses a timestamp and ignores its zone, so that bins agree with comparing the text. NaN for other values. */
function millisecondsOf(value: string): number {
  const parts = TIME.exec(value);
  return parts ? Date.parse(`${parts[1]}T${parts[3] ?? '00:00'}${parts[4] ?? ''}Z`) : NaN;
}

/** Bin edges that are 1, 2 or 5 times a power of ten apart. Empty if the range is too narrow or wide for doubles. */
function numberEdges(min: number, max: number): string[] {
  const roughWidth = (max - min) / WANTED_BINS;
  if (!(roughWidth > Math.abs(max) * 1e-14) || !Number.isFinite(roughWidth)) return [];
  const power = Math.floor(Math.log10(roughWidth));
  const step = [1, 2, 5, 10].find((each) => each * 10 ** power >= roughWidth) ?? 10;
  const edge = (index: number): number => Number(`${index * step}e${power}`);
  let index = Math.floor(min / edge(1));
  while (edge(index) > min) index--;
  const edges = [edge(index)];
  while (edges[edges.length - 1] <= max) edges.push(edge(++index));
  return edges.every(Number.isFinite) ? edges.map(String) : [];
}

/** Bin edges as JSON strings. `separator` is what the data has between date and time, or empty for plain dates. */
function timeEdges(min: number, max: number, separator: string): string[] {
  const roughWidth = (max - min) / WANTED_BINS / 1000;
  const seconds = BIN_SECONDS.find((each) => each >= roughWidth && (separator !== '' || each >= 86_400));
  const months = BIN_MONTHS.find((each) => each * 2_630_000 >= roughWidth) ?? 12_000;
  const start = new Date(min);
  const first = seconds
    ? Math.floor(min / seconds / 1000)
    : Math.floor((start.getUTCFullYear() * 12 + start.getUTCMonth()) / months);
  const edge = (index: number): number =>
    seconds ? index * seconds * 1000 : new Date(0).setUTCFullYear(0, index * months);
  const edges = [edge(first)];
  while (edges[edges.length - 1] <= max) edges.push(edge(first + edges.length));
  const length = !seconds || seconds >= 86_400 ? 10 : seconds >= 60 ? 16 : 19;
  const texts = edges.map((time) => new Date(time).toISOString());
  // Past the year 9999 text no longer sorts as time does.
  return texts.map((text) =>
    JSON.stringify(text.startsWith('+') ? '9999-13' : text.slice(0, length).replace('T', separator)),
  );
}

/** Finds the range and statistics of the values, which may be added in any order. `addToBins` then fills the bins. */
export class DistributionBuilder {
  private numbers: NumberStats | undefined;
  private times = { count: 0, min: '', max: '', sum: 0, separator: '' };

  add(value: string, count: number): void {
    if (isNumberIdentity(value)) {
      this.numbers = mergeStats(this.numbers, statsOfNumber(value, count));
      return;
    }
    const { times } = this;
    const milliseconds = millisecondsOf(value);
    if (Number.isNaN(milliseconds)) return;
    if (times.count === 0 || value < times.min) times.min = value;
    if (value > times.max) times.max = value;
    times.separator ||= value.length > 12 ? value[11] : '';
    times.count += count;
    times.sum += milliseconds * count;
  }

  /** The distribution, with all bins at count 0. Undefined if there were neither numbers nor times. */
  get distribution(): Distribution | undefined {
    const { numbers, times } = this;
    const binsOf = (edges: string[]): Bin[] =>
      edges.slice(1).map((to, index) => ({ from: edges[index], to, count: 0 }));
    if (times.count > (numbers?.count ?? 0)) {
      const mean = new Date(times.sum / times.count)
        .toISOString()
        .slice(0, times.separator ? 19 : 10)
        .replace('T', times.separator);
      const facts = Object.entries({ Earliest: times.min.slice(1, -1), Latest: times.max.slice(1, -1), Mean: mean });
      const edges = timeEdges(millisecondsOf(times.min), millisecondsOf(times.max), times.separator);
      return { of: 'times', count: times.count, facts, bins: binsOf(edges) };
    }
    if (!numbers) return undefined;
    const { min, max, sum, mean } = formatStats(numbers);
    const facts = Object.entries({ Minimum: min, Maximum: max, Sum: sum, Mean: mean }).filter(([, text]) => text);
    const bins = binsOf(numberEdges(Number(min), Number(max)));
    return { of: 'numbers', count: numbers.count, facts: facts as Distribution['facts'], bins };
  }
}

export function addToBins({ of, bins }: Distribution, value: string, count: number): void {
  if (of === 'numbers' ? !isNumberIdentity(value) : Number.isNaN(millisecondsOf(value))) return;
  const isPast = ({ to }: Bin): boolean =>
    of === 'numbers' ? compareNumbers(to, value) <= 0 : to.slice(0, -1) <= value;
  const bin = bins.at(bisect(bins.length, (index) => isPast(bins[index])));
  if (bin) bin.count += count;
}
