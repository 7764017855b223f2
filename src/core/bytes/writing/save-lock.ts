import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Failure } from '../../basics/failure';
import { pathInFolder } from './file-paths';
import { isRunning } from './leftovers';

/**
 * Lets one save at a time replace a file, across threads and processes. Node has no file locks, so each save creates a
 * claim file and then lists the folder. It holds the lock if it finds no other live claim; otherwise it removes its
 * claim and tries again. The claim of a dead process is ignored, so there is no race to take one over.
 */

/** The holder touches its claim this often. A claim older than `STALE_MS` has been abandoned. */
const HEARTBEAT_MS = 2_000;
const STALE_MS = 20_000;
const LOCK_TIMEOUT_MS = 60_000;

function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

/** Whether a claim's owner is still at work. An abandoned claim is removed. */
function isLive(claim: string, host: string): boolean {
  const [, claimHost, pid] = /-([\da-f]+)-(\d+)-[\da-f]+\.lock$/.exec(claim) ?? [];
  const stats = fs.statSync(claim, { throwIfNoEntry: false });
  if (!stats) return false;
  if (Math.abs(Date.now() - stats.mtimeMs) < STALE_MS && (claimHost !== host || isRunning(Number(pid)))) return true;
  void fs.promises.rm(claim).catch(() => undefined);
  return false;
}

async function withLock<Result>(
  folder: string,
  key: string,
  name: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const [prefix, host] = [`.nested-tree-${shortHash(key)}-`, shortHash(os.hostname())];
  const deadline = performance.now() + LOCK_TIMEOUT_MS;
  for (let attempt = 1; performance.now() < deadline; attempt++) {
    const own = `${prefix}${host}-${process.pid}-${randomBytes(6).toString('hex')}.lock`;
    const claim = pathInFolder(folder, own);
    fs.writeFileSync(claim, '', { flag: 'wx' });
    const touch = (): void => void fs.promises.utimes(claim, new Date(), new Date()).catch(() => undefined);
    const heartbeat = setInterval(touch, HEARTBEAT_MS);
    try {
      const names = await fs.promises.readdir(folder).catch(() => []);
      const rivals = names.filter((each) => each.startsWith(prefix) && each !== own);
      if (!rivals.some((rival) => isLive(pathInFolder(folder, rival), host))) return await work();
    } finally {
      clearInterval(heartbeat);
      await fs.promises.rm(claim, { force: true, maxRetries: 5 }).catch(() => undefined);
    }
    await delay(Math.random() * Math.min(5 * attempt, 200));
  }
  throw new Failure(`${name} could not be written: another window or script is still saving it.`);
}

/** A folder that is the same for every process of the machine, whatever its environment says. */
function machineFolder(): string {
  try {
    fs.accessSync('/tmp', fs.constants.W_OK);
    return process.platform === 'win32' ? os.tmpdir() : '/tmp';
  } catch {
    return os.tmpdir();
  }
}

export function withSaveLock<Result>(target: string, work: () => Promise<Result>): Promise<Result> {
  const name = path.basename(target);
  return withLock(path.dirname(target), name.toLowerCase().normalize(), name, () => {
    const stats = fs.statSync(target, { bigint: true, throwIfNoEntry: false });
    // Hard links may lie in different folders, so their saves also share a second lock, keyed by device and inode.
    return stats && stats.nlink > 1 ? withLock(machineFolder(), `${stats.dev}:${stats.ino}`, name, work) : work();
  });
}
