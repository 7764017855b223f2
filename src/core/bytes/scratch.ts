import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { Failure, hasCode } from '../basics/failure';
import { SPARE_DISK_BYTES } from '../basics/limits';
import { formatSize } from '../basics/wording';

/** Temporary files for data of any size, such as spools and the splices of a large edit. */

/** Linux's file system type numbers for tmpfs and ramfs. */
const IN_MEMORY = [0x01021994, 0x858458f6];

const DISK_CHECK_INTERVAL_BYTES = 2 ** 24;

function isWritableDisk(folder: string): boolean {
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    return !IN_MEMORY.includes(fs.statfsSync(folder).type);
  } catch {
    return false;
  }
}

/** Where temporary files of any size go: the system's temporary folder, or another if that is kept in memory. */
export function scratchFolder(): string {
  const usual = os.tmpdir();
  if (process.platform !== 'linux') return usual;
  const cache = process.env.XDG_CACHE_HOME || path.join(process.env.HOME ?? '/', '.cache');
  return [usual, '/var/tmp', cache].find(isWritableDisk) ?? usual;
}

/**
 * Creates a temporary file and returns its descriptor. The name is removed at once, so no other user can open the file,
 * and not even a crash leaves it behind.
 */
export function openScratch(): number {
  const file = path.join(scratchFolder(), `nested-tree-${randomUUID()}`);
  const descriptor = fs.openSync(file, 'wx+', 0o600);
  fs.unlinkSync(file);
  return descriptor;
}

/** Returns a function to call with the size of a growing temporary file. That throws before the file fills the disk. */
export function spareDiskCheck(spareBytes?: number): (size: number) => void {
  const folder = scratchFolder();
  const freeBytes = (): number => {
    const { bavail, bsize } = fs.statfsSync(folder);
    return bavail * bsize;
  };
  const spare = spareBytes ?? Math.min(SPARE_DISK_BYTES, freeBytes() / 2);
  let nextCheck = DISK_CHECK_INTERVAL_BYTES;
  return (size) => {
    if (size <= nextCheck) return;
    nextCheck = size + DISK_CHECK_INTERVAL_BYTES;
    if (freeBytes() < spare)
      throw new Failure(
        `The disk of ${folder} has less than ${formatSize(spare)} left, which is the limit.`,
        'disk-full',
      );
  };
}

/** Words an error that came from writing a temporary file to a full disk. Any other is returned as it is. */
export function explainFullDisk(error: unknown): unknown {
  if (!hasCode(error, 'ENOSPC') && !hasCode(error, 'EDQUOT')) return error;
  return new Failure(`This needs a temporary file, and the disk of ${scratchFolder()} is full.`, 'disk-full');
}
