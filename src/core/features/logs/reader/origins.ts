import * as fs from 'node:fs';
import { bisect } from '../../../basics/bisect';
import { readFully } from '../../../bytes/open-file';
import { writeFullyAt } from '../../../bytes/output';
import { openScratch } from '../../../bytes/scratch';
import type { Range } from '../../../bytes/source';

/** Maps an address in the spool back to the lines of its entry. The map is a temporary file, since it grows with the logs. */

export interface EntryOrigin {
  /** Where the entry's JSON begins in the spool. */
  address: number;
  key: number;
  fileId: number;
  /** The entry's lines. There are several ranges if lines of other containers lie between them. */
  ranges: Range[];
}

/** The doubles of a record. There is one record for each range, in the order of the addresses. */
const enum Field {
  Address,
  Key,
  Start,
  /** The range's length times FILE_IDS, plus the file's id. */
  LengthAndFile,
  Count,
}

const FILE_IDS = 2 ** 24;
const PAGE_FIELDS = 2 ** 9 * Field.Count;
const BUFFERED_PAGES = 16;

function bytesOf(fields: Float64Array): Uint8Array {
  return new Uint8Array(fields.buffer, fields.byteOffset, fields.byteLength);
}

export class Origins {
  private readonly descriptor = openScratch();
  /** The fields from `written` on, which are not in the file yet. */
  private readonly buffer = new Float64Array(BUFFERED_PAGES * PAGE_FIELDS);
  private buffered = 0;
  private written = 0;
  /** The first address on each page. */
  private readonly pageStarts: number[] = [];
  private readonly cached = { page: -1, fields: new Float64Array(PAGE_FIELDS) };

  add(address: number, key: number, fileId: number, start: number, end: number): void {
    const { buffer } = this;
    if (this.buffered === buffer.length) {
      writeFullyAt(this.descriptor, bytesOf(buffer), this.written * Float64Array.BYTES_PER_ELEMENT);
      this.written += buffer.length;
      this.buffered = 0;
    }
    const at = this.buffered;
    if (at % PAGE_FIELDS === 0) this.pageStarts.push(address);
    buffer[at + Field.Address] = address;
    buffer[at + Field.Key] = key;
    buffer[at + Field.Start] = start;
    buffer[at + Field.LengthAndFile] = (end - start) * FILE_IDS + fileId;
    this.buffered += Field.Count;
  }

  /** The origin of the entry that has a byte at this address. */
  at(inside: number): EntryOrigin {
    const { pageStarts } = this;
    const page = bisect(pageStarts.length, (each) => pageStarts[each] <= inside) - 1;
    const first = page * PAGE_FIELDS;
    const records = Math.min(PAGE_FIELDS, this.written + this.buffered - first) / Field.Count;
    let at = first + (bisect(records, (each) => this.field(first + each * Field.Count) <= inside) - 1) * Field.Count;
    const origin: EntryOrigin = {
      address: this.field(at + Field.Address),
      key: this.field(at + Field.Key),
      fileId: this.field(at + Field.LengthAndFile) % FILE_IDS,
      ranges: [],
    };
    for (; at >= 0 && this.field(at + Field.Address) === origin.address; at -= Field.Count) {
      const start = this.field(at + Field.Start);
      origin.ranges.push({ start, end: start + Math.floor(this.field(at + Field.LengthAndFile) / FILE_IDS) });
    }
    origin.ranges.reverse();
    return origin;
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }

  private field(index: number): number {
    if (index >= this.written) return this.buffer[index - this.written];
    const { cached } = this;
    const page = Math.floor(index / PAGE_FIELDS);
    if (page !== cached.page) readFully(this.descriptor, bytesOf(cached.fields), page * cached.fields.byteLength);
    cached.page = page;
    return cached.fields[index % PAGE_FIELDS];
  }
}
