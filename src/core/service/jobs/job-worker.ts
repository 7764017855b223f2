import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { packError } from '../../basics/failure';
import { jobByNumber } from './catalog';
import { createJobContext } from './context';
import { type JobRequest, type JobReply, ThreadSignal, JobSignal } from './messages';
import { PartScheduler } from './part-scheduler';

/**
 * The entry point of a thread of the pool. The thread gets a port for each job, runs its share of the job, and closes
 * the port.
 */

function run(request: JobRequest, reply: (message: JobReply) => void): JobReply | undefined {
  const { job, values, signals, isHelper } = request;
  let hasAsked = isHelper;
  const scheduler = new PartScheduler(signals, !isHelper, () => {
    if (!hasAsked) reply({ wantsHelp: true });
    hasAsked = true;
  });
  try {
    scheduler.checkCancelled();
    const result = jobByNumber(job)(createJobContext(request, scheduler, reply), ...values);
    scheduler.finish(!isHelper);
    return isHelper ? undefined : { result, batches: Atomics.load(signals, JobSignal.Sent) };
  } catch (error) {
    return { error: packError(error) };
  }
}

parentPort?.on('message', (port: MessagePort) => {
  const free = (): void => void Atomics.store(workerData as Int32Array, 0, 0);
  port.once('close', free).once('message', (request: JobRequest) => {
    port.off('close', free);
    request.threadSignals[ThreadSignal.Busy] = 1;
    const last = run(request, (message) => port.postMessage(message));
    request.threadSignals[ThreadSignal.Busy] = 0;
    free();
    if (last) port.postMessage(last);
    port.close();
  });
});
