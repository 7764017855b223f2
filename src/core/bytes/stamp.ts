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
