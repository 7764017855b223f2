/**
 * The limits for sticky rows: the ancestors that stay at the top while scrolling. The core and the webview share them.
 */

export const MAX_STICKY_ROWS = 5;

/**
 * How many ancestors of a row at `depth` stick to the top of a view that is `height` rows tall. The root never does.
 */
export function stickyCount(depth: number, height: number): number {
  return Math.max(0, Math.min(depth - 1, MAX_STICKY_ROWS, Math.floor(height / 5)));
}
