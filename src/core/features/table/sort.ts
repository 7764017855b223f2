import { readFully } from '../../bytes/open-file';
import { NO_NODE, type Node } from '../../tree/kind';
import type { JobContext } from '../feature';
import type { Result } from '../result/result';
import { eachIn } from '../result/each-row';
import { type Column, Columns } from './columns';
import { sortKeyOf } from './sort-key';

/**
 * An external merge sort for a table's rows, in bounded memory. All threads write sorted runs to a temporary file
 * (`writeRuns`), and one thread merges those runs (`mergeRuns`).
 */

const RUN_ROWS = 2 ** 17;
const MERGE_BYTES = 2 ** 25;
/** A row in a run is its node, the length of its key, and the key. */
const HEAD_BYTES = 10;
const MAX_ROW_BYTES = 2 ** 13;

interface SortEntry {
  key: string;
  node: Node;
}

/** Rows with the same key keep the order of the document. */
function comparatorFor(descending: boolean): (a: SortEntry, b: SortEntry) => number {
  const sign = descending ? -1 : 1;
  return (a, b) => (a.key === b.key ? a.node - b.node : a.key < b.key ? -sign : sign);
}

/** The job that writes the sorted runs. Emits the length of each run in bytes. */
export function writeRuns(
  context: JobContext<number>,
  result: Result,
  column: Column,
  descending: boolean,
  descriptor: number,
): void {
  const columns = new Columns('table', [column]);
  const compare = comparatorFor(descending);
  context.write(descriptor, (writing) => {
    const { tree, output } = writing;
    let rows: SortEntry[] = [];
    const endRun = (): void => {
      let length = 0;
      for (const { key, node } of rows.sort(compare)) {
        const target = output.roomFor(MAX_ROW_BYTES) as Buffer;
        const keyBytes = target.write(key, output.length + HEAD_BYTES, MAX_ROW_BYTES - HEAD_BYTES, 'utf16le');
        target.writeUInt16LE(keyBytes, target.writeDoubleLE(node, output.length));
        output.length += HEAD_BYTES + keyBytes;
        length += HEAD_BYTES + keyBytes;
      }
      if (length > 0) context.emit(length);
      rows = [];
    };
    context.atPartEnd(endRun);
    eachIn(writing, result, (node) => {
      const cell = columns.cellsOf(tree, node)[0] ?? NO_NODE;
      if (rows.push({ key: sortKeyOf(tree, cell, descending), node }) === RUN_ROWS) endRun();
    });
    endRun();
  });
}

class RunReader implements SortEntry {
  key = '';
  node = NO_NODE;
  private readonly buffer: Buffer;
  private at = 0;
  private filled = 0;

  constructor(
    private readonly descriptor: number,
    private position: number,
    private readonly end: number,
    capacity: number,
  ) {
    this.buffer = Buffer.allocUnsafeSlow(Math.min(capacity, end - position));
  }

  /** False at the end of the run. */
  next(): boolean {
    const { buffer } = this;
    if (this.filled - this.at < MAX_ROW_BYTES && this.position < this.end) {
      const kept = buffer.copy(buffer, 0, this.at, this.filled);
      const read = readFully(this.descriptor, buffer.subarray(kept, kept + this.end - this.position), this.position);
      [this.at, this.filled, this.position] = [0, kept + read, this.position + read];
    }
    if (this.at === this.filled) return false;
    const keyStart = this.at + HEAD_BYTES;
    this.node = buffer.readDoubleLE(this.at);
    this.at = keyStart + buffer.readUInt16LE(keyStart - 2);
    this.key = buffer.toString('utf16le', keyStart, this.at);
    return true;
  }
}

/** The job that merges the runs with a binary heap, and emits the rows in sorted order. */
export function mergeRuns(
  { emit }: JobContext<Node>,
  lengths: number[],
  descending: boolean,
  descriptor: number,
): void {
  const compare = comparatorFor(descending);
  const capacity = Math.max(2 * MAX_ROW_BYTES, Math.floor(MERGE_BYTES / lengths.length));
  let end = 0;
  // A sorted array is a heap already.
  const heap = lengths
    .map((length) => new RunReader(descriptor, end, (end += length), capacity))
    .filter((run) => run.next())
    .sort(compare);
  while (heap.length > 0) {
    emit(heap[0].node);
    const run = heap[0].next() ? heap[0] : (heap.pop() as RunReader);
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++;
      if (compare(run, heap[child]) <= 0) break;
      heap[place] = heap[child];
      place = child;
    }
    if (heap.length > 0) heap[place] = run;
  }
}
