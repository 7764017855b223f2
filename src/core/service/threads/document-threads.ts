import * as fs from 'node:fs';
import type { MessagePort, Worker } from 'node:worker_threads';
import { DETACHED_BYTES } from '../../basics/limits';
import type { DocumentInput } from '../../bytes/document-input';
import { compressionOf, SIGNATURE_BYTES } from '../../bytes/unpacking/packings';
import { endLoans, lendFromPool, POOL_SIZE, type PoolRequest, warmPool } from './pool';
import { startThread } from './start';

/** The threads that documents live in. Small documents share one. A large one could hold them up, and has its own. */

const REPLACE_SPARE_MS = 2_000;

export interface ThreadLease {
  /** The document has closed, or is given up on. */
  release(): Promise<void>;
}

interface DocumentThread {
  worker: Worker;
  /** By document: who is told if the thread fails. */
  residents: Set<(error: Error) => void>;
}

let shared: DocumentThread | undefined;
let spare: DocumentThread | undefined;

function newThread(): DocumentThread {
  const worker = startThread('document-worker.js');
  const thread: DocumentThread = { worker, residents: new Set() };
  const borrower = `${worker.threadId}:`;
  worker.on('message', (request: PoolRequest) => lendFromPool({ ...request, loan: borrower + request.loan }));
  worker.on('error', (error) => thread.residents.forEach((onFailure) => onFailure(error)));
  worker.on('exit', () => {
    if (shared === thread) shared = undefined;
    if (spare === thread) spare = undefined;
    endLoans((loan) => loan.startsWith(borrower));
  });
  // Listening has made the thread keep the process alive again.
  worker.unref();
  return thread;
}

/** Has a thread ready for the next document. */
export function keepThreadWarm(): void {
  spare ??= newThread();
}

function takeSpare(): DocumentThread {
  const thread = spare ?? newThread();
  spare = undefined;
  setTimeout(keepThreadWarm, REPLACE_SPARE_MS).unref();
  return thread;
}

async function startOf({ name, content }: DocumentInput): Promise<{ size: number; head: Buffer }> {
  if (content) return { size: content.length, head: Buffer.from(content.subarray(0, SIGNATURE_BYTES)) };
  const head = Buffer.alloc(SIGNATURE_BYTES);
  const stats = await fs.promises.stat(name);
  if (stats.isFile()) {
    const handle = await fs.promises.open(name);
    await handle.read(head).finally(() => handle.close());
  }
  return { size: stats.size, head };
}

/** Has a document served at the other end of a port. A file that cannot be read fails later, with a better message. */
export async function attachToThread(
  subject: DocumentInput,
  port: MessagePort,
  onFailure: (error: Error) => void,
): Promise<ThreadLease> {
  const { size, head } = await startOf(subject).catch(() => ({ size: 0, head: Buffer.alloc(0) }));
  const isSmall = size <= DETACHED_BYTES && !compressionOf(head);
  const thread = isSmall ? (shared ??= takeSpare()) : takeSpare();
  if (size > 4 * DETACHED_BYTES) {
    // The document's own thread has one core while it indexes.
    warmPool(POOL_SIZE - 1);
    setTimeout(warmPool, REPLACE_SPARE_MS, POOL_SIZE).unref();
  }
  thread.residents.add(onFailure);
  thread.worker.postMessage(port, [port]);
  return {
    async release() {
      thread.residents.delete(onFailure);
      if (!isSmall) await thread.worker.terminate();
    },
  };
}
