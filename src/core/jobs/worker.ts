import { type MessagePort, parentPort } from 'node:worker_threads';
import { Base, type Version } from '../document/base';
import { Failure, packError } from '../failure';
import { BlockIndex } from '../index/block-index';
import { type JobContext, JOBS } from './catalog';
import { type JobOrder, type JobReply, Signal } from './messages';

/** The entry of a thread that runs jobs, one after another. */

/** A multiple of three, since matches travel as three numbers each. */
const BATCH_ITEMS = 3 * 1024;
const BATCH_MS = 30;
const MAX_UNRECEIVED = 2;

const port = parentPort as MessagePort;
const reply = (message: JobReply): void => port.postMessage(message);
let opened: { base: Base; version: Version };

function run({ name, values, snapshot, signals }: JobOrder): unknown {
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
  const context: JobContext<unknown> = {
    ...opened,
    tree: opened.base.treeOf(opened.version, 'streaming'),
    onRead,
    emit: (item) => void (items.push(item) === BATCH_ITEMS && send()),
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
  const result = (JOBS[name] as (context: JobContext<unknown>, ...values: unknown[]) => unknown)(context, ...values);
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
