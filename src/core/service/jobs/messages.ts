import type { PackedError } from '../../basics/failure';
import type { Pieces } from '../../bytes/pieces';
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
  /** Left out where the thread has it from its last job. */
  snapshot?: Snapshot;
  signals: Int32Array;
}

export type JobReply = { items: unknown[] } | { result: unknown } | { error: PackedError };

/** A job never returns to its event loop, so the two threads talk through these cells of shared memory. */
export const enum Signal {
  Cancelled,
  /** Batches that were sent and not yet taken. */
  Unreceived,
  /** In millionths. */
  Progress,
  /** Rises on entering and on leaving a user's regular expression, so it is odd while one runs. */
  RegexTurns,
  Count,
}
