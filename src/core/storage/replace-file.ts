import { randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Failure, hasCode } from '../failure';

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than this system allows',
  EROFS: 'the file system is read-only',
  EACCES: 'the file or its folder is read-only',
  EPERM: 'the file is read-only or in use',
  ENOENT: 'its folder does not exist',
  EISDIR: 'it is a folder',
};
const TEMPORARY = /^\.nested-tree-(\d+)-[\da-f]+\.tmp$/;
const MAX_LINKS = 40;
const FLUSH_MS = 50;

/** The file that a path leads to through symbolic links, even if it does not exist yet. */
export async function realTarget(file: string): Promise<string> {
  let target = path.resolve(file);
  for (let followed = 0; followed < MAX_LINKS; followed++) {
    const folder = await fs.realpath(path.dirname(target)).catch(() => path.dirname(target));
    const link = await fs.readlink(target).catch(() => undefined);
    if (link === undefined) return path.join(folder, path.basename(target));
    target = path.resolve(folder, link);
  }
  throw new Failure(`${file} is a loop of symbolic links.`);
}

/**
 * Writes a file beside the target, syncs it and renames it, so that the target is always either all old or all new.
 * `fill` gets a descriptor that is open for reading too, and may throw to leave the target alone.
 */
export async function replaceFile<Result>(
  file: string,
  fill: (descriptor: number) => Promise<Result>,
  beforeRename?: (descriptor: number) => void,
): Promise<Result> {
  const target = await realTarget(file);
  const folder = path.dirname(target);
  const temporary = path.join(folder, `.nested-tree-${process.pid}-${randomBytes(6).toString('hex')}.tmp`);
  try {
    const old = await fs.stat(target).catch(() => undefined);
    if (old && !old.isFile())
      throw new Failure(`${path.basename(file)} could not be written: it is not a regular file.`);
    // A rename needs no right to the file itself, and the superuser has every right, so both are checked here.
    if (old && (old.mode & 0o222) === 0)
      throw new Failure(`${path.basename(file)} could not be written: it is read-only.`);
    if (old) await fs.access(target, constants.W_OK);
    await removeLeftovers(folder);
    const handle = await fs.open(temporary, 'wx+', old ? 0o600 : 0o666);
    let result: Result;
    try {
      result = await whileFlushing(handle, fill(handle.fd));
      if (old) await handle.chown(old.uid, old.gid).catch(() => undefined);
      if (old) await handle.chmod(old.mode & 0o7777).catch(() => undefined);
      await handle.sync();
      beforeRename?.(handle.fd);
    } finally {
      await handle.close();
    }
    await renameOver(temporary, target);
    await syncFolder(folder);
    return result;
  } catch (error) {
    await fs.rm(temporary, { force: true }).catch(() => undefined);
    const cause = Object.entries(CAUSES).find(([code]) => hasCode(error, code))?.[1];
    throw cause ? new Failure(`${path.basename(file)} could not be written: ${cause}.`) : error;
  }
}

/** Keeps the disk busy while another thread writes, so that the last sync has little left to do. */
async function whileFlushing<Result>(handle: fs.FileHandle, writing: Promise<Result>): Promise<Result> {
  const done = writing.then(
    () => true,
    () => true,
  );
  try {
    while (!(await Promise.race([done, delay(FLUSH_MS, false)]))) await handle.datasync();
  } finally {
    await done;
  }
  return writing;
}

/** Windows does not replace a file that is open, as the document's base is, but it does let it be moved aside. */
async function renameOver(temporary: string, target: string): Promise<void> {
  try {
    await fs.rename(temporary, target);
  } catch (error) {
    if (process.platform !== 'win32' || !hasCode(error, 'EPERM')) throw error;
    const aside = `${target}.${path.basename(temporary)}.old`;
    await fs.rename(target, aside);
    await fs.rename(temporary, target).catch(async (failure: unknown) => {
      await fs.rename(aside, target);
      throw failure;
    });
    await fs.rm(aside).catch(() => undefined);
  }
}

/** Not every system can sync a folder, and the file is in place either way. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await fs.open(folder, 'r').catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

/** Temporary files of a process that was killed. One still being written on a shared drive is never a minute old. */
async function removeLeftovers(folder: string): Promise<void> {
  for (const name of await fs.readdir(folder).catch(() => [])) {
    const owner = TEMPORARY.exec(name)?.[1];
    if (!owner || isRunning(Number(owner))) continue;
    const stats = await fs.stat(path.join(folder, name)).catch(() => undefined);
    if (stats && Date.now() - stats.mtimeMs > 60_000) await fs.rm(path.join(folder, name)).catch(() => undefined);
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return !hasCode(error, 'ESRCH');
  }
}
