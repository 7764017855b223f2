import { availableParallelism } from 'node:os';
import type { MessagePort, Worker } from 'node:worker_threads';
import { sharedCells, startThread } from './start';

/** More threads than this cost memory, and wait for the disk. */
const MOST_THREADS = 8;
export const POOL_SIZE = Math.max(2, Math.min(availableParallelism(), MOST_THREADS));
const IDLE_MS = 60_000;
const SWEEP_MS = 2_000;

/** Asks for a thread at the other end of a port, or for the end of the one that was lent under a name. */
export type PoolRequest = { loan: string; port: MessagePort; isHelper: boolean } | { loan: string; port?: undefined };
export type Lender = (request: PoolRequest) => void;

interface PoolThread {
  worker: Worker;
  /** 1 while it has a job. The thread clears this itself before it answers, so the next job finds it free. */
  busy: Int32Array;
  loan?: string;
  lentAt: number;
}

const threads = new Set<PoolThread>();

function addThread(): PoolThread {
  const busy = sharedCells(1);
  const thread: PoolThread = { worker: startThread('job-worker.js', busy), busy, lentAt: performance.now() };
  const sweep = setInterval(() => {
    const isSurplus = threads.size > POOL_SIZE || performance.now() - thread.lentAt > IDLE_MS;
    if (isSurplus && !isBusy(thread)) end(thread);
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

function end(thread: PoolThread): void {
  threads.delete(thread);
  void thread.worker.terminate();
}

/**
 * The threads that run the jobs of all documents. A job always gets its first thread, so that none waits for another
 * that is stuck. It gets helpers only while cores are free, and a port that gets no thread is closed.
 */
export const lendFromPool: Lender = (request) => {
  if (!request.port) return endLoans((loan) => loan === request.loan);
  const idle = [...threads].filter((thread) => !isBusy(thread));
  if (request.isHelper && threads.size - idle.length >= POOL_SIZE) return request.port.close();
  const thread = idle.shift() ?? addThread();
  Atomics.store(thread.busy, 0, 1);
  thread.loan = request.loan;
  thread.lentAt = performance.now();
  thread.worker.postMessage(request.port, [request.port]);
};

export function endLoans(isEnded: (loan: string) => boolean): void {
  for (const thread of threads) if (thread.loan && isBusy(thread) && isEnded(thread.loan)) end(thread);
}

/** Starts threads ahead of the work that will need them. */
export function warmPool(count: number): void {
  while (threads.size < count) addThread();
}
