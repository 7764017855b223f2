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
import { sameStamp, type Stamp, stampOf } from '../../bytes/stamp';
import { type Fingerprint, fingerprintOfStart } from './fingerprint';

export type Relation = 'same' | 'appended' | 'changed';

/** Hashes the blocks that a digest still lacks, off this thread. `mayGoOn` is asked after each has been read. */
async function fill(
  digest: Digest,
  handle: fs.FileHandle,
  size: number,
  mayGoOn: () => Promise<boolean>,
): Promise<void> {
  const store = Buffer.allocUnsafe(DIGEST_BLOCK_BYTES);
  while (!isComplete(digest)) {
    const start = hashedBlocks(digest) * DIGEST_BLOCK_BYTES;
    const block = store.subarray(0, Math.min(store.length, size - start));
    const { bytesRead } = await handle.read(block, 0, block.length, start);
    if (bytesRead < block.length || !(await mayGoOn())) return;
    addHash(digest, new Uint8Array(await subtle.digest('SHA-256', block)));
  }
}

/** What a document's file held when it was last read or saved, and how what it holds now relates to that. */
export class Baseline {
  private hashing: { done: Promise<void>; isStopped: boolean } | undefined;
  private isClosed = false;
  private latest: { stamp: Stamp; relation: Relation } | undefined;

  /** Without a stamp the file has yet to be looked at. `restoredSummary` stands in for a digest that a backup had. */
  constructor(
    public file: string,
    readonly fingerprint: Fingerprint,
    stamp: Stamp | undefined,
    public digest = emptyDigest(fingerprint.size),
    private readonly restoredSummary?: string,
  ) {
    this.latest = stamp && { stamp, relation: 'same' };
  }

  /** The stamp at the last look. */
  get stamp(): Stamp | undefined {
    return this.latest?.stamp;
  }

  /** The hash of all of a large file, once that is known. */
  get summary(): string | undefined {
    return this.isLarge ? (wholeHashOf(this.digest) ?? this.restoredSummary) : undefined;
  }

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
      const mayGoOn = async (): Promise<boolean> => {
        const now = stampOf(await handle.stat());
        const isUntouched = sameStamp(now, stamp) || (now.inode === stamp.inode && now.size > stamp.size);
        return isUntouched && !hashing.isStopped;
      };
      await fill(this.digest, handle, this.fingerprint.size, mayGoOn).finally(() => handle.close());
    };
    // Without its hashes the file is only judged more strictly.
    hashing.done = run().catch(() => undefined);
    this.hashing = hashing;
    return hashing.done;
  }

  /** Lets go of the file. `hash` carries on from there. */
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

  /** Looks at the file. Unless it is `thorough`, a file that was found appended to may grow without being read again. */
  async relate(thorough: boolean): Promise<Relation> {
    const { latest } = this;
    const stamp = stampOf(await fs.stat(this.file));
    if (latest && sameStamp(stamp, latest.stamp)) {
      // A writer can put the time back, but not the time of the last change of status.
      const canTell = !this.isLarge || this.summary !== undefined;
      if (latest.stamp.statusChanged === stamp.statusChanged || !canTell) return latest.relation;
    }
    const grewAgain =
      latest?.relation === 'appended' && stamp.inode === latest.stamp.inode && stamp.size > latest.stamp.size;
    if (grewAgain && !thorough) return 'appended';
    await this.hashing?.done;
    const handle = await fs.open(this.file, 'r');
    const relation = await this.compare(handle, stamp).finally(() => handle.close());
    this.latest = { stamp, relation };
    return relation;
  }

  private async compare(handle: fs.FileHandle, stamp: Stamp): Promise<Relation> {
    const { size, hash, modified } = this.fingerprint;
    if (stamp.size < size) return 'changed';
    if (fingerprintOfStart(handle.fd, size, modified).hash !== hash) return 'changed';
    const relation = stamp.size > size ? 'appended' : 'same';
    if (!this.isLarge) return relation;
    // With only its ends to go by, a new time counts as a change unless growth explains it.
    if (this.summary === undefined)
      return relation === 'appended' || stamp.modified === modified ? relation : 'changed';
    const present = emptyDigest(size);
    await fill(present, handle, size, async () => !this.isClosed);
    return wholeHashOf(present) === this.summary ? relation : 'changed';
  }
}
