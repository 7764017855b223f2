import * as fs from 'node:fs';
import { workerData } from 'node:worker_threads';
import { Failure } from '../../basics/failure';
import { SPARE_DISK_BYTES } from '../../basics/limits';
import { formatCount, formatSize, messageOf } from '../../basics/wording';
import { originSource, spoolOf } from '../origin';
import type { Decompressor, UnpackedSink } from './decompressor';
import { gunzip } from './gzip';
import type { Compression } from './compression';
import { SpoolCount, endMessageOf, endSpool, hasEnded, wakeReaders, SpoolSignal, SpoolState } from './spool';
import type { UnpackRequest } from './unpack';
import { unzstd } from './zstd';

/**
 * The entry point of the thread that unpacks one file into a spool. It stops before the disk is full, and words the
 * message for a damaged archive.
 */

const DECOMPRESSORS: Record<Compression, Decompressor> = { gzip: gunzip, Zstandard: unzstd };
const DISK_CHECK_INTERVAL_BYTES = 2 ** 24;

const { packed, compression, spool, spareBytes } = workerData as UnpackRequest;
const source = originSource(packed);
/** If this archive lies inside another, the spool that the outer one is unpacked into. */
const outer = spoolOf(packed);

function progressAt(consumed: number): number {
  return outer
    ? (outer.counts[SpoolCount.Progress] * consumed) / outer.counts[SpoolCount.Written]
    : consumed / source.size;
}

function freeBytes(): number {
  const { bavail, bsize } = fs.statfsSync(spool.folder);
  return bavail * bsize;
}

function spoolSink(): UnpackedSink {
  const { counts, signals, descriptor } = spool;
  const spare = spareBytes ?? Math.min(SPARE_DISK_BYTES, freeBytes() / 2);
  let nextDiskCheck = DISK_CHECK_INTERVAL_BYTES;
  return (bytes, position, consumed) => {
    if (Atomics.load(signals, SpoolSignal.MustStop)) throw new Failure('It was closed.', 'cancelled');
    const end = position + bytes.length;
    if (end > nextDiskCheck) {
      nextDiskCheck = end + DISK_CHECK_INTERVAL_BYTES;
      if (freeBytes() < spare)
        throw new Failure(`The disk of ${spool.folder} has less than ${formatSize(spare)} left, which is the limit.`);
    }
    for (let at = counts[SpoolCount.Written]; at < end;) {
      at += fs.writeSync(descriptor, bytes, at - position, end - at, at);
      counts[SpoolCount.Written] = at;
      counts[SpoolCount.Progress] = progressAt(consumed);
    }
    wakeReaders(spool);
  };
}

/** Unpacks the file. Resolves to a message for the user if the content is incomplete or may be wrong. */
async function run(): Promise<string | undefined> {
  const written = (): number => spool.counts[SpoolCount.Written];
  try {
    const problem = await DECOMPRESSORS[compression](source, spoolSink());
    const outerDamage = outer && hasEnded(outer) && endMessageOf(outer);
    if (outerDamage) return `In the outer archive: ${outerDamage}`;
    if (!problem) return undefined;
    const cause = `The ${compression} data ${problem.what} near byte ${formatCount(problem.offset)}.`;
    const shown = written() > 0 ? `The tree shows the ${formatSize(written())} that could be unpacked.` : undefined;
    return [cause, shown, problem.advice].filter(Boolean).join(' ');
  } catch (error) {
    return `Only the first ${formatSize(written())} could be unpacked. ${messageOf(error)}`;
  }
}

if (
  Atomics.compareExchange(spool.signals, SpoolSignal.State, SpoolState.Starting, SpoolState.Running) ===
  SpoolState.Starting
)
  void run().then((message) => endSpool(spool, message));
