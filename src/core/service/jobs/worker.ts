import { type MessagePort, parentPort } from 'node:worker_threads';
import { Failure, packError } from '../../basics/failure';
import { closeOrigin } from '../../bytes/origin';
import type { ReadOptions } from '../../bytes/read-options';
import { openSubject, type Subject } from '../../bytes/subject';
import { Base, type Version } from '../../document/base';
import type { DocumentJobContext } from '../../document/jobs';
import { Loading } from '../../document/loading';
import { openContent } from '../../document/unpacked';
import type { Tree } from '../../tree/format';
import { BlockIndex } from '../../tree/index/block-index';
import { jobByNumber } from './catalog';
import { type JobOrder, type JobReply, Signal } from './messages';

/** The entry of a thread that runs jobs, one after another. */

/** A multiple of three, since matches travel as three numbers each. */
const BATCH_ITEMS = 3 * 1024;
const BATCH_MS = 30;
const MAX_UNRECEIVED = 2;

const port = parentPort as MessagePort;
const reply = (message: JobReply): void => port.postMessage(message);
let opened: { base: Base; version: Version };

function withOther<Result>(
  subject: Subject,
  options: ReadOptions,
  onRead: Base['onRead'],
  use: (tree: Tree) => Result,
): Result {
  const base = openContent(subject.name, openSubject(subject, options.detachedBytes).origin, options);
  try {
    base.onRead = onRead;
    const loading = new Loading(base);
    while (loading.step());
    return use(loading.tree);
  } finally {
    closeOrigin(base.data.origin);
  }
}

function run({ job, values, snapshot, signals }: JobOrder): unknown {
  if (snapshot)
    opened = {
      base: new Base(snapshot.base),
      version: { pieces: snapshot.pieces, index: BlockIndex.of(snapshot.groups) },
    };
  let items: unknown[] = [];
  let sentAt = 0;
  const checkCancelled = (): void => {
    if (Atomics.load(signals, Signal.Cancelled)) throw new Failure('Cancelled.', 'cancelled');
  };
  const send = (): void => {
    for (let waiting; (waiting = Atomics.load(signals, Signal.Unreceived)) >= MAX_UNRECEIVED; checkCancelled()) {
      Atomics.wait(signals, Signal.Unreceived, waiting, 50);
    }
    checkCancelled();
    Atomics.add(signals, Signal.Unreceived, 1);
    reply({ items });
    items = [];
    sentAt = performance.now();
  };
  const onRead = (fraction: number): void => {
    checkCancelled();
    signals[Signal.Progress] = fraction * 1e6;
    if (items.length > 0 && performance.now() - sentAt > BATCH_MS) send();
  };
  opened.base.onRead = onRead;
  const context: DocumentJobContext<unknown> = {
    ...opened,
    tree: opened.base.treeOf(opened.version, 'streaming'),
    withOther: (subject, options, use) => withOther(subject, options, onRead, use),
    emit: (item) => {
      if (items.push(item) === BATCH_ITEMS) send();
    },
    guard(work) {
      Atomics.add(signals, Signal.RegexTurns, 1);
      try {
        return work();
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        const cure =
          'A repeated group such as (.|\\n)* keeps a place for each turn, and a class such as [^]* does not.';
        throw new Failure(
          `The regular expression passed the limit of its memory on a long value. ${cure}`,
          'bad-query',
        );
      } finally {
        Atomics.add(signals, Signal.RegexTurns, 1);
      }
    },
  };
  const result = jobByNumber(job)(context, ...values);
  if (items.length > 0) send();
  return result;
}

port.on('message', (order: JobOrder) => {
  try {
    reply({ result: run(order) });
  } catch (error) {
    reply({ error: packError(error) });
  }
});
