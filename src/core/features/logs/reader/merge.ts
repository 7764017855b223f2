import { Column } from '../parse/chunk';
import type { Chunk, ChunkReader } from './chunk-reader';
import type { LogFile } from './log-file';

/** Merges the entries of several files by time. The entries of one file always keep their order. */

const OUTLIER_MS = 60_000;

/** Goes through the entries of one file. Its fields describe the current entry. */
export class EntryCursor {
  readonly file: LogFile;
  /** The time by which the entry is merged: the latest in its file so far. So the keys of a document never go down. */
  key: number;
  private time: number;
  /** It has an earlier time than the entry before it. */
  isDisordered = false;
  /** The entry's rows in the chunk, and its JSON in the chunk's output. */
  row = 0;
  rowEnd: number;
  outputStart = 0;
  outputEnd: number;

  constructor(
    readonly reader: ChunkReader,
    public chunk: Chunk,
  ) {
    this.file = reader.file;
    this.rowEnd = this.outputEnd = 0;
    this.time = this.key = this.file.settled?.key ?? -Infinity;
    this.enter(chunk);
  }

  /** Where the entry begins in its file. */
  get start(): number {
    return this.chunk.rows[this.row + Column.Start];
  }

  get isOpen(): boolean {
    return this.chunk.isLast && this.start >= this.chunk.next.offset;
  }

  enter(chunk: Chunk): void {
    this.chunk = chunk;
    this.rowEnd = chunk.first;
    this.outputEnd = chunk.first === 0 ? 0 : chunk.rows[chunk.first - Column.Count + Column.OutputEnd];
  }

  /** Moves to the next entry. False at the end of the chunk. */
  advance(): boolean {
    const { rows } = this.chunk;
    const row = (this.row = this.rowEnd);
    if (row === rows.length) return false;
    this.outputStart = this.outputEnd;
    this.outputEnd = rows[row + Column.OutputEnd];
    do this.rowEnd += Column.Count;
    while (this.rowEnd < rows.length && rows[this.rowEnd + Column.OutputEnd] === this.outputEnd);
    const time = rows[row + Column.Time];
    const following = this.rowEnd < rows.length ? rows[this.rowEnd + Column.Time] : NaN;
    const { key } = this;
    this.isDisordered = time < this.time;
    if (!Number.isNaN(time)) this.time = time;
    // One time from the far future would hold back the rest of its file, so such an entry is merged by the time after it.
    if (time - following > OUTLIER_MS && following >= key) this.key = following;
    else if (time > key) this.key = time;
    else if (key === -Infinity && row === this.chunk.first) this.key = this.firstTime();
    return true;
  }

  /** The lines before a file's first time are merged by that time. */
  private firstTime(): number {
    const { rows } = this.chunk;
    for (let row = this.row; row < rows.length; row += Column.Count)
      if (!Number.isNaN(rows[row + Column.Time])) return rows[row + Column.Time];
    return -Infinity;
  }
}

export interface EntrySink {
  take(entry: EntryCursor): void;
  /** All entries of a chunk have been taken. */
  leave(chunk: Chunk, reader: ChunkReader): void;
}

function precedes(a: EntryCursor, b: EntryCursor): boolean {
  return a.key < b.key || (a.key === b.key && a.file.id < b.file.id);
}

/** Restores the order of a binary heap whose first cursor has moved on. */
function siftDown(heap: EntryCursor[]): void {
  const cursor = heap[0];
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
    if (!precedes(heap[child], cursor)) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = cursor;
}

/** Moves a cursor from the end of its chunk to the next entry. False at the end of the file. */
async function enterNextChunk(cursor: EntryCursor, sink: EntrySink): Promise<boolean> {
  do {
    sink.leave(cursor.chunk, cursor.reader);
    const chunk = await cursor.reader.next();
    if (!chunk) return false;
    cursor.enter(chunk);
  } while (!cursor.advance());
  return true;
}

/** Takes entries until the first cursor is at the end of its chunk. This is the hot loop, which is slower in an async function. */
function takeWhileLoaded(heap: EntryCursor[], sink: EntrySink): void {
  for (;;) {
    sink.take(heap[0]);
    if (!heap[0].advance()) return;
    siftDown(heap);
  }
}

export async function mergeByTime(readers: readonly ChunkReader[], sink: EntrySink): Promise<void> {
  const heap: EntryCursor[] = [];
  for (const reader of readers) {
    const chunk = await reader.next();
    const cursor = chunk && new EntryCursor(reader, chunk);
    if (cursor && (cursor.advance() || (await enterNextChunk(cursor, sink)))) heap.push(cursor);
  }
  // A sorted array is a heap.
  heap.sort((a, b) => (precedes(a, b) ? -1 : 1));
  while (heap.length > 0) {
    takeWhileLoaded(heap, sink);
    if (!(await enterNextChunk(heap[0], sink))) {
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    if (heap.length > 0) siftDown(heap);
  }
}
