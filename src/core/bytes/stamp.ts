import * as fs from 'node:fs';

/** What tells one state of a file from another without reading it. */
export interface Stamp {
  size: number;
  modified: number;
  inode: number;
  /** It also moves when the file is renamed or its rights change, so it is a reason to look and no proof. */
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
const pause = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

/**
 * A system sets a file's time before its size, so for a moment an append looks like a change in place. This looks at a
 * file until it has another size than `size`, or its time is no longer that fresh.
 */
export function stampOnceWritten(look: () => Stamp, size: number): Stamp {
  const giveUpAt = performance.now() + APPEND_MS;
  for (;;) {
    const stamp = look();
    const isFresh = Math.abs(Date.now() - stamp.modified) < APPEND_MS;
    if (stamp.size !== size || !isFresh || performance.now() > giveUpAt) return stamp;
    Atomics.wait(pause, 0, 0, 1);
  }
}
