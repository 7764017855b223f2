import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export const ROW_HEIGHT = 22;
/** Of the monospaced font, near enough for sizing fields and columns. */
export const CHARACTER_WIDTH = 8;
const SMALLEST_THUMB = 24;

interface Props {
  rowCount: number;
  top: number;
  onScroll(top: number): void;
  /** Tells how many rows fit wholly, and the width in pixels. */
  onResize(rows: number, width: number): void;
  /** Pixels at the top that are not for rows. */
  reserved?: number;
  children: ComponentChildren;
}

/**
 * Scrolls by rows, with a scrollbar that is derived from the top row. Browsers cap an element's height at under a
 * million rows, so native scrolling cannot serve.
 */
export function Scroller({ rowCount, top, onScroll, onResize, reserved = 0, children }: Props): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const [pixels, setPixels] = useState(0);
  const grab = useRef<number | undefined>(undefined);
  const touchY = useRef(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      // A hidden tab has no size, and must keep its place.
      if (contentRect.height === 0) return;
      setPixels(contentRect.height - reserved);
      onResize(Math.max(1, Math.floor((contentRect.height - reserved) / ROW_HEIGHT)), contentRect.width);
    });
    observer.observe(element.current as Element);
    return () => observer.disconnect();
  }, []);

  const fitting = Math.max(1, Math.floor(pixels / ROW_HEIGHT));
  const lastTop = Math.max(0, rowCount - fitting);
  const thumb = Math.max(SMALLEST_THUMB, (pixels * fitting) / rowCount);
  const travel = Math.max(1, pixels - thumb);
  const thumbTop = (Math.min(top, lastTop) / lastTop) * travel;
  // Several wheel events can come between two drawings.
  const latest = useRef(top);
  latest.current = top;
  const scrollTo = (row: number): void => {
    latest.current = Math.max(0, Math.min(row, lastTop));
    onScroll(latest.current);
  };

  const onWheel = (event: WheelEvent): void => {
    if (event.ctrlKey || event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    event.preventDefault();
    scrollTo(latest.current + event.deltaY * [1 / ROW_HEIGHT, 1, fitting][event.deltaMode] * (event.altKey ? 5 : 1));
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
      grab.current = y >= thumbTop && y <= thumbTop + thumb ? y - thumbTop : thumb / 2;
      if (grab.current === y - thumbTop) return;
    }
    if (grab.current !== undefined) scrollTo(((y - grab.current) / travel) * lastTop);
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
          onLostPointerCapture={() => (grab.current = undefined)}
        >
          <div class="thumb" style={{ top: `${thumbTop}px`, height: `${thumb}px` }} />
        </div>
      )}
    </div>
  );
}
