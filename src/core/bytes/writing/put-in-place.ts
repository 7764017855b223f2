import * as fs from 'node:fs';
import * as path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Failure, hasCode } from '../../basics/failure';
import { messageOf } from '../../basics/wording';
import { copyRange, hasAnyCode, awaitSync, syncFolder } from './disk';
import { recoveryPathFor } from './leftovers';

/**
 * The last step of `replaceFile`, in which a finished temporary file becomes the target: by a rename, or by copying it
 * into the target where a rename is impossible or would lose links or access rights.
 */

/** Callbacks by which a save protects the file that it replaces. */
export interface ReplaceHooks {
  /**
   * The last check, with no await between it and the replacement. `pending` is the path of the new content. Throw to
   * leave the target alone.
   */
  confirm?(pending: string): void;
  /** Receives the descriptor of the replaced file, to which another program may still have appended. */
  afterRename?(descriptor: number): void;
  /** The target's own bytes are about to be written over. */
  beforeWritingInPlace?(): Promise<void>;
  /** The target has its new content, and no other save can have touched it yet. */
  whenReplaced?(): void;
}

/** The target was written only in part, so the files that the message names must not be deleted. */
export class InterruptedWrite extends Failure {}

/** Virus scanners and indexers cause these errors for a moment. */
const TRANSIENT = ['EBUSY', 'EACCES', 'EPERM'];
const RETRY_MS = 5_000;
/** How long `advanceTime` waits for the file's modification time to change. */
const MAX_TICK_MS = 30;

async function retrying<Result>(attempt: () => Result): Promise<Result> {
  const until = performance.now() + RETRY_MS;
  for (let pause = 10; ; pause = Math.min(pause * 2, 200)) {
    try {
      return attempt();
    } catch (error) {
      if (!hasAnyCode(error, TRANSIENT) || performance.now() > until) throw error;
    }
    await delay(pause);
  }
}

function openIfThere(file: string): number | undefined {
  try {
    return fs.openSync(file, 'r');
  } catch {
    return undefined;
  }
}

/** Replaces the target atomically: at every moment it is all old or all new. */
export async function renameOver(
  temporary: string,
  target: string,
  { confirm, afterRename }: ReplaceHooks,
): Promise<void> {
  const old = afterRename && openIfThere(target);
  try {
    await retrying(() => {
      confirm?.(temporary);
      fs.renameSync(temporary, target);
    });
    await syncFolder(path.dirname(target));
    if (old !== undefined) afterRename?.(old);
  } finally {
    if (old !== undefined) fs.closeSync(old);
  }
}

/**
 * A file's time moves in ticks of some milliseconds, so a reader that checked it during the write could mistake the
 * finished file for the state that it saw. This rewrites the first byte until the time has changed.
 */
async function advanceTime(from: fs.promises.FileHandle, to: fs.promises.FileHandle): Promise<void> {
  const { mtimeMs, size } = await to.stat();
  for (const until = performance.now() + MAX_TICK_MS; size > 0 && performance.now() < until; await delay(1)) {
    await copyRange(from, to, 0, 1);
    if ((await to.stat()).mtimeMs !== mtimeMs) return;
  }
}

/**
 * Copies the new content into the target, which keeps its hard links, owner, access rights and attributes. The recovery
 * copy stays unless the target ends up whole.
 */
export async function writeInPlace(temporary: string, target: string, hooks: ReplaceHooks): Promise<void> {
  const recovery = recoveryPathFor(target);
  hooks.confirm?.(temporary);
  await hooks.beforeWritingInPlace?.();
  // `retrying` needs a synchronous attempt, so probe the target with one before opening the handle.
  const to = await retrying(() => fs.closeSync(fs.openSync(target, 'r+'))).then(() => fs.promises.open(target, 'r+'));
  let from: fs.promises.FileHandle | undefined;
  // Whether the target may be incomplete. A recovery copy that already exists was left by an interrupted save.
  let isDamaged = fs.existsSync(recovery);
  try {
    await retrying(() => fs.renameSync(temporary, recovery));
    await syncFolder(path.dirname(target));
    from = await fs.promises.open(recovery, 'r');
    hooks.confirm?.(recovery);
    const [oldSize, size] = [fs.fstatSync(to.fd).size, fs.fstatSync(from.fd).size];
    // From here on, what another program appends lands behind the new content.
    fs.ftruncateSync(to.fd, size);
    isDamaged ||= size < oldSize;
    // The bytes past the old end go first, so that a full disk is met while the old content is still whole.
    await copyRange(from, to, oldSize, size).catch(async (error: unknown) => {
      await to.truncate(oldSize);
      throw error;
    });
    isDamaged = true;
    await copyRange(from, to, 0, Math.min(oldSize, size));
    await advanceTime(from, to);
    await awaitSync(to.sync());
    isDamaged = false;
  } catch (error) {
    if (!isDamaged || hasCode(error, 'file-changed')) throw error;
    const name = path.basename(target);
    throw new InterruptedWrite(
      `${name} was written only in part: ${messageOf(error)}. All its new content is in ${recovery}.`,
    );
  } finally {
    await Promise.all([from?.close(), to.close()]);
    if (!isDamaged) await fs.promises.rm(recovery, { force: true });
  }
}
