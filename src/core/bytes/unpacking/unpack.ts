import * as path from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../basics/wording';
import { closeOrigin, type Origin } from '../origin';
import type { Compression } from './packings';
import { createSpool, endSpool, type Spool } from './spool';

export interface UnpackOrder {
  packed: Origin;
  compression: Compression;
  spool: Spool;
  spareBytes: number | undefined;
}

/** Starts to unpack in a thread of its own, and closes `packed` when that has ended. */
export function unpack(packed: Origin, compression: Compression, spareBytes?: number): Spool {
  const spool = createSpool();
  const workerData: UnpackOrder = { packed, compression, spool, spareBytes };
  new Worker(path.join(__dirname, 'unpack-worker.js'), {
    workerData,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  })
    .on('error', (error) => endSpool(spool, `Unpacking failed: ${messageOf(error)}`))
    .on('exit', () => closeOrigin(packed));
  return spool;
}
