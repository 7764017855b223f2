import * as fs from 'node:fs';
import type { MessagePort, Worker } from 'node:worker_threads';
import { MAX_IN_MEMORY_BYTES } from '../../basics/limits';
import type { DocumentInput } from '../../bytes/document-input';
import { compressionOf, SIGNATURE_BYTES } from '../../bytes/unpacking/compression';
import { terminateWorkers, handlePoolRequest, POOL_SIZE, type PoolRequest, warmPool } from './pool';
import { hasEnded, SpoolCount } from '../../bytes/unpacking/spool';
import { startThread } from './start';

/**
 * Starts the threads that documents live in, and assigns each document to one. Small documents share a thread. A large
 * or compressed one, or one that is still being produced, could hold them up, so it gets its own.
 */

const REPLACE_SPARE_MS = 2_000;

export interface ThreadLease {
  /** Call this when the document has closed or is given up on. It terminates a thread that is not shared. */
  release(): Promise<void>;
}

interface DocumentThread {
  worker: Worker;
  /** One listener for each document in the thread, which is called if the thread fails. */
  failureListeners: Set<(error: Error) => void>;
}

let shared: DocumentThread | undefined;
let spare: DocumentThread | undefined;

function newThread(): DocumentThread {
  const worker = startThread('document-worker.js');
  const thread: DocumentThread = { worker, failureListeners: new Set() };
  const idPrefix = `${worker.threadId}:`;
  worker.on('message', (request: PoolRequest) =>
    handlePoolRequest({ ...request, workerId: idPrefix + request.workerId }),
  );
  worker.on('error', (error) => thread.failureListeners.forEach((onFailure) => onFailure(error)));
  worker.on('exit', () => {
    if (shared === thread) shared = undefined;
    if (spare === thread) spare = undefined;
    terminateWorkers((workerId) => workerId.startsWith(idPrefix));
  });
  // Adding a message listener has made the thread keep the process alive again.
  worker.unref();
  return thread;
}

/** Starts a spare thread, if there is none, so that the next document need not wait for one. */
export function keepThreadWarm(): void {
  spare ??= newThread();
}

function takeSpare(): DocumentThread {
  const thread = spare ?? newThread();
  spare = undefined;
  setTimeout(keepThreadWarm, REPLACE_SPARE_MS).unref();
  return thread;
}

async function readSizeAndHead({ name, content, spool }: DocumentInput): Promise<{ size: number; head: Buffer }> {
  if (content) return { size: content.length, head: Buffer.from(content.subarray(0, SIGNATURE_BYTES)) };
  const head = Buffer.alloc(SIGNATURE_BYTES);
  if (spool) return { size: spool.counts[SpoolCount.Written], head };
  const stats = await fs.promises.stat(name);
  if (stats.isFile()) {
    const handle = await fs.promises.open(name);
    await handle.read(head).finally(() => handle.close());
  }
  return { size: stats.size, head };
}

/**
 * Picks a thread for a document and has it serve the port. A file that cannot be read is not an error here: it fails
 * later, with a better message.
 */
export async function attachToThread(
  input: DocumentInput,
  port: MessagePort,
  onFailure: (error: Error) => void,
): Promise<ThreadLease> {
  const { size, head } = await readSizeAndHead(input).catch(() => ({ size: 0, head: Buffer.alloc(0) }));
  const isSmall = size <= MAX_IN_MEMORY_BYTES && !compressionOf(head) && (!input.spool || hasEnded(input.spool));
  const thread = isSmall ? (shared ??= takeSpare()) : takeSpare();
  if (size > 4 * MAX_IN_MEMORY_BYTES) {
    // The document's own thread has one core while it indexes.
    warmPool(POOL_SIZE - 1);
    setTimeout(warmPool, REPLACE_SPARE_MS, POOL_SIZE).unref();
  }
  thread.failureListeners.add(onFailure);
  thread.worker.postMessage(port, [port]);
  return {
    async release() {
      thread.failureListeners.delete(onFailure);
      if (!isSmall) await thread.worker.terminate();
    },
  };
}
