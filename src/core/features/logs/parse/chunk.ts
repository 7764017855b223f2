import type { ChosenMembers } from '../entry';
import type { Assumed } from './times';

/**
 * What a thread is sent in order to parse a chunk of a log, and what it answers. Offsets are those in the file.
 *
 * An entry may take several lines, between which may lie lines of other containers. An offset is *clean* if no entry has
 * lines both before and after it. Parsing from a clean offset gives the same entries as parsing from the start of the file.
 */

/** After its bytes, `input` must have this much room. */
export const INPUT_PADDING = 8;

export interface ParseOptions {
  members: ChosenMembers;
  /** For lines that are not UTF-8. */
  fallbackEncoding: string;
}

/** The start of a line. Lines count from 1. */
export interface Place {
  offset: number;
  line: number;
}

export interface ChunkRequest {
  /** Shared memory that holds `length` bytes of the file, beginning at `from`. */
  input: Uint8Array;
  length: number;
  from: Place;
  /** Parsing stops at the first clean offset from here on. The bytes after it only serve to complete entries. */
  until: number;
  /** No more bytes follow for now, so even the entries that may still go on are wanted. */
  isLast: boolean;
  /** Shared memory for the entries. */
  output: Uint8Array;
  file: string;
  writtenAt: number;
  /** The file is one JSON array, whose entries are its records. */
  isArray: boolean;
}

/** The columns of `ParsedChunk.rows`. There is a row for each entry, and one more for each further range of its lines. */
export const enum Column {
  /** Where the entry ends in `output`. A further range has the same end as the row before it. */
  OutputEnd,
  Time,
  Start,
  End,
  Count,
}

export interface ParsedChunk {
  output: Uint8Array;
  rows: Float64Array;
  /** The clean offset at which to go on. After the last chunk, the entries from here on may change as the file grows. */
  next: Place;
  assumed: Assumed;
  hasUsedFallback: boolean;
}
