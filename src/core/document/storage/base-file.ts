import * as fs from 'node:fs';
import * as path from 'node:path';
import {
  fileChanged,
  ensureOpen,
  isFileOpen,
  looksIntact,
  type OpenFile,
  switchDescriptor,
  releaseFile,
  trustedStamp,
} from '../../bytes/open-file';
import { stampAt } from '../../bytes/stamp';
import { linkTarget, pathInFolder } from '../../bytes/writing/file-paths';
import { discard, temporaryPathFor } from '../../bytes/writing/leftovers';

/** An idle file is closed after this long, since Windows lets no other program replace a file that is open. */
const RELEASE_MS = process.platform === 'win32' ? 1_000 : Infinity;
const IDLE_POLLS = 4;

/**
 * Looks after the descriptor of the large file that a document reads from. It stays open after a save has replaced the
 * file, since undo may lead back to the old bytes. On Windows it is closed while the document is idle.
 */
export class BaseFile {
  private readonly timer: NodeJS.Timeout | undefined;
  /** The descriptors that `detach` has replaced. They stay open because a job may still be reading from them. */
  private readonly earlierDescriptors: number[] = [];

  constructor(
    readonly file: OpenFile,
    isNeeded: () => boolean,
    releaseMs = RELEASE_MS,
  ) {
    let idlePolls = 0;
    const poll = (): void => {
      idlePolls = isFileOpen(file) && !isNeeded() ? idlePolls + 1 : 0;
      if (idlePolls >= IDLE_POLLS && this.isAtItsPath) releaseFile(file);
    };
    this.timer = releaseMs === Infinity ? undefined : setInterval(poll, releaseMs / IDLE_POLLS).unref();
  }

  /** False once the file has been replaced or deleted, so that only the descriptor leads to it. */
  get isAtItsPath(): boolean {
    try {
      return stampAt(this.file.path)?.inode === trustedStamp(this.file).inode;
    } catch {
      return false;
    }
  }

  /** Reads from a nameless copy from now on, so that the file itself can be written over. */
  async detach(): Promise<void> {
    if (!this.isAtItsPath) return;
    // A copy has the file's mode without its access list, so it is made where no other user can look.
    const folder = temporaryPathFor(linkTarget(this.file.path));
    const copy = pathInFolder(folder, path.basename(folder));
    await fs.promises.mkdir(folder, 0o700);
    try {
      await fs.promises.copyFile(this.file.path, copy, fs.constants.COPYFILE_FICLONE);
      if (!looksIntact(this.file)) throw fileChanged();
      const earlier = ensureOpen(this.file);
      switchDescriptor(this.file, fs.openSync(copy, 'r'));
      this.earlierDescriptors.push(earlier);
    } finally {
      await discard(copy);
      await fs.promises.rmdir(folder).catch(() => undefined);
    }
  }

  close(): void {
    clearInterval(this.timer);
    releaseFile(this.file);
    for (const descriptor of this.earlierDescriptors.splice(0)) fs.closeSync(descriptor);
  }
}
