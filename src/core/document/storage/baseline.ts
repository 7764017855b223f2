import { subtle } from 'node:crypto';
import * as fs from 'node:fs/promises';
import {
  addHash,
  type Digest,
  DIGEST_BLOCK_BYTES,
  emptyDigest,
  hashedBlocks,
  isComplete,
  wholeHashOf,
} from '../../bytes/digest';
import { readFileEnds } from '../../bytes/open-file';
import { sameStamp, type Stamp, stampAt, stampOf, settledStamp } from '../../bytes/stamp';
import { AppendedHash } from './appended-hash';
import { type Fingerprint, fingerprintOfStart } from './fingerprint';

/**
 * Detects whether another program has changed a document's file or appended to it. It compares the stamp first, then
 * the fingerprint, and for a large file the block hashes, which are computed in the background.
 */

/** Up to this size, comparing all of a growing file costs no more than comparing its first and last bytes. */
const WHOLLY_COMPARED_BYTES = 2 ** 19;

/** How the file on disk relates to the baseline. */
export type FileRelation = 'same' | 'appended' | 'changed';

/** Hashes the blocks that a digest still lacks, off this thread. `shouldContinue` is asked after each block is read. */
async function fillDigest(
  digest: Digest,
  handle: fs.FileHandle,
  size: number,
  shouldContinue: () => Promise<boolean>,
): Promise<void> {
  const scratch = Buffer.allocUnsafe(DIGEST_BLOCK_BYTES);
  while (!isComplete(digest)) {
    const start = hashedBlocks(digest) * DIGEST_BLOCK_BYTES;
    const block = scratch.subarray(0, Math.min(scratch.length, size - start));
    const { bytesRead } = await handle.read(block, 0, block.length, start);
    if (bytesRead < block.length || !(await shouldContinue())) return;
    addHash(digest, new Uint8Array(await subtle.digest('SHA-256', block)));
  }
}

/** What a document's file held when it was last read or saved, and how what it holds now relates to that. */
export class Baseline {
  private hashing: { done: Promise<void>; isStopped: boolean } | undefined;
  /** The file's inode when it was last found to hold the baseline's content. */
  inode: number | undefined;
  private isClosed = false;
  /** The first and last bytes of the file, once it has been appended to. */
  private ends: Buffer | undefined;
  /** The result of the last check. `isByEnds` means that only the first and last bytes were compared. */
  private latest: { stamp: Stamp; relation: FileRelation; isByEnds?: boolean } | undefined;

  /**
   * Without a stamp, the file has not been checked yet. `restoredHash` is the whole-file hash from a backup, which
   * stands in for the digest.
   */
  constructor(
    public file: string,
    readonly fingerprint: Fingerprint,
    stamp: Stamp | undefined,
    public digest = emptyDigest(fingerprint.size),
    private readonly restoredHash?: string,
    readonly appended = new AppendedHash(fingerprint.size),
  ) {
    this.inode = stamp?.inode;
    this.latest = stamp && { stamp, relation: 'same' };
  }

  /** How many bytes of the file the document has, including appended ones. */
  get size(): number {
    return this.appended.size;
  }

  /** The file's stamp at the last check. */
  get stamp(): Stamp | undefined {
    return this.latest?.stamp;
  }

  /** The hash of all of a large file, once that is known. */
  get wholeHash(): string | undefined {
    return this.isLarge ? (wholeHashOf(this.digest) ?? this.restoredHash) : undefined;
  }

  /** Whether the fingerprint covers only the ends of the file. */
  private get isLarge(): boolean {
    return this.fingerprint.modified !== undefined;
  }

  /** Hashes a large file in the background, for as long as nobody writes into it. It resolves when that has ended. */
  hash(): Promise<void> {
    if (!this.isLarge || !this.latest || this.latest.relation === 'changed') return Promise.resolve();
    if (this.hashing) return this.hashing.done;
    const { stamp } = this.latest;
    const hashing = { done: Promise.resolve(), isStopped: false };
    const run = async (): Promise<void> => {
      const handle = await fs.open(this.file, 'r');
      const shouldContinue = async (): Promise<boolean> => {
        const now = stampOf(await handle.stat());
        const isUntouched = sameStamp(now, stamp) || (now.inode === stamp.inode && now.size > stamp.size);
        return isUntouched && !hashing.isStopped;
      };
      await fillDigest(this.digest, handle, this.fingerprint.size, shouldContinue).finally(() => handle.close());
    };
    // Ignore a failure: without block hashes, `compare` only judges the file more strictly.
    hashing.done = run().catch(() => undefined);
    this.hashing = hashing;
    return hashing.done;
  }

  /** Stops hashing and closes the file. The next call of `hash` resumes where this stopped. */
  async pause(): Promise<void> {
    if (!this.hashing) return;
    this.hashing.isStopped = true;
    await this.hashing.done;
    this.hashing = undefined;
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.pause();
  }

  /** Reads appended bytes up to `size`. They join the baseline when the returned commit function is called. */
  async extend(
    handle: fs.FileHandle,
    stamp: Stamp,
    size: number,
    onBuffer: (buffer: Buffer) => void,
  ): Promise<() => void> {
    const commit = await this.appended.extend(handle, size, onBuffer);
    const ends = readFileEnds(handle.fd, size);
    return () => {
      commit();
      this.ends = ends;
      this.latest = { stamp, relation: stamp.size > size ? 'appended' : 'same', isByEnds: true };
    };
  }

  /**
   * Compares the file with the baseline. Unless `thorough` is set, a larger file that was already found to be growing
   * is checked only by its first and last bytes when it grows again.
   */
  async checkFile(thorough: boolean): Promise<FileRelation> {
    const { latest } = this;
    const stamp = await this.currentStamp();
    if (latest && sameStamp(stamp, latest.stamp) && !(thorough && latest.isByEnds)) {
      // A writer can restore the modification time, but not the ctime.
      const canCompareAll = !this.isLarge || this.wholeHash !== undefined;
      if (latest.stamp.statusChanged === stamp.statusChanged || !canCompareAll) return latest.relation;
    }
    const { ends } = this;
    const hasGrown = latest?.relation === 'appended' || (latest?.relation === 'same' && ends !== undefined);
    const isByEnds =
      !thorough &&
      stamp.size > WHOLLY_COMPARED_BYTES &&
      hasGrown &&
      stamp.inode === latest.stamp.inode &&
      stamp.size > latest.stamp.size;
    if (isByEnds && !ends) return 'appended';
    if (!isByEnds) await this.hashing?.done;
    const handle = await fs.open(this.file, 'r');
    const compareEnds = async (): Promise<FileRelation> =>
      ends?.equals(readFileEnds(handle.fd, this.size)) ? 'appended' : 'changed';
    const relation = await (isByEnds ? compareEnds() : this.compare(handle, stamp)).finally(() => handle.close());
    this.latest = { stamp, relation, isByEnds };
    if (relation !== 'changed') this.inode = stamp.inode;
    return relation;
  }

  /**
   * The file's stamp, once any append in progress has set the size. A small file is compared whole, so only a large one
   * needs that wait.
   */
  private async currentStamp(): Promise<Stamp> {
    const stamp = stampOf(await fs.stat(this.file));
    if (!this.isLarge || stamp.modified === this.stamp?.modified || stamp.size !== this.size) return stamp;
    return settledStamp(() => stampAt(this.file) ?? stamp, stamp.size);
  }

  private async compare(handle: fs.FileHandle, stamp: Stamp): Promise<FileRelation> {
    const { size, hash, modified } = this.fingerprint;
    if (stamp.size < this.size) return 'changed';
    if (fingerprintOfStart(handle.fd, size, modified).hash !== hash) return 'changed';
    if (!(await this.appended.isIn(handle))) return 'changed';
    const relation = stamp.size > this.size ? 'appended' : 'same';
    if (!this.isLarge) return relation;
    // Without block hashes, a new modification time counts as a change unless growth explains it.
    const knownTime = this.size > size ? (this.latest?.stamp ?? stamp).modified : modified;
    if (this.wholeHash === undefined)
      return relation === 'appended' || stamp.modified === knownTime ? relation : 'changed';
    const present = emptyDigest(size);
    await fillDigest(present, handle, size, async () => !this.isClosed);
    return wholeHashOf(present) === this.wholeHash ? relation : 'changed';
  }
}
