import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { packError } from '../../basics/failure';
import { jobByNumber } from './catalog';
import { contextOf } from './context';
import { type JobOrder, type JobReply, OwnSignal, Signal } from './messages';
import { PartScheduler } from './part-scheduler';

/** The entry of a thread of the pool. It gets a port for each job, and closes that when it has done its share. */

function run(order: JobOrder, reply: (message: JobReply) => void): JobReply | undefined {
  const { job, values, signals, isHelper } = order;
  let hasAsked = isHelper;
  const turns = new PartScheduler(signals, !isHelper, () => {
    if (!hasAsked) reply({ wantsHelp: true });
    hasAsked = true;
  });
  try {
    turns.checkCancelled();
    const result = jobByNumber(job)(contextOf(order, turns, reply), ...values);
    turns.finish(!isHelper);
    return isHelper ? undefined : { result, batches: Atomics.load(signals, Signal.Sent) };
  } catch (error) {
    return { error: packError(error) };
  }
}

parentPort?.on('message', (port: MessagePort) => {
  const free = (): void => void Atomics.store(workerData as Int32Array, 0, 0);
  port.once('close', free).once('message', (order: JobOrder) => {
    port.off('close', free);
    order.own[OwnSignal.AtWork] = 1;
    const last = run(order, (message) => port.postMessage(message));
    order.own[OwnSignal.AtWork] = 0;
    free();
    if (last) port.postMessage(last);
    port.close();
  });
});
