/** A container with more children than this shows them in ranges, and ranges of ranges. */
const GROUP = 100;

/** Children from one index up to another. */
export interface ChildRange {
  from: number;
  to: number;
}

/** The ranges directly inside a range. None, if its children are few enough to be shown themselves. */
export function subranges({ from, to }: ChildRange): ChildRange[] {
  let size = 1;
  while (size * GROUP < to - from) size *= GROUP;
  if (size === 1) return [];
  return Array.from({ length: Math.ceil((to - from) / size) }, (_, index) => ({
    from: from + index * size,
    to: Math.min(to, from + (index + 1) * size),
  }));
}

/** The ranges that lead to a child, outermost first. */
export function rangesTo(index: number, childCount: number): ChildRange[] {
  const ranges: ChildRange[] = [];
  for (let range; (range = subranges(ranges.at(-1) ?? { from: 0, to: childCount }).find(({ to }) => index < to));)
    ranges.push(range);
  return ranges;
}
