import type { PackedError } from '../../basics/failure';
import type { PieceTree } from '../../bytes/piece-tree';
import type { BaseData } from '../../document/base';
import type { Group } from '../../tree/index/cursor';

/** The messages and the cells of shared memory through which a `JobRun` and the threads of the pool communicate. */

/** One version of a document. The index's records and the added bytes are shared memory, so it is cheap to send. */
export interface Snapshot {
  base: BaseData;
  pieces: PieceTree | undefined;
  groups: Group[];
}

/** What a thread of the pool is sent in order to run a job. `job` is the job's number in `catalog.ts`. */
export interface JobRequest {
  job: number;
  values: unknown[];
  snapshot: Snapshot;
  /** The `JobSignal` cells, which all threads of the job share. */
  signals: Int32Array;
  /** The `ThreadSignal` cells of this thread alone. */
  threadSignals: Int32Array;
  /** False for the job's first thread, which returns the result. */
  isHelper: boolean;
}

export type JobReply =
  /** Batches are numbered, since those of several threads may overtake each other. */
  | { items: unknown[]; batch: number }
  | { wantsHelp: true }
  /** From the first thread, once all have finished. */
  | { result: unknown; batches: number }
  | { error: PackedError };

/**
 * Indices of the cells that all of a job's threads share with its `JobRun`. A job never returns to its event loop, so
 * it cannot receive messages.
 */
export const enum JobSignal {
  Cancelled,
  /** How many batches of items have been sent, and how many consumed. */
  Sent,
  Received,
  /** In millionths. */
  Progress,
  /** The latest step that a thread has claimed, and the step whose output is due. See `PartScheduler`. */
  ClaimedStep,
  DueStep,
  /** 1 once a list in the output has an entry. */
  HasEntry,
  Count,
}

/** Indices of the cells that one thread shares with the `JobRun`. */
export const enum ThreadSignal {
  /** 1 from when the thread receives the request until it has done its share. */
  Busy,
  /** Rises on entering and on leaving a user's regular expression, so it is odd while one runs. */
  RegexCounter,
  /** Two cells that hold one double. See `errorPositionIn`. */
  ErrorPosition,
  Count = ErrorPosition + 2,
}

/** One number: the position to report if the regular expression that the thread last ran is stopped, or -1. */
export function errorPositionIn(threadSignals: Int32Array): Float64Array {
  return new Float64Array(threadSignals.buffer, ThreadSignal.ErrorPosition * Int32Array.BYTES_PER_ELEMENT, 1);
}
