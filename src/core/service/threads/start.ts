import * as path from 'node:path';
import { Worker } from 'node:worker_threads';

/** Room for MAX_SCHEMA_NESTING. Only what is used of it takes memory. */
const STACK_MB = 64;

/**
 * In desktop VS Code all extensions and their threads share one heap of 4 GB, and running out of it ends the extension host.
 * A thread that passes its own limit ends alone, and its job fails with a message.
 */
const DESKTOP_HEAP_MB = 1024;

/** A thread that does not keep a script from ending. */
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
  // Whoever talks to the thread learns of its end by their port.
  worker.on('error', () => undefined).unref();
  return worker;
}

export function sharedCells(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));
}
