import * as fs from 'node:fs';
import * as path from 'node:path';
import { closeOrigin, isIntact, memoryOrigin, type Origin, sameStamp, type Stamp, stampOf } from '../bytes/source';
import { Base, type ReadOptions, type Version } from '../document/base';
import { Loading } from '../document/loading';
import type { Model } from '../document/model';
import { openSubject, type Subject } from '../document/subject';
import { Output, writeToFile } from '../export/output';
import { Failure } from '../failure';
import type { JobOptions } from '../jobs/runner';
import { DETACHED_BYTES } from '../limits';
import { packBackup, unpackBackup } from './backup';
import { fingerprintOf } from './fingerprint';
import { realTarget, replaceFile } from './replace-file';
import { writeStored } from './stored-bytes';

/**
 * How the file on disk differs from what the document last read or saved. After `overwritten` the document's own base
 * is gone, so its edits can be neither shown nor saved.
 */
export type Conflict = 'changed' | 'deleted' | 'overwritten';

function stampAt(file: string): Stamp | undefined {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return stats && stampOf(stats);
}

/** A document's tie to its file: loading, saving, backups, and noticing that someone else has written it. */
export class Storage {
  conflict: Conflict | undefined;
  private subject!: Subject;
  /** The version that the file holds. It is noted at the first edit, and a restored document has none until it is saved. */
  saved: Version | undefined;
  private stamp: Stamp | undefined;
  private fingerprint: string | undefined;
  /** The base stays open after a save has replaced its file, since undo may lead back to it. */
  private origin: Origin | undefined;

  constructor(private readonly model: Model) {}

  get isDirty(): boolean {
    return this.saved ? this.model.version !== this.saved : this.model.version.pieces !== undefined;
  }

  async open(subject: Subject, options: ReadOptions, backupFile?: string): Promise<void> {
    const isGone = backupFile !== undefined && !subject.content && !fs.existsSync(subject.name);
    const { origin, stamp } = isGone ? {} : openSubject(subject, options.detachedBytes);
    try {
      const restored =
        backupFile === undefined ? undefined : unpackBackup(fs.readFileSync(backupFile), subject.name, origin, options);
      const loading = new Loading(
        restored?.base ?? Base.open(subject.name, origin as Origin, options),
        restored?.pieces,
      );
      await this.model.jobs.stopAll();
      await this.model.load(loading);
      this.saved = undefined;
      this.fingerprint = restored?.fingerprint;
      this.conflict = isGone ? 'deleted' : restored?.outdated ? 'changed' : undefined;
      this.stamp = this.conflict ? undefined : stamp;
    } catch (error) {
      if (origin) closeOrigin(origin);
      throw error;
    }
    this.subject = subject;
    this.close();
    this.origin = origin;
  }

  close(): void {
    if (this.origin) closeOrigin(this.origin);
    this.origin = undefined;
  }

  /** Must precede every edit. */
  prepareEdit(): void {
    const { base, version } = this.model;
    if (!isIntact(base.data.origin)) throw new Failure('The file has changed on disk.', 'file-changed');
    if (this.fingerprint !== undefined) return;
    this.saved = version;
    this.fingerprint = fingerprintOf(base.data.origin);
  }

  /** Looks at the file, or at the content that it now has elsewhere, and updates `conflict`. */
  check(content?: Uint8Array): Conflict | undefined {
    const { origin } = this.model.base.data;
    if (!isIntact(origin)) return (this.conflict = 'overwritten');
    if (this.subject.content) {
      if (!content) return this.conflict;
      const known = this.fingerprint ?? fingerprintOf(origin);
      return (this.conflict = fingerprintOf(memoryOrigin(content)) === known ? undefined : 'changed');
    }
    const stamp = stampAt(this.subject.name);
    if (!stamp) return (this.conflict = 'deleted');
    if (!sameStamp(stamp, this.stamp) && !this.holdsSameContent(stamp)) return (this.conflict = 'changed');
    this.stamp = stamp;
    return (this.conflict = undefined);
  }

  /** Without a path it saves to the document's own file. `overwrite` is the user's answer to a conflict. */
  async save(file: string | undefined, overwrite: boolean, options: JobOptions): Promise<void> {
    const { model } = this;
    const isOwn = file === undefined || (await this.isOwnFile(file));
    const guard = (): void => {
      const conflict = isOwn ? this.check() : undefined;
      if (conflict === 'overwritten' || (conflict === 'changed' && !overwrite)) {
        throw new Failure(
          `${path.basename(this.subject.name)} has changed on disk, so it was not saved over.`,
          'file-changed',
        );
      }
    };
    guard();
    if (isOwn && !this.isDirty && !this.conflict) return;
    if (isOwn) this.prepareEdit();
    const { version } = model;
    let written: { stamp: Stamp; fingerprint: string } | undefined;
    await replaceFile(
      file ?? this.subject.name,
      (descriptor) => model.run('store', [descriptor], options),
      (descriptor) => {
        if (options.signal?.aborted) throw new Failure('Cancelled.', 'cancelled');
        guard();
        const stamp = stampOf(fs.fstatSync(descriptor));
        if (isOwn) written = { stamp, fingerprint: fingerprintOf({ descriptor, stamp }) };
      },
    );
    if (written) Object.assign(this, written, { saved: version, conflict: undefined });
  }

  /** For a file system that only the caller can write to. */
  storedBytes(): Uint8Array {
    const parts: Buffer[] = [];
    const output = new Output((bytes) => parts.push(Buffer.from(bytes)));
    writeStored(this.model.base, this.model.version, output);
    output.flush();
    return new Uint8Array(Buffer.concat(parts));
  }

  /** The caller has written `storedBytes` to the document's own file. */
  markSaved(content: Uint8Array): void {
    Object.assign(this, {
      saved: this.model.version,
      fingerprint: fingerprintOf(memoryOrigin(content)),
      conflict: undefined,
    });
  }

  async backUp(file: string): Promise<void> {
    const { base, version } = this.model;
    const parts = packBackup(base, version, this.saved, this.fingerprint ?? fingerprintOf(base.data.origin));
    fs.mkdirSync(path.dirname(file), { recursive: true });
    await replaceFile(file, async (descriptor) =>
      writeToFile(descriptor, (output) => parts.forEach((part) => output.bytes(part))),
    );
  }

  async isOwnFile(file: string): Promise<boolean> {
    return !this.subject.content && (await realTarget(file)) === (await realTarget(this.subject.name));
  }

  /** A file that was only touched, or written again with the same bytes, is no conflict. */
  private holdsSameContent(stamp: Stamp): boolean {
    if (!this.fingerprint?.startsWith(`${stamp.size}:`) || stamp.size > DETACHED_BYTES) return false;
    return fingerprintOf(memoryOrigin(fs.readFileSync(this.subject.name))) === this.fingerprint;
  }
}
