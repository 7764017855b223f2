import * as fs from 'node:fs';
import * as path from 'node:path';
import { cancelled, Failure, hasCode } from '../../basics/failure';
import { fileChanged, hold, looksIntact, trust } from '../../bytes/open-file';
import { fileOf, spoolOf } from '../../bytes/origin';
import { Output, writeToFile } from '../../bytes/output';
import { memorySource } from '../../bytes/source';
import type { DocumentInput } from '../../bytes/document-input';
import { closeSpool } from '../../bytes/unpacking/spool';
import { isSameFile } from '../../bytes/writing/file-paths';
import { replaceFile } from '../../bytes/writing/replace-file';
import type { Version } from '../base';
import type { EditNote } from '../edit-note';
import { catchUp } from '../growth';
import type { JobOptions } from '../jobs';
import type { Model, Succession } from '../model';
import { packBackup } from './backup';
import { BaseFile } from './base-file';
import { Baseline, type Relation } from './baseline';
import { fingerprintOf } from './fingerprint';
import { takeIn } from './intake';
import { type Opened, relationOfContent } from './opening';
import { notSavedOver, saveOver } from './own-save';
import { store, writeStored } from './stored-bytes';

/**
 * How the file on disk differs from what the document last read or saved. After `overwritten` the document's own base
 * is gone, so its edits can be neither shown nor saved, only applied again to the new content.
 */
export type Conflict = 'appended' | 'changed' | 'deleted' | 'overwritten';

/** What the user has agreed to: saving a file that is growing, with the new lines kept, or over any other content too. */
export type Consent = 'none' | 'growth' | 'overwrite';

/** A document's tie to its file: loading, saving, backups, and noticing that someone else has written it. */
export class Storage {
  conflict: Conflict | undefined;
  /** When another program was last seen to append to the file. */
  grewAt: number | undefined;
  /** Of a last line that its writer has not finished, and that the document does not have yet. */
  pendingBytes = 0;
  /** The version that the file holds. It is noted at the first edit, and a restored document has none until it is saved. */
  saved: Version | undefined;
  private opened: Opened;
  private madeBaseline: Baseline | undefined;
  private baseFile: BaseFile | undefined;

  /** The model has the content that was opened. */
  constructor(
    private readonly model: Model,
    opened: Opened,
  ) {
    this.opened = opened;
    this.tie();
  }

  get isDirty(): boolean {
    return this.saved ? this.model.version !== this.saved : this.model.version.pieces !== undefined;
  }

  private get subject(): DocumentInput {
    return this.opened.subject;
  }

  private get known(): Baseline {
    this.madeBaseline ??= this.opened.baseline();
    return this.madeBaseline;
  }

  /** Gives the model other content, which drops pending edits. */
  async load(opened: Opened, succession?: Succession): Promise<void> {
    // Jobs on bytes in memory can run to their end.
    if (this.baseFile || !succession || this.model.base.added.hasSpools) await this.model.jobs.stopAll();
    this.model.load(opened.loading, succession);
    const closing = this.close();
    this.opened = opened;
    this.saved = undefined;
    this.tie();
    await closing;
  }

  async close(): Promise<void> {
    const { madeBaseline } = this;
    const spool = spoolOf(this.opened.loading.base.data.origin);
    if (spool) closeSpool(spool);
    this.opened.loading.base.added.close();
    this.baseFile?.close();
    this.baseFile = undefined;
    this.madeBaseline = undefined;
    await madeBaseline?.close();
  }

  /** The file has a new name. */
  movedTo(name: string): void {
    this.known.file = name;
    this.opened = { ...this.opened, subject: { ...this.subject, name } };
    if (this.baseFile) this.baseFile.file.path = name;
  }

  /** Must precede every edit, undo and redo. */
  async prepareEdit(): Promise<void> {
    this.assertWritable();
    const file = this.baseFile?.file;
    if (file && (this.conflict === 'overwritten' || !looksIntact(file))) {
      if ((await this.check()) === 'overwritten') throw fileChanged();
    }
    if (file) hold(file);
    if (!this.isDirty) this.saved ??= this.model.version;
    if (!this.subject.content) void this.known.hash();
  }

  whenHashed(): Promise<void> {
    return this.known.hash();
  }

  /** Does the reading that `check` would, and draws no conclusion, so it can run beside an edit or a save. */
  async peek(): Promise<void> {
    await this.known.relate(false).catch(() => undefined);
  }

  /** Looks at the file, or at the content that it now has elsewhere, and updates `conflict`. */
  async check(content?: Uint8Array, thorough = false): Promise<Conflict | undefined> {
    const { known } = this;
    if (this.subject.content) return content ? this.note(relationOfContent(content, known)) : this.conflict;
    const relation = await known.relate(thorough).catch((error: unknown) => {
      if (hasCode(error, 'ENOENT')) return 'deleted' as const;
      throw error;
    });
    const { baseFile } = this;
    if (!baseFile) return this.note(relation);
    const isBase = baseFile.hasItsName && known.stamp;
    if (isBase && relation !== 'changed') trust(baseFile.file, isBase);
    const isLost = isBase ? relation === 'changed' : !looksIntact(baseFile.file);
    return this.note(isLost ? 'overwritten' : relation);
  }

  /** Makes appended bytes part of the document, once `check` has found them. False if it must be read afresh instead. */
  async takeIn(hasSteps: boolean, takesFragment = false): Promise<boolean> {
    const { model, known, baseFile } = this;
    if (this.conflict !== 'appended' || model.failure || !model.tree.index.complete) return false;
    if (!this.isDirty) this.saved ??= model.version;
    const file = baseFile?.hasItsName && baseFile.file.size === known.size ? baseFile.file : undefined;
    if (!(await takeIn({ model, baseline: known, file, hasEdits: hasSteps || this.isDirty, takesFragment })))
      return false;
    this.noteGrowth();
    this.pendingBytes = (known.stamp?.size ?? 0) - known.size;
    if (this.pendingBytes === 0) this.conflict = undefined;
    return true;
  }

  /** What has become of a log whose file now has other content. It must be asked before that is loaded. */
  fateOfLog(): string | undefined {
    const { stamp, size, inode } = this.known;
    if (!this.model.tree.dialect.lines || !stamp || this.model.base.data.packing) return undefined;
    const isShorter = stamp.size < size;
    if (stamp.inode === inode) return isShorter || this.grewAt ? 'This file was truncated or written anew' : undefined;
    return isShorter || this.grewAt ? 'A new file has taken this name, as when a log is rotated' : undefined;
  }

  /** Without a path it saves to the document's own file. */
  async save(file: string | undefined, consent: Consent, options: JobOptions): Promise<void> {
    const { model, subject } = this;
    const write = (descriptor: number): Promise<void> => model.run(store, [descriptor], options);
    if (file !== undefined && !this.isOwnFile(file)) {
      const confirm = (): void => {
        if (options.signal?.aborted) throw cancelled();
      };
      const own = subject.content ? undefined : fs.statSync(subject.name, { throwIfNoEntry: false });
      // A copy is open to no more people than its original.
      return replaceFile(file, write, { confirm }, own && (own.mode & 0o666) | 0o600);
    }
    this.assertWritable();
    const seenSize = this.pendingBytes > 0 ? this.known.size + this.pendingBytes : undefined;
    let conflict = await this.check(undefined, true);
    // An unfinished line that has not grown since it was seen is no news, and may never be finished.
    if (conflict === 'appended' && this.known.stamp?.size === seenSize && (await this.takeIn(true, true)))
      conflict = this.conflict;
    const isAgreed = conflict === 'changed' ? consent === 'overwrite' : conflict !== 'appended' || consent !== 'none';
    if (conflict === 'overwritten' || !isAgreed) throw notSavedOver(subject.name);
    if (!this.isDirty && !conflict) return;
    // Appended bytes go behind the content as they are, so they must not be the rest of a line that was edited.
    if (conflict === 'appended' && model.tree.dialect.lines) await this.takeIn(true, true);
    await this.prepareEdit();
    const { known } = this;
    const { version } = model;
    await known.pause();
    const keepsGrowth = consent !== 'none' && (!conflict || conflict === 'appended');
    const { fingerprint, stamp } = await saveOver({
      file: subject.name,
      expected: conflict === 'deleted' ? undefined : known.stamp,
      appendedFrom: keepsGrowth ? known.size : undefined,
      signal: options.signal,
      write,
      beforeWritingInPlace: async () => this.baseFile?.detach(),
    }).catch((error: unknown) => {
      void known.hash();
      throw error;
    });
    this.madeBaseline = new Baseline(subject.name, fingerprint, stamp);
    this.saved = version;
    this.conflict = undefined;
    this.grewAt = undefined;
    model.base.data.notices = [];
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
    this.madeBaseline = new Baseline(this.subject.name, fingerprintOf(memorySource(content)), undefined);
    this.saved = this.model.version;
    this.conflict = undefined;
  }

  async backUp(file: string, edits: EditNote[]): Promise<void> {
    const { base, version, tree } = this.model;
    const { saved, known } = this;
    if (saved) await catchUp(base, saved);
    const parts = packBackup({ base, current: version, saved, baseline: known, records: tree.reader.records, edits });
    fs.mkdirSync(path.dirname(file), { recursive: true });
    await replaceFile(file, async (descriptor) =>
      writeToFile(descriptor, (output) => parts.forEach((part) => output.bytes(part))),
    );
  }

  isOwnFile(file: string): boolean {
    return !this.subject.content && isSameFile(file, this.subject.name);
  }

  private assertWritable(): void {
    const { packing } = this.model.base.data;
    if (packing) throw new Failure(`${packing}, so it is read-only. Save it under another name to edit that.`);
  }

  private tie(): void {
    const { origin, options } = this.opened.loading.base.data;
    const file = fileOf(origin);
    const isNeeded = (): boolean => this.isDirty || this.model.isBusy;
    this.baseFile = file && new BaseFile(file, isNeeded, options.releaseMs);
    this.note(this.opened.relation);
    if (this.isDirty && !this.subject.content) void this.known.hash();
  }

  /** Only records are added to. An empty file or a single value that grows has been caught while it was being written. */
  private noteGrowth(): void {
    if (this.model.tree.root === 0) this.grewAt = Date.now();
  }

  private note(relation: Relation | Conflict): Conflict | undefined {
    if (relation === 'appended') this.noteGrowth();
    if (relation !== 'appended') this.pendingBytes = 0;
    this.conflict = relation === 'same' ? undefined : relation;
    return this.conflict;
  }
}
