import { workerData } from 'node:worker_threads';
import { Failure } from '../../basics/failure';
import { formatSize, messageOf } from '../../basics/wording';
import { originSource, spoolOf } from '../origin';
import { writeFullyAt } from '../output';
import { spareDiskCheck } from '../scratch';
import { describeArchiveProblem, type UnpackedSink } from './decompressor';
import { DECOMPRESSORS } from './decompressors';
import { SpoolCount, endSpool, hasEnded, noticesIn, wakeReaders, SpoolSignal, SpoolState } from './spool';
import type { UnpackRequest } from './unpack';

/**
 * The entry point of the thread that unpacks one file into a spool. It stops before the disk is full, and words the
 * message for a damaged archive.
 */

const { packed, compression, spool, spareBytes } = workerData as UnpackRequest;
const source = originSource(packed);
/** If this archive lies inside another, the spool that the outer one is unpacked into. */
const outer = spoolOf(packed);

function progressAt(consumed: number): number {
  return outer
    ? (outer.counts[SpoolCount.Progress] * consumed) / outer.counts[SpoolCount.Written]
    : consumed / source.size;
}

function spoolSink(): UnpackedSink {
  const { counts, signals, descriptor } = spool;
  const checkDisk = spareDiskCheck(spareBytes);
  return (bytes, position, consumed) => {
    if (Atomics.load(signals, SpoolSignal.MustStop)) throw new Failure('It was closed.', 'cancelled');
    const [written, end] = [counts[SpoolCount.Written], position + bytes.length];
    checkDisk(end);
    if (end > written) {
      writeFullyAt(descriptor, bytes.subarray(written - position), written);
      counts[SpoolCount.Written] = end;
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
    const outerDamage = outer && hasEnded(outer) && noticesIn(outer).at(0)?.message;
    if (outerDamage) return `In the outer archive: ${outerDamage}`;
    return problem && describeArchiveProblem(compression, problem, written());
  } catch (error) {
    return `Only the first ${formatSize(written())} could be unpacked. ${messageOf(error)}`;
  }
}

if (
  Atomics.compareExchange(spool.signals, SpoolSignal.State, SpoolState.Starting, SpoolState.Running) ===
  SpoolState.Starting
)
  void run().then((message) => endSpool(spool, message ? [{ code: 'archive', message }] : []));
