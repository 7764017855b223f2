import type { PackedError } from '../../basics/failure';
import type { Pieces } from '../../bytes/runs';
import type { BaseData } from '../../document/base';
import type { Group } from '../../tree/index/cursor';

/** One version of a document. The index's records and the added bytes are shared memory, so it is cheap to send. */
export interface Snapshot {
  base: BaseData;
  pieces: Pieces | undefined;
  groups: Group[];
}

export interface JobOrder {
  job: number;
  values: unknown[];
  snapshot: Snapshot;
  /** Of the whole job. */
  signals: Int32Array;
  /** Of this thread. */
  own: Int32Array;
  isHelper: boolean;
}

export type JobReply =
  /** Batches are numbered, since those of several threads may overtake each other. */
  | { items: unknown[]; batch: number }
  | { wantsHelp: true }
  /** From the first thread, once all have finished. */
  | { result: unknown; batches: number }
  | { error: PackedError };

/** A job never returns to its event loop, so its threads and their runner talk through these cells of shared memory. */
export const enum Signal {
  Cancelled,
  /** Batches. */
  Sent,
  Received,
  /** In millionths. */
  Progress,
  /** The latest turn that a thread has taken, and the one whose output is due. */
  Taken,
  Due,
  /** 1 once a list in the output has an entry. */
  HasEntry,
  Count,
}

export const enum OwnSignal {
  /** 1 from when a thread takes the order until it has done its share. */
  AtWork,
  /** Rises on entering and on leaving a user's regular expression, so it is odd while one runs. */
  RegexTurns,
  /** Two cells that hold one double. */
  Blame,
  Count = Blame + 2,
}

/** What the guard was told of the regular expression that a thread last ran, or -1. */
export function blameIn(own: Int32Array): Float64Array {
  return new Float64Array(own.buffer, OwnSignal.Blame * Int32Array.BYTES_PER_ELEMENT, 1);
}
