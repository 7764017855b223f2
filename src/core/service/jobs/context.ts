import { Failure } from '../../basics/failure';
import { closeOrigin } from '../../bytes/origin';
import { Output, writeFully, writeToString } from '../../bytes/output';
import type { ReadOptions } from '../../bytes/read-options';
import { openInput, type DocumentInput } from '../../bytes/document-input';
import { Base, guessedEncoding } from '../../document/base';
import type { DocumentJobContext } from '../../document/jobs';
import { Loading } from '../../document/loading';
import { openContent } from '../../document/open-content';
import {
  singleThreadWriteContext,
  coarsePartSize,
  type Guard,
  createScan,
  type WriteContext,
} from '../../features/scan';
import type { Tree } from '../../tree/format';
import { BlockIndex } from '../../tree/index/block-index';
import type { Problem } from '../../tree/kind';
import { errorPositionIn, type JobRequest, type JobReply, ThreadSignal, JobSignal } from './messages';
import type { PartScheduler } from './part-scheduler';

/**
 * Builds the context that a job's code gets in a thread of the pool: the tree, `scan`, `emit`, `write` and the guard
 * for regular expressions. Reading the tree also reports progress and checks for cancellation.
 */

const BATCH_ITEMS = 2 ** 13;
const BATCH_MS = 30;
/** A thread waits while this many batches of items have been sent but not yet consumed. */
const MAX_UNRECEIVED_BATCHES = 8;

/** Opens and fully indexes a second file, as Compare needs, and closes it after `use`. */
function withOtherDocument<Result>(
  input: DocumentInput,
  options: ReadOptions,
  onRead: Base['onRead'],
  use: (tree: Tree, notices: readonly Problem[]) => Result,
): Result {
  const base = openContent(input.name, openInput(input, options.detachedBytes).origin, options);
  try {
    base.onRead = onRead;
    const loading = new Loading(base);
    while (loading.step());
    const { notices, certainty, encoding } = loading.base.data;
    return use(loading.tree, certainty === 'guessed' ? [...notices, guessedEncoding(encoding)] : notices);
  } finally {
    closeOrigin(base.data.origin);
  }
}

/** Marks in shared memory when a user's regular expression is running, so that `JobRun` can stop one that hangs. */
function guardOf(threadSignals: Int32Array): Guard {
  const errorPosition = errorPositionIn(threadSignals);
  return (work, position = -1) => {
    errorPosition[0] = position;
    threadSignals[ThreadSignal.RegexCounter]++;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      const advice =
        'A repeated group such as (.|\\n)* keeps a place for each turn, and a class such as [^]* does not.';
      throw new Failure(
        `The regular expression passed the limit of its memory on a long value. ${advice}`,
        'bad-query',
      );
    } finally {
      threadSignals[ThreadSignal.RegexCounter]++;
    }
  };
}

/**
 * Writes one file from all of a job's threads, in document order. Output is copied and held until the earlier steps
 * (see `PartScheduler`) have written theirs.
 */
function writeShared(
  scheduler: PartScheduler,
  signals: Int32Array,
  descriptor: number,
  write: (to: Pick<WriteContext, 'output' | 'separate'>) => void,
): void {
  const spare: Buffer[] = [];
  const output = new Output((bytes) => {
    if (scheduler.isDue) return writeFully(descriptor, bytes);
    const reused = spare.pop();
    const copy =
      reused && reused.length >= bytes.length ? reused : Buffer.allocUnsafe(Math.max(bytes.length, output.capacity));
    const { length } = bytes;
    copy.set(bytes);
    scheduler.runInOrder(() => {
      writeFully(descriptor, copy.subarray(0, length));
      spare.push(copy);
    }, copy.length);
  });
  let hasEntry = false;
  const flushStep = (): void => {
    output.flush();
    hasEntry = false;
  };
  scheduler.beforeStepEnds.unshift(flushStep);
  write({
    output,
    separate(first, later) {
      if (hasEntry) return output.text(later);
      output.flush();
      hasEntry = true;
      scheduler.runInOrder(() =>
        writeFully(descriptor, Buffer.from(Atomics.exchange(signals, JobSignal.HasEntry, 1) ? later : first)),
      );
    },
  });
  output.flush();
}

/** The context of a job in one of its threads. */
export function createJobContext(
  request: JobRequest,
  scheduler: PartScheduler,
  reply: (message: JobReply) => void,
): DocumentJobContext<unknown> {
  const { snapshot, signals, threadSignals } = request;
  let pending: unknown[] = [];
  let sentAt = 0;
  const send = (): void => {
    const items = pending;
    if (items.length === 0) return;
    pending = [];
    sentAt = performance.now();
    const post = (): void => {
      const batch = Atomics.load(signals, JobSignal.Sent);
      scheduler.waitFor(
        JobSignal.Received,
        () => batch - Atomics.load(signals, JobSignal.Received) < MAX_UNRECEIVED_BATCHES,
      );
      reply({ items, batch });
      Atomics.add(signals, JobSignal.Sent, 1);
    };
    // An item that waits to be sent is estimated at 64 bytes. Bytes are sent singly. They are copied and not transferred,
    // since detaching a buffer slows every later use of typed arrays in the thread.
    scheduler.runInOrder(post, items[0] instanceof Uint8Array ? items[0].length : items.length * 64);
  };
  scheduler.beforeStepEnds.unshift(send);

  const base = new Base(snapshot.base);
  base.onRead = (fraction) => {
    scheduler.checkCancelled();
    scheduler.flushDue();
    // The signals are integers, so progress is in millionths.
    signals[JobSignal.Progress] = fraction * 1e6;
    if (pending.length > 0 && performance.now() - sentAt > BATCH_MS) send();
  };
  const version = { pieces: snapshot.pieces, index: BlockIndex.of(snapshot.groups) };
  const tree = base.treeOf(version, 'streaming');
  const share = scheduler.share.bind(scheduler);
  const scanContext = {
    tree,
    guard: guardOf(threadSignals),
    scan: createScan(tree, share, base.data.options.partSize),
  };
  return {
    ...scanContext,
    base,
    version,
    share,
    scanCoarsely: createScan(tree, share, base.data.options.partSize ?? coarsePartSize(tree)),
    atPartEnd: (flush) => scheduler.beforeStepEnds.unshift(flush),
    notices: base.data.notices,
    withOther: (input, options, use) => withOtherDocument(input, options, base.onRead, use),
    flush: send,
    emit(...items) {
      if (pending.push(...items) >= BATCH_ITEMS) send();
    },
    write(descriptor, write) {
      if (descriptor === undefined)
        return writeToString((output) => write(singleThreadWriteContext(tree, output, scanContext.guard)));
      writeShared(scheduler, signals, descriptor, (to) => write({ ...scanContext, ...to }));
      return '';
    },
  };
}
