import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';

/** Temporary files for data of any size, such as spools and the splices of a large edit. */

/** Linux's file system type numbers for tmpfs and ramfs. */
const IN_MEMORY = [0x01021994, 0x858458f6];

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
