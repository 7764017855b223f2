import type { Source } from './source';

/** What `Bytes.at` returns past the end of the source. */
export const END = -1;
export const LINE_FEED = 0x0a;

const CACHED_PAGES = 64;
const STREAM_BYTES = 2 ** 18;

/**
 * Random access to a source through a small page cache. All parsing reads through this class. Offsets can exceed 4 GiB,
 * so never apply a bit operator to one.
 */
export class Bytes {
  /** The page that `at` last touched, and its offset. Hot loops run over it directly. */
  page: Buffer = Buffer.alloc(0);
  pageStart = 0;
  private readonly pages: { start: number; store: Buffer; data: Buffer }[] = [];

  constructor(
    readonly source: Source,
    private readonly pageSize = 2 ** 14,
  ) {}

  get size(): number {
    return this.source.size;
  }

  /** The byte at an offset, or END. */
  at(offset: number): number {
    const index = offset - this.pageStart;
    if (index >= 0 && index < this.page.length) return this.page[index];
    this.loadPage(offset);
    return offset - this.pageStart < this.page.length ? this.page[offset - this.pageStart] : END;
  }

  /** A copy of a range, cut short at the end of the source. */
  slice(start: number, end: number): Buffer {
    const copy = Buffer.allocUnsafe(Math.max(0, end - start));
    if (copy.length > this.pageSize) return copy.subarray(0, this.source.read(copy, start));
    let filled = 0;
    while (filled < copy.length && this.at(start + filled) !== END) {
      filled += this.page.copy(copy, filled, start + filled - this.pageStart);
    }
    return filled === copy.length ? copy : copy.subarray(0, filled);
  }

  text(start: number, end: number): string {
    return this.slice(start, end).toString();
  }

  /** Streams a range of any length in buffers of `bufferSize`. Each buffer is overwritten by the next. */
  *buffers(start: number, end: number, bufferSize = STREAM_BYTES): Generator<Buffer> {
    if (end - start <= Math.min(bufferSize, this.pageSize)) {
      if (end > start) yield this.slice(start, end);
      return;
    }
    const store = Buffer.allocUnsafe(Math.min(bufferSize, end - start));
    for (let offset = start; offset < end; offset += store.length) {
      const count = this.source.read(store.subarray(0, Math.min(store.length, end - offset)), offset);
      if (count === 0) return;
      yield store.subarray(0, count);
    }
  }

  /**
   * The offset of the first `byte` from `start` on. If there is none, returns `end` or the source's end if that is
   * earlier.
   */
  find(byte: number, start: number, end = Infinity): number {
    let offset = start;
    while (offset < end && this.at(offset) !== END) {
      const index = this.page.indexOf(byte, offset - this.pageStart);
      if (index >= 0) return Math.min(this.pageStart + index, end);
      offset = this.pageStart + this.page.length;
    }
    return Math.min(offset, end);
  }

  /** Makes `page` the current page, at the offset `start`, while `use` runs, so that its bytes are not read again. */
  withPage(page: Buffer, start: number, use: () => void): void {
    this.page = page;
    this.pageStart = start;
    try {
      use();
    } finally {
      this.pageStart = Infinity;
    }
  }

  private loadPage(offset: number): void {
    const number = Math.floor(offset / this.pageSize);
    const start = number * this.pageSize;
    const page = (this.pages[number % CACHED_PAGES] ??= {
      start: -1,
      store: Buffer.allocUnsafe(this.pageSize),
      data: this.page,
    });
    if (page.start !== start) {
      // Forget the slot first: the read may overwrite it and then fail.
      page.start = -1;
      this.pageStart = Infinity;
      page.data = page.store.subarray(0, this.source.read(page.store, start));
      page.start = start;
    }
    this.page = page.data;
    this.pageStart = start;
  }
}
