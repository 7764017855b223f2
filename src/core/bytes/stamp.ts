import * as fs from 'node:fs';

/** A file's size, modification time and inode, which show that it has changed without reading it. */
export interface Stamp {
  size: number;
  modified: number;
  inode: number;
  /** The ctime. A rename or chmod also updates it, so a different ctime is only a reason to compare the content. */
  statusChanged?: number;
}

export function stampOf(stats: fs.Stats): Stamp {
  return { size: stats.size, modified: stats.mtimeMs, inode: stats.ino, statusChanged: stats.ctimeMs };
}

/** Undefined where there is no such file. */
export function stampAt(file: string): Stamp | undefined {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return stats && stampOf(stats);
}

export function sameStamp(a: Stamp | undefined, b: Stamp | undefined): boolean {
  return a?.size === b?.size && a?.modified === b?.modified && a?.inode === b?.inode;
}

/** How long an append may take between setting a file's time and its size. */
const APPEND_MS = 100;
const sleepCell = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

/**
 * The system sets a file's time before its size, so for a moment an append looks like a change in place. This polls
 * `stat`, blocking the thread, until the size differs from `size` or the modification is no longer recent.
 */
export function settledStamp(stat: () => Stamp, size: number): Stamp {
  const deadline = performance.now() + APPEND_MS;
  for (;;) {
    const stamp = stat();
    const isRecent = Math.abs(Date.now() - stamp.modified) < APPEND_MS;
    if (stamp.size !== size || !isRecent || performance.now() > deadline) return stamp;
    Atomics.wait(sleepCell, 0, 0, 1);
  }
}
