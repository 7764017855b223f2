import { constants, existsSync, type Stats } from 'node:fs';
import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Failure, hasCode } from '../../basics/failure';
import { copyAccess } from './access';
import { awaitSync } from './disk';
import { linkTarget } from './file-paths';
import { removeLeftovers, temporaryPathFor } from './leftovers';
import { type ReplaceHooks, InterruptedWrite, renameOver, writeInPlace } from './put-in-place';
import { withSaveLock } from './save-lock';

/** `replaceFile` is the safe way to write a file, which saves, backups and exports all use. */

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than this system allows',
  EROFS: 'the file system is read-only',
  EACCES: 'the file or its folder is read-only',
  EPERM: 'the file is read-only or in use',
  EBUSY: 'another program is using it',
  ENOENT: 'its folder does not exist',
  EISDIR: 'it is a folder',
};
const FLUSH_MS = 50;

async function assertWritable(target: string, old: Stats, name: string): Promise<void> {
  if (!old.isFile()) throw new Failure(`${name} could not be written: it is not a regular file.`);
  // A rename needs no right to the file itself, and the superuser has every right, so both are checked here.
  if ((old.mode & 0o222) === 0) throw new Failure(`${name} could not be written: it is read-only.`);
  await fs.access(target, constants.W_OK);
}

/**
 * Has `fill` write a temporary file beside the target, syncs it, and only then replaces the target, so that no failure
 * loses both the old and the new content. `fill` gets a descriptor that is open for reading too, and may throw to leave
 * the target alone.
 */
export async function replaceFile<Result>(
  file: string,
  fill: (descriptor: number) => Promise<Result>,
  hooks: ReplaceHooks = {},
  modeIfNew = 0o666,
): Promise<Result> {
  const target = linkTarget(file);
  const temporary = temporaryPathFor(target);
  try {
    const old = await fs.stat(target).catch(() => undefined);
    if (old) await assertWritable(target, old, path.basename(file));
    await removeLeftovers(path.dirname(target));
    const handle = await fs.open(temporary, 'wx+', old ? 0o600 : modeIfNew);
    let result: Result;
    let canRename: boolean;
    try {
      canRename = !old || (await copyAccess(target, old, handle));
      result = await whileFlushing(handle, fill(handle.fd));
      // Writing clears the set-user-ID and set-group-ID bits.
      if (old && canRename && old.mode & 0o6000) await handle.chmod(old.mode & 0o7777);
      await awaitSync(handle.sync());
    } finally {
      await handle.close();
    }
    await withSaveLock(target, async () => {
      // Another save may have created the file meanwhile, and Windows cannot rename over one that is open.
      const isBlocked = process.platform === 'win32' && existsSync(target);
      await (canRename && !isBlocked ? renameOver : writeInPlace)(temporary, target, hooks);
      hooks.whenReplaced?.();
    });
    return result;
  } catch (error) {
    if (!(error instanceof InterruptedWrite)) await fs.rm(temporary, { force: true }).catch(() => undefined);
    const cause = Object.entries(CAUSES).find(([code]) => hasCode(error, code))?.[1];
    throw cause ? new Failure(`${path.basename(file)} could not be written: ${cause}.`) : error;
  }
}

/** Syncs repeatedly while another thread writes, so that the final sync has little left to do. */
async function whileFlushing<Result>(handle: fs.FileHandle, writing: Promise<Result>): Promise<Result> {
  const done = writing.then(
    () => true,
    () => true,
  );
  try {
    while (!(await Promise.race([done, delay(FLUSH_MS, false)]))) await awaitSync(handle.datasync());
  } finally {
    await done;
  }
  return writing;
}
