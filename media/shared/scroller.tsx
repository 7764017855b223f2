import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export const ROW_HEIGHT = 22;
/** The approximate width in pixels of a character of the monospaced font, for sizing fields and columns. */
export const CHARACTER_WIDTH = 8;
const MIN_THUMB_PIXELS = 24;

interface Props {
  rowCount: number;
  /** The number of the top row, which may have a fraction. */
  top: number;
  onScroll(top: number): void;
  /** Receives the number of whole rows that fit, and the width in pixels. */
  onResize(rows: number, width: number): void;
  /** Pixels of the height that are not available for rows. The scrollbar starts this far down. */
  reserved?: number;
  children: ComponentChildren;
}

/**
 * The virtual scroller of the tree and the table. It scrolls by rows and draws its own scrollbar from the top row.
 * Native scrolling cannot be used, because browsers cap an element's height at under a million rows.
 */
export function Scroller({ rowCount, top, onScroll, onResize, reserved = 0, children }: Props): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const [pixels, setPixels] = useState(0);
  const grabOffset = useRef<number | undefined>(undefined);
  const touchY = useRef(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      // A hidden tab has no size, and must keep its scroll position.
      if (contentRect.height === 0) return;
      setPixels(contentRect.height - reserved);
      onResize(Math.max(1, Math.floor((contentRect.height - reserved) / ROW_HEIGHT)), contentRect.width);
    });
    observer.observe(element.current as Element);
    return () => observer.disconnect();
  }, []);

  const visibleRows = Math.max(1, Math.floor(pixels / ROW_HEIGHT));
  const lastTop = Math.max(0, rowCount - visibleRows);
  const thumb = Math.max(MIN_THUMB_PIXELS, (pixels * visibleRows) / rowCount);
  const thumbRange = Math.max(1, pixels - thumb);
  const thumbTop = (Math.min(top, lastTop) / lastTop) * thumbRange;
  // Several wheel events can arrive between two renders, so each starts from the last requested position.
  const latest = useRef(top);
  latest.current = top;
  const scrollTo = (row: number): void => {
    latest.current = Math.max(0, Math.min(row, lastTop));
    onScroll(latest.current);
  };

  const onWheel = (event: WheelEvent): void => {
    if (event.ctrlKey || event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    event.preventDefault();
    scrollTo(
      latest.current + event.deltaY * [1 / ROW_HEIGHT, 1, visibleRows][event.deltaMode] * (event.altKey ? 5 : 1),
    );
  };
  const onTouch = ({ type, touches }: TouchEvent): void => {
    if (type === 'touchmove') scrollTo(latest.current + (touchY.current - touches[0].clientY) / ROW_HEIGHT);
    touchY.current = touches[0].clientY;
  };
  const onTrack = (event: PointerEvent): void => {
    const track = event.currentTarget as HTMLElement;
    const y = event.clientY - track.getBoundingClientRect().top;
    if (event.type === 'pointerdown') {
      event.preventDefault();
      track.setPointerCapture(event.pointerId);
      grabOffset.current = y >= thumbTop && y <= thumbTop + thumb ? y - thumbTop : thumb / 2;
      if (grabOffset.current === y - thumbTop) return;
    }
    if (grabOffset.current !== undefined) scrollTo(((y - grabOffset.current) / thumbRange) * lastTop);
  };

  return (
    <div class="scroller" ref={element} onWheel={onWheel} onTouchStart={onTouch} onTouchMove={onTouch}>
      {children}
      {lastTop > 0 && pixels > 0 && (
        <div
          class="scrollbar"
          style={{ top: `${reserved}px` }}
          onPointerDown={onTrack}
          onPointerMove={onTrack}
          onLostPointerCapture={() => (grabOffset.current = undefined)}
        >
          <div class="thumb" style={{ top: `${thumbTop}px`, height: `${thumb}px` }} />
        </div>
      )}
    </div>
  );
}
