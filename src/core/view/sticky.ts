export const MOST_STICKY = 5;

/** How many ancestors of a row at some depth stick to the top of a view of some height. The root never does. */
export function stickyCount(depth: number, height: number): number {
  return Math.max(0, Math.min(depth - 1, MOST_STICKY, Math.floor(height / 5)));
}
