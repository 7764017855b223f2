import * as fs from 'node:fs';
import * as path from 'node:path';
import { cancelled, Failure, hasCode } from '../../basics/failure';
import { fileChanged, ensureOpen, looksIntact, trustStamp } from '../../bytes/open-file';
import { fileOf, spoolOf } from '../../bytes/origin';
import { Output, writeToFile } from '../../bytes/output';
import { memorySource } from '../../bytes/source';
import { type DocumentInput, isOnDisk } from '../../bytes/document-input';
import { closeSpool } from '../../bytes/unpacking/spool';
import { isSameFile } from '../../bytes/writing/file-paths';
import { replaceFile } from '../../bytes/writing/replace-file';
import type { Version } from '../base';
import type { EditNote } from '../edit-note';
import { applyAppended } from '../apply-appended';
import type { JobOptions } from '../jobs';
import type { Model, NodeMapping } from '../model';
import { packBackup } from './backup';
import { BaseFile } from './base-file';
import { Baseline, type FileRelation } from './baseline';
import { fingerprintOf } from './fingerprint';
import { readAppended } from './read-appended';
import { type OpenedDocument, relationOfContent } from './opening';
import { notSavedOver, saveOver } from './save-over';
import { writeVersionToFile, writeStored } from './stored-bytes';

/**
 * How the file on disk differs from what the document last read or saved. After `overwritten` the document's own base
 * is gone, so its edits can be neither shown nor saved, only applied again to the new content.
 */
export type Conflict = 'appended' | 'changed' | 'deleted' | 'overwritten';

/**
 * What the user has allowed a save to do. `growth` saves a growing file and keeps its new lines, and `overwrite` also
 * saves over any other change.
 */
export type SaveConsent = 'none' | 'growth' | 'overwrite';

/**
 * Connects a document to its file: loading, saving, backups, the dirty state, and detecting that another program has
 * written the file. The other files of this folder do the individual steps.
 */
export class Storage {
  conflict: Conflict | undefined;
  /** When another program was last seen to append to the file. */
  grewAt: number | undefined;
  /** The length of a last line that its writer has not finished, and that the document does not have yet. */
  pendingBytes = 0;
  /** The version that the file holds. It is set at the first edit; a restored document has none until it is saved. */
  saved: Version | undefined;
  private opened: OpenedDocument;
  private cachedBaseline: Baseline | undefined;
  private baseFile: BaseFile | undefined;

  /** `model` must already hold the content of `opened`. */
  constructor(
    private readonly model: Model,
    opened: OpenedDocument,
  ) {
    this.opened = opened;
    this.attachToFile();
  }

  get isDirty(): boolean {
    return this.saved ? this.model.version !== this.saved : this.model.version.pieces !== undefined;
  }

  private get input(): DocumentInput {
    return this.opened.input;
  }

  private get baseline(): Baseline {
    this.cachedBaseline ??= this.opened.baseline();
    return this.cachedBaseline;
  }

  /** Replaces the model's content, which drops unsaved edits. */
  async load(opened: OpenedDocument, mapping?: NodeMapping): Promise<void> {
    // Jobs that read only bytes in memory may finish, since closing the old content takes nothing from them.
    if (this.baseFile || !mapping || this.model.base.added.hasSpools) await this.model.jobs.stopAll();
    this.model.load(opened.loading, mapping);
    const closing = this.close();
    this.opened = opened;
    this.saved = undefined;
    this.attachToFile();
    await closing;
  }

  async close(): Promise<void> {
    const { cachedBaseline } = this;
    const spool = spoolOf(this.opened.loading.base.data.origin);
    if (spool) closeSpool(spool);
    this.opened.loading.base.added.close();
    this.baseFile?.close();
    this.baseFile = undefined;
    this.cachedBaseline = undefined;
    await cachedBaseline?.close();
  }

  /** Records that the file was renamed. `name` is its new path. */
  movedTo(name: string): void {
    this.baseline.file = name;
    this.opened = { ...this.opened, input: { ...this.input, name } };
    if (this.baseFile) this.baseFile.file.path = name;
  }

  /** Must precede every edit, undo and redo. */
  async prepareEdit(): Promise<void> {
    this.assertWritable();
    const file = this.baseFile?.file;
    if (file && (this.conflict === 'overwritten' || !looksIntact(file))) {
      if ((await this.check()) === 'overwritten') throw fileChanged();
    }
    if (file) ensureOpen(file);
    if (!this.isDirty) this.saved ??= this.model.version;
    if (isOnDisk(this.input)) void this.baseline.hash();
  }

  /** Resolves once the baseline's hash is computed, which lets `check` compare the file's whole content. */
  whenHashed(): Promise<void> {
    return this.baseline.hash();
  }

  /**
   * Does the slow reading of `check` ahead of time. It leaves `conflict` alone, so it can run beside an edit or a save.
   */
  async precheck(): Promise<void> {
    await this.baseline.checkFile(/* thorough */ false).catch(() => undefined);
  }

  /**
   * Checks the file and updates `conflict`. For a document opened from memory, pass the file's current `content`.
   * Unless `thorough` is set, a large file that keeps growing is compared only by its first and last bytes.
   */
  async check(content?: Uint8Array, thorough = false): Promise<Conflict | undefined> {
    const { baseline } = this;
    if (!isOnDisk(this.input)) return content ? this.setConflict(relationOfContent(content, baseline)) : this.conflict;
    const relation = await baseline.checkFile(thorough).catch((error: unknown) => {
      if (hasCode(error, 'ENOENT')) return 'deleted' as const;
      throw error;
    });
    const { baseFile } = this;
    if (!baseFile) return this.setConflict(relation);
    const baseStamp = baseFile.isAtItsPath && baseline.stamp;
    if (baseStamp && relation !== 'changed') trustStamp(baseFile.file, baseStamp);
    const isLost = baseStamp ? relation === 'changed' : !looksIntact(baseFile.file);
    return this.setConflict(isLost ? 'overwritten' : relation);
  }

  /** Adds appended bytes to the document, once `check` has found them. False if the file must be reloaded instead. */
  async readAppended(hasUndoSteps: boolean, includesUnfinishedLine = false): Promise<boolean> {
    const { model, baseline, baseFile } = this;
    if (this.conflict !== 'appended' || model.failure || !model.tree.index.complete) return false;
    if (!this.isDirty) this.saved ??= model.version;
    const file = baseFile?.isAtItsPath && baseFile.file.size === baseline.size ? baseFile.file : undefined;
    if (
      !(await readAppended({ model, baseline, file, hasEdits: hasUndoSteps || this.isDirty, includesUnfinishedLine }))
    )
      return false;
    this.noteGrowth();
    this.pendingBytes = (baseline.stamp?.size ?? 0) - baseline.size;
    if (this.pendingBytes === 0) this.conflict = undefined;
    return true;
  }

  /** A message that says whether a changed log was truncated or rotated. Call it before the new content is loaded. */
  describeLogChange(): string | undefined {
    const { stamp, size, inode } = this.baseline;
    if (!this.model.tree.dialect.lines || !stamp || this.model.base.data.packing) return undefined;
    const isShorter = stamp.size < size;
    if (stamp.inode === inode) return isShorter || this.grewAt ? 'This file was truncated or written anew' : undefined;
    return isShorter || this.grewAt ? 'A new file has taken this name, as when a log is rotated' : undefined;
  }

  /** Saves to the document's own file or, given another `file`, writes a copy there. */
  async save(file: string | undefined, consent: SaveConsent, options: JobOptions): Promise<void> {
    const { model, input } = this;
    const write = (descriptor: number): Promise<void> => model.run(writeVersionToFile, [descriptor], options);
    if (file !== undefined && !this.isOwnFile(file)) {
      const confirm = (): void => {
        if (options.signal?.aborted) throw cancelled();
      };
      const original = !isOnDisk(input) ? undefined : fs.statSync(input.name, { throwIfNoEntry: false });
      // A copy gets no wider permissions than its original.
      return replaceFile(file, write, { confirm }, original && (original.mode & 0o666) | 0o600);
    }
    this.assertWritable();
    const seenSize = this.pendingBytes > 0 ? this.baseline.size + this.pendingBytes : undefined;
    let conflict = await this.check(undefined, /* thorough */ true);
    // An unfinished line that has not grown since it was seen is no conflict, and may never be finished, so read it.
    if (
      conflict === 'appended' &&
      this.baseline.stamp?.size === seenSize &&
      (await this.readAppended(/* hasUndoSteps */ true, /* includesUnfinishedLine */ true))
    )
      conflict = this.conflict;
    const isAgreed = conflict === 'changed' ? consent === 'overwrite' : conflict !== 'appended' || consent !== 'none';
    if (conflict === 'overwritten' || !isAgreed) throw notSavedOver(input.name);
    if (!this.isDirty && !conflict) return;
    // Read the appended lines first. The save carries later bytes over as they are, so those must not be the rest of a
    // line that was edited.
    if (conflict === 'appended' && model.tree.dialect.lines)
      await this.readAppended(/* hasUndoSteps */ true, /* includesUnfinishedLine */ true);
    await this.prepareEdit();
    const { baseline } = this;
    const { version } = model;
    await baseline.pause();
    const keepsGrowth = consent !== 'none' && (!conflict || conflict === 'appended');
    const { fingerprint, stamp } = await saveOver({
      file: input.name,
      expected: conflict === 'deleted' ? undefined : baseline.stamp,
      appendedFrom: keepsGrowth ? baseline.size : undefined,
      signal: options.signal,
      write,
      beforeWritingInPlace: async () => this.baseFile?.detach(),
    }).catch((error: unknown) => {
      void baseline.hash();
      throw error;
    });
    this.cachedBaseline = new Baseline(input.name, fingerprint, stamp);
    this.saved = version;
    this.conflict = undefined;
    this.grewAt = undefined;
    model.base.data.notices = [];
  }

  /** The bytes that a save would write, for a virtual file system that only the caller can write to. */
  storedBytes(): Uint8Array {
    const parts: Buffer[] = [];
    const output = new Output((bytes) => parts.push(Buffer.from(bytes)));
    writeStored(this.model.base, this.model.version, output);
    output.flush();
    return new Uint8Array(Buffer.concat(parts));
  }

  /** Records that the caller has written `content`, from `storedBytes`, to the document's own file. */
  markSaved(content: Uint8Array): void {
    this.cachedBaseline = new Baseline(this.input.name, fingerprintOf(memorySource(content)), undefined);
    this.saved = this.model.version;
    this.conflict = undefined;
  }

  async backUp(file: string, edits: EditNote[]): Promise<void> {
    const { base, version, tree } = this.model;
    const { saved, baseline } = this;
    if (saved) await applyAppended(base, saved);
    const parts = packBackup({ base, current: version, saved, baseline, records: tree.reader.records, edits });
    fs.mkdirSync(path.dirname(file), { recursive: true });
    await replaceFile(file, async (descriptor) =>
      writeToFile(descriptor, (output) => parts.forEach((part) => output.bytes(part))),
    );
  }

  checkExportTarget(file: string): void {
    if (this.isOwnFile(file)) throw new Failure('An export cannot replace the file that it is made from.');
  }

  private isOwnFile(file: string): boolean {
    return isOnDisk(this.input) && isSameFile(file, this.input.name);
  }

  private assertWritable(): void {
    const { packing } = this.model.base.data;
    if (this.input.spool)
      throw new Failure('This document is made from others, so it is read-only. Export it to edit a copy.');
    if (packing) throw new Failure(`${packing}, so it is read-only. Save it under another name to edit that.`);
  }

  private attachToFile(): void {
    const { origin, options } = this.opened.loading.base.data;
    const file = fileOf(origin);
    const isNeeded = (): boolean => this.isDirty || this.model.isBusy;
    this.baseFile = file && new BaseFile(file, isNeeded, options.releaseMs);
    this.setConflict(this.opened.relation);
    if (this.isDirty && isOnDisk(this.input)) void this.baseline.hash();
  }

  /** Only a file of records counts as growing. An empty file or a single value that grows was caught in mid-write. */
  private noteGrowth(): void {
    if (this.model.tree.root === 0) this.grewAt = Date.now();
  }

  private setConflict(relation: FileRelation | Conflict): Conflict | undefined {
    if (relation === 'appended') this.noteGrowth();
    if (relation !== 'appended') this.pendingBytes = 0;
    this.conflict = relation === 'same' ? undefined : relation;
    return this.conflict;
  }
}
