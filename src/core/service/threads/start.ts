import * as path from 'node:path';
import { Worker } from 'node:worker_threads';

/** Starts a worker thread from a bundle in `dist`, with the memory limits that document and job threads share. */

/** Enough stack for MAX_SCHEMA_NESTING. Only the part that is used takes memory. */
const STACK_MB = 64;

/**
 * In desktop VS Code all extensions and their threads share one heap of 4 GB, and running out of it ends the extension
 * host. A thread that passes its own limit ends alone, and its job fails with a message.
 */
const DESKTOP_HEAP_MB = 1024;

/** The thread does not keep a script from ending. */
export function startThread(bundle: string, data?: unknown): Worker {
  const worker = new Worker(path.join(__dirname, bundle), {
    execArgv: [],
    resourceLimits: {
      maxYoungGenerationSizeMb: 8,
      stackSizeMb: STACK_MB,
      ...(process.versions.electron && { maxOldGenerationSizeMb: DESKTOP_HEAP_MB }),
    },
    workerData: data,
  });
  // Errors are ignored here, since the thread's users learn of its end when their ports close.
  worker.on('error', () => undefined).unref();
  return worker;
}

export function sharedCells(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));
}
