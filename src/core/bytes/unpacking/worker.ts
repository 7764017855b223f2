import * as fs from 'node:fs';
import { workerData } from 'node:worker_threads';
import { Failure } from '../../basics/failure';
import { SPARE_DISK_BYTES } from '../../basics/limits';
import { formatCount, formatSize, messageOf } from '../../basics/wording';
import { sourceOf, spoolOf } from '../origin';
import type { Decoder, UnpackedSink } from './decoder';
import { gunzip } from './gzip';
import type { Compression } from './packings';
import { Count, damageOf, endSpool, hasEnded, pulse, Signal, State } from './spool';
import type { UnpackOrder } from './unpack';
import { unzstd } from './zstd';

/** The entry of the thread that unpacks one file into a spool. */

const DECODERS: Record<Compression, Decoder> = { gzip: gunzip, Zstandard: unzstd };
const LOOK_EVERY_BYTES = 2 ** 24;

const { packed, compression, spool, spareBytes } = workerData as UnpackOrder;
const source = sourceOf(packed);
/** The content of the archive that this one lies in, if it does. */
const outer = spoolOf(packed);

function progressAt(consumed: number): number {
  return outer ? (outer.counts[Count.Progress] * consumed) / outer.counts[Count.Written] : consumed / source.size;
}

function freeBytes(): number {
  const { bavail, bsize } = fs.statfsSync(spool.folder);
  return bavail * bsize;
}

function spoolSink(): UnpackedSink {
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
      counts[Count.Progress] = progressAt(consumed);
    }
    pulse(spool);
  };
}

/** Resolves to what the user must be told, if the content is not whole or not certain. */
async function run(): Promise<string | undefined> {
  const written = (): number => spool.counts[Count.Written];
  try {
    const fault = await DECODERS[compression](source, spoolSink());
    const outerDamage = outer && hasEnded(outer) && damageOf(outer);
    if (outerDamage) return `In the outer archive: ${outerDamage}`;
    if (!fault) return undefined;
    const cause = `The ${compression} data ${fault.what} near byte ${formatCount(fault.offset)}.`;
    const shown = written() > 0 ? `The tree shows the ${formatSize(written())} that could be unpacked.` : undefined;
    return [cause, shown, fault.advice].filter(Boolean).join(' ');
  } catch (error) {
    return `Only the first ${formatSize(written())} could be unpacked. ${messageOf(error)}`;
  }
}

if (Atomics.compareExchange(spool.signals, Signal.State, State.Starting, State.Running) === State.Starting)
  void run().then((message) => endSpool(spool, message));
