import { availableParallelism } from 'node:os';
import type { MessagePort, Worker } from 'node:worker_threads';
import { sharedCells, startThread } from './start';

/**
 * The pool of threads that run the jobs of all documents. It lives in the main thread, and documents' threads reach it
 * by sending a `PoolRequest`. Idle threads are terminated after a while.
 */

/** More threads than this would cost memory and only wait for the disk. */
const MAX_THREADS = 8;
export const POOL_SIZE = Math.max(2, Math.min(availableParallelism(), MAX_THREADS));
const IDLE_MS = 60_000;
const SWEEP_MS = 2_000;

/** With a port, asks for a thread to serve that port. Without one, terminates the thread that works under the id. */
export type PoolRequest =
  { workerId: string; port: MessagePort; isHelper: boolean } | { workerId: string; port?: undefined };
export type AskPool = (request: PoolRequest) => void;

interface PoolThread {
  worker: Worker;
  /** 1 while the thread has a job. The thread clears this itself before it answers, so the next job finds it free. */
  busy: Int32Array;
  workerId?: string;
  assignedAt: number;
}

const threads = new Set<PoolThread>();

function addThread(): PoolThread {
  const busy = sharedCells(1);
  const thread: PoolThread = { worker: startThread('job-worker.js', busy), busy, assignedAt: performance.now() };
  const sweep = setInterval(() => {
    const isSurplus = threads.size > POOL_SIZE || performance.now() - thread.assignedAt > IDLE_MS;
    if (isSurplus && !isBusy(thread)) terminate(thread);
  }, SWEEP_MS).unref();
  thread.worker.on('exit', () => {
    threads.delete(thread);
    clearInterval(sweep);
  });
  threads.add(thread);
  return thread;
}

function isBusy({ busy }: PoolThread): boolean {
  return Atomics.load(busy, 0) === 1;
}

function terminate(thread: PoolThread): void {
  threads.delete(thread);
  void thread.worker.terminate();
}

/**
 * A job always gets its first thread, so that no job waits for another that is stuck. It gets helpers only while cores
 * are free, and a port that gets no thread is closed.
 */
export const handlePoolRequest: AskPool = (request) => {
  if (!request.port) return terminateWorkers((workerId) => workerId === request.workerId);
  const idle = [...threads].filter((thread) => !isBusy(thread));
  if (request.isHelper && threads.size - idle.length >= POOL_SIZE) return request.port.close();
  const thread = idle.shift() ?? addThread();
  Atomics.store(thread.busy, 0, 1);
  thread.workerId = request.workerId;
  thread.assignedAt = performance.now();
  thread.worker.postMessage(request.port, [request.port]);
};

export function terminateWorkers(matches: (workerId: string) => boolean): void {
  for (const thread of threads) if (thread.workerId && isBusy(thread) && matches(thread.workerId)) terminate(thread);
}

/** Starts threads ahead of the work that will need them. */
export function warmPool(count: number): void {
  while (threads.size < count) addThread();
}
