import { LEVELS } from './entry';

/** Counts entries by level in stretches of time, called bars. The bars grow wider as needed, so there are never many. */

/** Plain data. Each list of counts has one for each of `LEVELS`, and a last one for the entries without a level. */
export interface Timeline {
  /** The width of a bar in milliseconds. Bar n begins at n times this. */
  width: number;
  /** The number of the first bar. The first and the last bar are not empty. */
  first: number;
  bars: number[][];
  /** The entries that have no time, and so are in no bar. */
  untimed: number[];
}

const MAX_BARS = 150;
const [SECOND, MINUTE, HOUR] = [1_000, 60_000, 3_600_000];
/** Each is a multiple of the one before, so that narrow bars add up to wide ones. Beyond a day the width doubles. */
const WIDTHS = [
  ...[1, 5, 10, 50, 100, 500],
  ...[1, 5, 10, 30].map((count) => count * SECOND),
  ...[1, 5, 10, 30].map((count) => count * MINUTE),
  ...[1, 3, 6, 12, 24].map((count) => count * HOUR),
];

const noCounts = (): number[] => new Array<number>(LEVELS.length + 1).fill(0);

function addTo(counts: number[], more: readonly number[]): void {
  more.forEach((count, level) => (counts[level] += count));
}

export class TimelineBuilder {
  private width = 1;
  private bars = new Map<number, number[]>();
  private readonly untimed = noCounts();
  private earliest = Infinity;
  private latest = -Infinity;
  /** The bar that the last entry went to. */
  private recent = { start: 0, end: 0, counts: noCounts() };

  get timeline(): Timeline {
    const { width, bars, untimed } = this;
    const first = bars.size > 0 ? Math.floor(this.earliest / width) : 0;
    const length = bars.size > 0 ? Math.floor(this.latest / width) - first + 1 : 0;
    return { width, first, bars: Array.from({ length }, (_, index) => bars.get(first + index) ?? noCounts()), untimed };
  }

  add(time: number, level: number): void {
    const { recent } = this;
    if (time >= recent.start && time < recent.end) recent.counts[level]++;
    else (Number.isNaN(time) ? this.untimed : this.barAt(time))[level]++;
  }

  merge({ width, first, bars, untimed }: Timeline): void {
    addTo(this.untimed, untimed);
    while (this.width < width) this.widen();
    bars.forEach((counts, index) => addTo(this.barAt((first + index) * width), counts));
  }

  private barAt(time: number): number[] {
    this.earliest = Math.min(this.earliest, time);
    this.latest = Math.max(this.latest, time);
    while (Math.floor(this.latest / this.width) - Math.floor(this.earliest / this.width) >= MAX_BARS) this.widen();
    const number = Math.floor(time / this.width);
    const counts = this.bars.get(number) ?? noCounts();
    this.bars.set(number, counts);
    this.recent = { start: number * this.width, end: (number + 1) * this.width, counts };
    return counts;
  }

  private widen(): void {
    const { bars, width } = this;
    this.width = WIDTHS.find((wider) => wider > width) ?? 2 * width;
    this.bars = new Map();
    this.recent = { start: 0, end: 0, counts: noCounts() };
    for (const [number, counts] of bars) {
      const wide = Math.floor((number * width) / this.width);
      const sums = this.bars.get(wide) ?? noCounts();
      addTo(sums, counts);
      this.bars.set(wide, sums);
    }
  }
}
