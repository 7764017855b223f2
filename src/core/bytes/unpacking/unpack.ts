import * as path from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../basics/wording';
import { closeOrigin, type Origin } from '../origin';
import type { Compression } from './compression';
import { createSpool, endSpool, type Spool } from './spool';

/** Starts the thread (`worker.ts`) that unpacks a compressed file. */

export interface UnpackRequest {
  packed: Origin;
  compression: Compression;
  spool: Spool;
  spareBytes: number | undefined;
}

/** Returns at once with the spool that the thread fills. `packed` is closed when the thread has ended. */
export function unpack(packed: Origin, compression: Compression, spareBytes?: number): Spool {
  const spool = createSpool();
  const workerData: UnpackRequest = { packed, compression, spool, spareBytes };
  new Worker(path.join(__dirname, 'unpack-worker.js'), {
    workerData,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  })
    .on('error', (error) => endSpool(spool, [{ code: 'archive', message: `Unpacking failed: ${messageOf(error)}` }]))
    .on('exit', () => closeOrigin(packed));
  return spool;
}
