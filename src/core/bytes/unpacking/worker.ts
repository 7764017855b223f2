import * as fs from 'node:fs';
import { workerData } from 'node:worker_threads';
import { Failure } from '../../basics/failure';
import { SPARE_DISK_BYTES } from '../../basics/limits';
import { formatCount, formatSize, messageOf } from '../../basics/wording';
import { sourceOf } from '../origin';
import { DECODERS, type Sink } from './decoders';
import { Count, endSpool, pulse, Signal, State } from './spool';
import type { UnpackOrder } from './unpack';

/** The entry of the thread that unpacks one file into a spool. */

const LOOK_EVERY_BYTES = 2 ** 24;

const { packed, compression, spool, spareBytes } = workerData as UnpackOrder;
const source = sourceOf(packed);

function freeBytes(): number {
  const { bavail, bsize } = fs.statfsSync(spool.folder);
  return bavail * bsize;
}

function spoolSink(): Sink {
  const { counts, signals, descriptor } = spool;
  const spare = spareBytes ?? Math.min(SPARE_DISK_BYTES, freeBytes() / 2);
  let lookAt = LOOK_EVERY_BYTES;
  return (bytes, position, consumed) => {
    if (Atomics.load(signals, Signal.MustStop)) throw new Failure('It was closed.', 'cancelled');
    const end = position + bytes.length;
    if (end > lookAt) {
      lookAt = end + LOOK_EVERY_BYTES;
      if (freeBytes() < spare)
        throw new Failure(`The disk of ${spool.folder} has less than ${formatSize(spare)} left, which is the limit.`);
    }
    for (let at = counts[Count.Written]; at < end;) {
      at += fs.writeSync(descriptor, bytes, at - position, end - at, at);
      counts[Count.Written] = at;
      counts[Count.Progress] = consumed / source.size;
    }
    pulse(spool);
  };
}

async function run(): Promise<string | undefined> {
  const shown = (): string => `Only the first ${formatSize(spool.counts[Count.Written])} could be unpacked.`;
  try {
    const damage = await DECODERS[compression](source, spoolSink());
    const rest = `The tree shows the ${formatSize(spool.counts[Count.Written])} that could be unpacked.`;
    return damage && `The ${compression} data ${damage.what} near byte ${formatCount(damage.offset)}. ${rest}`;
  } catch (error) {
    return `${shown()} ${messageOf(error)}`;
  }
}

if (Atomics.compareExchange(spool.signals, Signal.State, State.Starting, State.Running) === State.Starting)
  void run().then((message) => endSpool(spool, message));
