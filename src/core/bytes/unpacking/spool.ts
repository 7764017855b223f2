import * as fs from 'node:fs';
import { Failure } from '../../basics/failure';
import { readFully } from '../open-file';
import { openScratch, scratchFolder } from '../scratch';
import { sharedBytes, type Source } from '../source';

/** A temporary file without a name, which one thread fills while others read it. Plain data. */
export interface Spool {
  descriptor: number;
  folder: string;
  signals: Int32Array;
  counts: Float64Array;
  /** Why the content ends early, as UTF-8. */
  message: Uint8Array;
}

export const enum Signal {
  State,
  /** Rises with everything that the writer does, for readers to wait on. */
  Pulse,
  MustStop,
  Count,
}

export const enum State {
  Starting,
  Running,
  Ended,
  Closed,
}

export const enum Count {
  Written,
  /** From 0 to 1. */
  Progress,
  /** The size that the content itself states, or 0. */
  Stated,
  MessageLength,
  Count,
}

const MESSAGE_BYTES = 1024;
/** A writer that has been silent for so long has died. */
const PATIENCE_MS = 120_000;

export function createSpool(): Spool {
  return {
    descriptor: openScratch(),
    folder: scratchFolder(),
    signals: new Int32Array(new SharedArrayBuffer(Signal.Count * Int32Array.BYTES_PER_ELEMENT)),
    counts: new Float64Array(new SharedArrayBuffer(Count.Count * Float64Array.BYTES_PER_ELEMENT)),
    message: sharedBytes(MESSAGE_BYTES),
  };
}

export function hasEnded({ signals }: Spool): boolean {
  return Atomics.load(signals, Signal.State) >= State.Ended;
}

export function pulse({ signals }: Spool): void {
  Atomics.add(signals, Signal.Pulse, 1);
  Atomics.notify(signals, Signal.Pulse);
}

export function endSpool(spool: Spool, message = ''): void {
  if (hasEnded(spool)) return;
  spool.counts[Count.MessageLength] = Buffer.from(message).copy(spool.message);
  Atomics.store(spool.signals, Signal.State, State.Ended);
  pulse(spool);
}

export function damageOf({ message, counts }: Spool): string {
  return Buffer.from(message.subarray(0, counts[Count.MessageLength])).toString();
}

/** Blocks this thread until the spool has some length or has ended. False if the writer was silent for `patienceMs`. */
export function waitFor(spool: Spool, length: number, patienceMs = PATIENCE_MS): boolean {
  for (;;) {
    const seen = Atomics.load(spool.signals, Signal.Pulse);
    if (hasEnded(spool) || spool.counts[Count.Written] >= length) return true;
    if (Atomics.wait(spool.signals, Signal.Pulse, seen, patienceMs) === 'timed-out') return false;
  }
}

export function closeSpool(spool: Spool): void {
  const { signals } = spool;
  Atomics.store(signals, Signal.MustStop, 1);
  Atomics.compareExchange(signals, Signal.State, State.Starting, State.Ended);
  // Once closed, the descriptor's number may be another file's, so the writer must have stopped.
  if (waitFor(spool, Infinity) && Atomics.exchange(signals, Signal.State, State.Closed) !== State.Closed)
    fs.closeSync(spool.descriptor);
}

/** A read waits for its bytes. The size waits for all of them, unless the content has stated it. */
export function spoolSource(spool: Spool): Source {
  const { counts } = spool;
  const reach = (length: number): number => {
    if (!waitFor(spool, length)) throw new Failure('Unpacking has stopped.');
    if (Atomics.load(spool.signals, Signal.State) === State.Closed) throw new Failure('It was closed.', 'cancelled');
    return counts[Count.Written];
  };
  return {
    get size() {
      return counts[Count.Stated] || reach(Infinity);
    },
    read(target, position) {
      const available = Math.max(0, reach(position + target.length) - position);
      return readFully(spool.descriptor, target.subarray(0, available), position);
    },
  };
}
