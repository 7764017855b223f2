import type { ColumnInfo } from '../../src/core/webview';
import { CHARACTER_WIDTH } from '../parts/scroller';

/** What the user has done to a table's columns, by their ids. It is stored with the view. */
export interface Arrangement {
  /** Of all columns, as of the last move. */
  order: string[];
  pinned: string[];
  hidden: string[];
  /** Where the user has chosen columns, those that turn up later stay hidden too. */
  chosen?: string[];
  widths: Record<string, number>;
}

export interface PlacedColumn extends ColumnInfo {
  left: number;
  pixels: number;
  isPinned: boolean;
}

export const UNARRANGED: Arrangement = { order: [], pinned: [], hidden: [], widths: {} };
export const LEAST_PIXELS = 40;
const WIDEST_FITTED = 48;
const PADDING = 20;
/** With room for the icons beside it. */
const HEADING_PADDING = 56;
const WIDEST_HEADING = 320;

const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
const { fontSize, fontFamily } = getComputedStyle(document.body);
ruler.font = `600 ${fontSize} ${fontFamily}`;

export function fittingPixels(heading: string, characters: number, widest = WIDEST_FITTED): number {
  const headingPixels = Math.min(WIDEST_HEADING, Math.ceil(ruler.measureText(heading).width)) + HEADING_PADDING;
  return Math.max(headingPixels, Math.min(characters, widest) * CHARACTER_WIDTH + PADDING);
}

/** All columns in their order, the pinned ones first. */
export function ordered(columns: ColumnInfo[], { order, pinned }: Arrangement): ColumnInfo[] {
  const places = new Map(order.map((id, index) => [id, index]));
  const placeOf = ({ id }: ColumnInfo): number =>
    (places.get(id) ?? order.length) - (pinned.includes(id) ? 2 * order.length + 2 : 0);
  return columns.toSorted((a, b) => placeOf(a) - placeOf(b));
}

/** The columns on show, from a left edge on. If none of the chosen is there, as under another query, all are. */
export function placed(columns: ColumnInfo[], arrangement: Arrangement, firstLeft: number): PlacedColumn[] {
  const [hidden, chosen] = [new Set(arrangement.hidden), arrangement.chosen && new Set(arrangement.chosen)];
  const all = ordered(columns, arrangement);
  const shown = all.filter(({ id }) => !hidden.has(id) && (chosen?.has(id) ?? true));
  let right = firstLeft;
  return (shown.length > 0 ? shown : all).map((column) => {
    const pixels = arrangement.widths[column.id] ?? fittingPixels(column.heading, column.width);
    right += pixels;
    return { ...column, left: right - pixels, pixels, isPinned: arrangement.pinned.includes(column.id) };
  });
}

/** Puts a column in the place of another, and pins it if that is. */
export function moved(columns: ColumnInfo[], arrangement: Arrangement, id: string, target: string): Arrangement {
  const ids = ordered(columns, arrangement).map((column) => column.id);
  const order = ids.filter((each) => each !== id).toSpliced(ids.indexOf(target), 0, id);
  const pinned = arrangement.pinned.filter((each) => each !== id);
  return { ...arrangement, order, pinned: arrangement.pinned.includes(target) ? [...pinned, id] : pinned };
}
