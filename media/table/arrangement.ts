import type { ColumnInfo } from '../../src/core/webview';
import { CHARACTER_WIDTH } from '../shared/scroller';

/** Computes the order, the widths and the positions of the table's columns from the user's arrangement. */

/** How the user has arranged a table's columns, by column id. It is stored with the view. */
export interface Arrangement {
  /** The order of all columns, as of the last time that one was moved. */
  order: string[];
  pinned: string[];
  hidden: string[];
  /** If set, only these columns are shown, so columns that are discovered later stay hidden too. */
  chosen?: string[];
  widths: Record<string, number>;
}

export interface PlacedColumn extends ColumnInfo {
  left: number;
  pixels: number;
  isPinned: boolean;
}

export const DEFAULT_ARRANGEMENT: Arrangement = { order: [], pinned: [], hidden: [], widths: {} };
export const MIN_COLUMN_PIXELS = 40;
const MAX_DEFAULT_CHARACTERS = 48;
const PADDING = 20;
/** The padding of a heading in pixels, including room for its icons. */
const HEADING_PADDING = 56;
const MAX_HEADING_PIXELS = 320;

const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
const { fontSize, fontFamily } = getComputedStyle(document.body);
ruler.font = `600 ${fontSize} ${fontFamily}`;

/** The width in pixels of a column that fits its heading and values of `characters` characters, up to a limit. */
export function fittingPixels(heading: string, characters: number, maxCharacters = MAX_DEFAULT_CHARACTERS): number {
  const headingPixels = Math.min(MAX_HEADING_PIXELS, Math.ceil(ruler.measureText(heading).width)) + HEADING_PADDING;
  return Math.max(headingPixels, Math.min(characters, maxCharacters) * CHARACTER_WIDTH + PADDING);
}

/** All columns in their order, the pinned ones first. */
export function orderColumns(columns: ColumnInfo[], { order, pinned }: Arrangement): ColumnInfo[] {
  const places = new Map(order.map((id, index) => [id, index]));
  const placeOf = ({ id }: ColumnInfo): number =>
    (places.get(id) ?? order.length) - (pinned.includes(id) ? 2 * order.length + 2 : 0);
  return columns.toSorted((a, b) => placeOf(a) - placeOf(b));
}

/**
 * Lays out the columns that are not hidden, starting at `firstLeft` pixels. If that leaves none, as when another query
 * has none of the chosen columns, all columns are shown.
 */
export function placeColumns(columns: ColumnInfo[], arrangement: Arrangement, firstLeft: number): PlacedColumn[] {
  const [hidden, chosen] = [new Set(arrangement.hidden), arrangement.chosen && new Set(arrangement.chosen)];
  const all = orderColumns(columns, arrangement);
  const shown = all.filter(({ id }) => !hidden.has(id) && (chosen?.has(id) ?? true));
  let right = firstLeft;
  return (shown.length > 0 ? shown : all).map((column) => {
    const pixels = arrangement.widths[column.id] ?? fittingPixels(column.heading, column.width);
    right += pixels;
    return { ...column, left: right - pixels, pixels, isPinned: arrangement.pinned.includes(column.id) };
  });
}

/** Moves the column `id` to the position of `target`, and pins it if `target` is pinned. */
export function moveColumn(columns: ColumnInfo[], arrangement: Arrangement, id: string, target: string): Arrangement {
  const ids = orderColumns(columns, arrangement).map((column) => column.id);
  const order = ids.filter((each) => each !== id).toSpliced(ids.indexOf(target), 0, id);
  const pinned = arrangement.pinned.filter((each) => each !== id);
  return { ...arrangement, order, pinned: arrangement.pinned.includes(target) ? [...pinned, id] : pinned };
}
