/** Groups a large container's children for the outline. For example, 250 children become 0–99, 100–199 and 200–249. */

/** A container with more children than this shows them in ranges, and ranges of ranges. */
const RANGE_SIZE = 100;

/** The children from index `from` up to, but not including, `to`. */
export interface OutlineRange {
  from: number;
  to: number;
}

/** The ranges directly inside a range. Empty if the range has few enough children to show them directly. */
export function subranges({ from, to }: OutlineRange): OutlineRange[] {
  let size = 1;
  while (size * RANGE_SIZE < to - from) size *= RANGE_SIZE;
  if (size === 1) return [];
  return Array.from({ length: Math.ceil((to - from) / size) }, (_, index) => ({
    from: from + index * size,
    to: Math.min(to, from + (index + 1) * size),
  }));
}

/** The ranges that lead to a child, outermost first. */
export function rangesTo(index: number, childCount: number): OutlineRange[] {
  const ranges: OutlineRange[] = [];
  for (let range; (range = subranges(ranges.at(-1) ?? { from: 0, to: childCount }).find(({ to }) => index < to));)
    ranges.push(range);
  return ranges;
}
