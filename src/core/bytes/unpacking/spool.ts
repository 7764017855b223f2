import * as fs from 'node:fs';
import { Failure } from '../../basics/failure';
import { readFully } from '../open-file';
import { openScratch } from '../scratch';
import { sharedBytes, type Source } from '../source';

/**
 * The spool that a compressed file is unpacked into, or a derived document written to. The unpacking thread writes it while other threads read it, and a
 * read blocks until its bytes have been written. The threads coordinate through shared memory.
 */

/** A temporary file without a name, which one thread fills while others read it. Plain data. */
export interface Spool {
  descriptor: number;
  signals: Int32Array;
  counts: Float64Array;
  /** The list of `SpoolNotice`s, as JSON in UTF-8. */
  notices: Uint8Array;
  /** Someone else has made the spool and will close it, so `closeSpool` leaves it open. */
  isBorrowed?: boolean;
}

/** An error that says why a spool's content is incomplete. */
export interface SpoolNotice {
  code: 'archive' | 'unreadable-file';
  message: string;
}

/** Indexes into `Spool.signals`. */
export const enum SpoolSignal {
  State,
  /** A counter that rises after each write and at the end. Readers wait on it. */
  Pulse,
  MustStop,
  Count,
}

export const enum SpoolState {
  Starting,
  Running,
  Ended,
  Closed,
}

/** Indexes into `Spool.counts`. */
export const enum SpoolCount {
  Written,
  /** How much of the packed file has been read, from 0 to 1. */
  Progress,
  /** The size that the content itself states, or 0. */
  Stated,
  NoticesLength,
  Count,
}

const NOTICES_BYTES = 2 ** 18;
/** A writer that has been silent for this long is taken to have died. */
const WRITER_TIMEOUT_MS = 120_000;

export function createSpool(): Spool {
  return {
    descriptor: openScratch(),
    signals: new Int32Array(new SharedArrayBuffer(SpoolSignal.Count * Int32Array.BYTES_PER_ELEMENT)),
    counts: new Float64Array(new SharedArrayBuffer(SpoolCount.Count * Float64Array.BYTES_PER_ELEMENT)),
    notices: sharedBytes(NOTICES_BYTES),
  };
}

export function hasEnded({ signals }: Spool): boolean {
  return Atomics.load(signals, SpoolSignal.State) >= SpoolState.Ended;
}

export function wakeReaders({ signals }: Spool): void {
  Atomics.add(signals, SpoolSignal.Pulse, 1);
  Atomics.notify(signals, SpoolSignal.Pulse);
}

/** Marks the spool as complete. */
export function endSpool(spool: Spool, notices: readonly SpoolNotice[] = []): void {
  if (hasEnded(spool)) return;
  spool.counts[SpoolCount.NoticesLength] = Buffer.from(JSON.stringify(notices)).copy(spool.notices);
  Atomics.store(spool.signals, SpoolSignal.State, SpoolState.Ended);
  wakeReaders(spool);
}

/** Marks a spool as complete whose file has been written directly through its descriptor. */
export function sealSpool(spool: Spool): void {
  spool.counts[SpoolCount.Written] = fs.fstatSync(spool.descriptor).size;
  spool.counts[SpoolCount.Progress] = 1;
  endSpool(spool);
}

/** The notices given to `endSpool`. */
export function noticesIn({ notices, counts }: Spool): SpoolNotice[] {
  return JSON.parse(
    Buffer.from(notices.subarray(0, counts[SpoolCount.NoticesLength])).toString() || '[]',
  ) as SpoolNotice[];
}

/** Blocks until the spool has `length` bytes or has ended. False if the writer was silent for `timeoutMs`. */
export function waitForLength(spool: Spool, length: number, timeoutMs = WRITER_TIMEOUT_MS): boolean {
  for (;;) {
    const seen = Atomics.load(spool.signals, SpoolSignal.Pulse);
    if (hasEnded(spool) || spool.counts[SpoolCount.Written] >= length) return true;
    if (Atomics.wait(spool.signals, SpoolSignal.Pulse, seen, timeoutMs) === 'timed-out') return false;
  }
}

export function closeSpool(spool: Spool): void {
  const { signals, isBorrowed } = spool;
  if (isBorrowed) return;
  Atomics.store(signals, SpoolSignal.MustStop, 1);
  Atomics.compareExchange(signals, SpoolSignal.State, SpoolState.Starting, SpoolState.Ended);
  // Once closed, the descriptor's number may be another file's, so the writer must have stopped.
  if (
    waitForLength(spool, Infinity) &&
    Atomics.exchange(signals, SpoolSignal.State, SpoolState.Closed) !== SpoolState.Closed
  )
    fs.closeSync(spool.descriptor);
}

/**
 * A source whose reads wait for their bytes. `size` waits for the end, unless the content has stated its size. A producer
 * that follows its sources goes on writing behind the end, and `readsBeyondEnd` is for the pieces that refer to those bytes.
 */
export function spoolSource(spool: Spool, readsBeyondEnd = false): Source {
  const { counts } = spool;
  const writtenAfterWaiting = (length: number): number => {
    if (!waitForLength(spool, length)) throw new Failure('Unpacking has stopped.');
    if (Atomics.load(spool.signals, SpoolSignal.State) === SpoolState.Closed)
      throw new Failure('It was closed.', 'cancelled');
    return counts[SpoolCount.Written];
  };
  return {
    get size() {
      return counts[SpoolCount.Stated] || writtenAfterWaiting(Infinity);
    },
    read(target, position) {
      const available = Math.max(0, writtenAfterWaiting(position + target.length) - position);
      return readFully(spool.descriptor, readsBeyondEnd ? target : target.subarray(0, available), position);
    },
  };
}
