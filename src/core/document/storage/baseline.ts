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
import { endsOf } from '../../bytes/open-file';
import { sameStamp, type Stamp, stampAt, stampOf, stampOnceWritten } from '../../bytes/stamp';
import { Appended } from './appended';
import { type Fingerprint, fingerprintOfStart } from './fingerprint';

/** Up to this size, comparing all of a growing file costs no more than looking at its ends. */
const WHOLLY_COMPARED_BYTES = 2 ** 19;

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
  /** Of the file when it was last found to hold the content. */
  inode: number | undefined;
  private isClosed = false;
  /** The first and last bytes of the file, once it has been appended to. */
  private ends: Buffer | undefined;
  private latest: { stamp: Stamp; relation: Relation; isByEnds?: boolean } | undefined;

  /** Without a stamp the file has yet to be looked at. `restoredSummary` stands in for a digest that a backup had. */
  constructor(
    public file: string,
    readonly fingerprint: Fingerprint,
    stamp: Stamp | undefined,
    public digest = emptyDigest(fingerprint.size),
    private readonly restoredSummary?: string,
    readonly appended = new Appended(fingerprint.size),
  ) {
    this.inode = stamp?.inode;
    this.latest = stamp && { stamp, relation: 'same' };
  }

  /** How much of the file the document has. */
  get size(): number {
    return this.appended.size;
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

  /** Reads appended bytes up to a size, and returns what makes them part of the baseline. */
  async extend(
    handle: fs.FileHandle,
    stamp: Stamp,
    size: number,
    onPiece: (piece: Buffer) => void,
  ): Promise<() => void> {
    const commit = await this.appended.extend(handle, size, onPiece);
    const ends = endsOf(handle.fd, size);
    return () => {
      commit();
      this.ends = ends;
      this.latest = { stamp, relation: stamp.size > size ? 'appended' : 'same', isByEnds: true };
    };
  }

  /** Looks at the file. Unless it is `thorough`, a larger file that was found appended to is known by its ends when it grows again. */
  async relate(thorough: boolean): Promise<Relation> {
    const { latest } = this;
    const stamp = await this.look();
    if (latest && sameStamp(stamp, latest.stamp) && !(thorough && latest.isByEnds)) {
      // A writer can put the time back, but not the time of the last change of status.
      const canTell = !this.isLarge || this.summary !== undefined;
      if (latest.stamp.statusChanged === stamp.statusChanged || !canTell) return latest.relation;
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
    const compareEnds = async (): Promise<Relation> =>
      ends?.equals(endsOf(handle.fd, this.size)) ? 'appended' : 'changed';
    const relation = await (isByEnds ? compareEnds() : this.compare(handle, stamp)).finally(() => handle.close());
    this.latest = { stamp, relation, isByEnds };
    if (relation !== 'changed') this.inode = stamp.inode;
    return relation;
  }

  /** A small file is compared whole, so only for a large one does it matter whether an append is under way. */
  private async look(): Promise<Stamp> {
    const stamp = stampOf(await fs.stat(this.file));
    if (!this.isLarge || stamp.modified === this.stamp?.modified || stamp.size !== this.size) return stamp;
    return stampOnceWritten(() => stampAt(this.file) ?? stamp, stamp.size);
  }

  private async compare(handle: fs.FileHandle, stamp: Stamp): Promise<Relation> {
    const { size, hash, modified } = this.fingerprint;
    if (stamp.size < this.size) return 'changed';
    if (fingerprintOfStart(handle.fd, size, modified).hash !== hash) return 'changed';
    if (!(await this.appended.isIn(handle))) return 'changed';
    const relation = stamp.size > this.size ? 'appended' : 'same';
    if (!this.isLarge) return relation;
    // With only its ends to go by, a new time counts as a change unless growth explains it.
    const knownTime = this.size > size ? (this.latest?.stamp ?? stamp).modified : modified;
    if (this.summary === undefined)
      return relation === 'appended' || stamp.modified === knownTime ? relation : 'changed';
    const present = emptyDigest(size);
    await fill(present, handle, size, async () => !this.isClosed);
    return wholeHashOf(present) === this.summary ? relation : 'changed';
  }
}
