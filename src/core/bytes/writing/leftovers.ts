import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { hasCode } from '../../basics/failure';
import { linkTarget, pathInFolder } from './file-paths';

/**
 * Names the temporary and recovery files that a save keeps beside its target, and cleans up or recovers after a save
 * that was killed.
 */

const TEMPORARY = /^\.nested-tree-(\d+)-[\da-f]+\.tmp$/;
/** The name to which earlier releases moved the old file on Windows: `TARGET.TEMPORARY.old`. */
const MOVED_OLD_FILE = /^(.+)\.(\.nested-tree-\d+-[\da-f]+\.tmp)\.old$/;
/** A temporary file that is still being written from another machine is never this old. */
const STALE_MS = 60_000;

export function temporaryPathFor(target: string): string {
  return pathInFolder(path.dirname(target), `.nested-tree-${process.pid}-${randomBytes(6).toString('hex')}.tmp`);
}

/** The path of the recovery copy, which holds all the new content while `target` is being written in place. */
export function recoveryPathFor(target: string): string {
  return `${target}.nested-tree-recovery`;
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return !hasCode(error, 'ESRCH');
  }
}

/**
 * Removes the temporary files that killed processes left in a folder, except any that are all that remains of a file.
 */
export async function removeLeftovers(folder: string): Promise<void> {
  const names = new Set(await fs.promises.readdir(folder).catch(() => []));
  const movedFiles = [...names].flatMap((name) => {
    const [, target, temporary] = MOVED_OLD_FILE.exec(name) ?? [];
    return target ? [{ name, target, temporary }] : [];
  });
  for (const name of names) {
    const moved = movedFiles.find((each) => each.name === name || each.temporary === name);
    const owner = TEMPORARY.exec(moved?.temporary ?? name)?.[1];
    if (!owner || isRunning(Number(owner)) || (moved && !names.has(moved.target))) continue;
    const stats = await fs.promises.stat(pathInFolder(folder, name)).catch(() => undefined);
    if (stats && Date.now() - stats.mtimeMs > STALE_MS)
      await fs.promises.rm(pathInFolder(folder, name), { recursive: true }).catch(() => undefined);
  }
}

/**
 * Finishes a save that was killed between its two renames. Returns a warning for the user if a save in place was
 * interrupted.
 */
export function recoverSave(file: string): string | undefined {
  const target = linkTarget(file);
  const folder = path.dirname(target);
  if (fs.existsSync(recoveryPathFor(target))) {
    const copy = path.basename(recoveryPathFor(target));
    return `A save was interrupted, so this file may be incomplete. All that was being saved is beside it, in ${copy}.`;
  }
  if (fs.existsSync(target) || !fs.existsSync(folder)) return undefined;
  for (const name of fs.readdirSync(folder)) {
    const [, targetName, temporaryName] = MOVED_OLD_FILE.exec(name) ?? [];
    if (targetName !== path.basename(target) || !fs.existsSync(pathInFolder(folder, temporaryName))) continue;
    fs.renameSync(pathInFolder(folder, temporaryName), target);
    fs.rmSync(pathInFolder(folder, name), { force: true });
    break;
  }
  return undefined;
}

/**
 * Deletes a file that may still be open. On Windows an open file stays visible after its removal, so it is first moved
 * out of the user's folder where possible.
 */
export async function discard(file: string): Promise<void> {
  const elsewhere = path.join(os.tmpdir(), path.basename(file));
  const isMoved = await fs.promises.rename(file, elsewhere).then(
    () => true,
    () => false,
  );
  await fs.promises.rm(isMoved ? elsewhere : file).catch(() => undefined);
}
