import * as fs from 'node:fs';
import * as path from 'node:path';
import {
  fileChanged,
  hold,
  isHeld,
  looksIntact,
  type OpenFile,
  readFrom,
  release,
  trustedStamp,
} from '../../bytes/open-file';
import { stampAt } from '../../bytes/stamp';
import { linkTarget, within } from '../../bytes/writing/file-paths';
import { discard, temporaryFor } from '../../bytes/writing/leftovers';

/** Windows lets no other program replace a file that is open. */
const RELEASE_MS = process.platform === 'win32' ? 1_000 : Infinity;
const LOOKS_WHILE_IDLE = 4;

/** The large file that a document reads from. It outlives a save that replaces it, since undo may lead back to it. */
export class BaseFile {
  private readonly timer: NodeJS.Timeout | undefined;
  /** A job may still be reading from one that the file has been moved away from. */
  private readonly earlierDescriptors: number[] = [];

  constructor(
    readonly file: OpenFile,
    isNeeded: () => boolean,
    releaseMs = RELEASE_MS,
  ) {
    let idleLooks = 0;
    const look = (): void => {
      idleLooks = isHeld(file) && !isNeeded() ? idleLooks + 1 : 0;
      if (idleLooks >= LOOKS_WHILE_IDLE && this.hasItsName) release(file);
    };
    this.timer = releaseMs === Infinity ? undefined : setInterval(look, releaseMs / LOOKS_WHILE_IDLE).unref();
  }

  /** False once it has been replaced or deleted, when only the descriptor leads to it. */
  get hasItsName(): boolean {
    try {
      return stampAt(this.file.path)?.inode === trustedStamp(this.file).inode;
    } catch {
      return false;
    }
  }

  /** Reads from a nameless copy from now on, so that the file itself can be written over. */
  async detach(): Promise<void> {
    if (!this.hasItsName) return;
    // A copy has the file's mode without its access list, so it is made where no other user can look.
    const folder = temporaryFor(linkTarget(this.file.path));
    const copy = within(folder, path.basename(folder));
    await fs.promises.mkdir(folder, 0o700);
    try {
      await fs.promises.copyFile(this.file.path, copy, fs.constants.COPYFILE_FICLONE);
      if (!looksIntact(this.file)) throw fileChanged();
      const earlier = hold(this.file);
      readFrom(this.file, fs.openSync(copy, 'r'));
      this.earlierDescriptors.push(earlier);
    } finally {
      await discard(copy);
      await fs.promises.rmdir(folder).catch(() => undefined);
    }
  }

  close(): void {
    clearInterval(this.timer);
    release(this.file);
    for (const descriptor of this.earlierDescriptors.splice(0)) fs.closeSync(descriptor);
  }
}
