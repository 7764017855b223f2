import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { hasCode } from '../../basics/failure';
import { linkTarget, within } from './file-paths';

/** The files that a save keeps beside its target while it works, and what becomes of them if it never ends. */

const TEMPORARY = /^\.nested-tree-(\d+)-[\da-f]+\.tmp$/;
/** Earlier releases moved the old file to such a name on Windows, which names the new file too. */
const ASIDE = /^(.+)\.(\.nested-tree-\d+-[\da-f]+\.tmp)\.old$/;
/** A temporary file that is still being written from another machine is never this old. */
const STALE_MS = 60_000;

export function temporaryFor(target: string): string {
  return within(path.dirname(target), `.nested-tree-${process.pid}-${randomBytes(6).toString('hex')}.tmp`);
}

/** Holds the whole new content for as long as a file is being written in place. */
export function recoveryFor(target: string): string {
  return `${target}.nested-tree-recovery`;
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return !hasCode(error, 'ESRCH');
  }
}

/** Removes what killed processes left in a folder, unless it is all that remains of a file. */
export async function removeLeftovers(folder: string): Promise<void> {
  const names = new Set(await fs.promises.readdir(folder).catch(() => []));
  const asides = [...names].flatMap((name) => {
    const [, target, temporary] = ASIDE.exec(name) ?? [];
    return target ? [{ name, target, temporary }] : [];
  });
  for (const name of names) {
    const aside = asides.find((each) => each.name === name || each.temporary === name);
    const owner = TEMPORARY.exec(aside?.temporary ?? name)?.[1];
    if (!owner || isRunning(Number(owner)) || (aside && !names.has(aside.target))) continue;
    const stats = await fs.promises.stat(within(folder, name)).catch(() => undefined);
    if (stats && Date.now() - stats.mtimeMs > STALE_MS)
      await fs.promises.rm(within(folder, name), { recursive: true }).catch(() => undefined);
  }
}

/** Finishes a save that ended between its two renames. Returns what the user must know of an interrupted save. */
export function recoverSave(file: string): string | undefined {
  const target = linkTarget(file);
  const folder = path.dirname(target);
  if (fs.existsSync(recoveryFor(target))) {
    const copy = path.basename(recoveryFor(target));
    return `A save was interrupted, so this file may be incomplete. All that was being saved is beside it, in ${copy}.`;
  }
  if (fs.existsSync(target) || !fs.existsSync(folder)) return undefined;
  for (const name of fs.readdirSync(folder)) {
    const [, its, temporaryName] = ASIDE.exec(name) ?? [];
    if (its !== path.basename(target) || !fs.existsSync(within(folder, temporaryName))) continue;
    fs.renameSync(within(folder, temporaryName), target);
    fs.rmSync(within(folder, name), { force: true });
    break;
  }
  return undefined;
}

/** On Windows a file that is open stays visible after its removal, so it leaves the user's folder first where it can. */
export async function discard(file: string): Promise<void> {
  const elsewhere = path.join(os.tmpdir(), path.basename(file));
  const isMoved = await fs.promises.rename(file, elsewhere).then(
    () => true,
    () => false,
  );
  await fs.promises.rm(isMoved ? elsewhere : file).catch(() => undefined);
}
