import * as vscode from 'vscode';
import type { LocatedProblem } from '../core/document/details';
import { Failure, hasCode } from '../core/failure';
import { DocumentClient } from '../core/service/client';
import { messageOf } from '../core/wording';
import type { DocumentState } from '../protocol';
import { bufferSubject, isUntitled, nameOf, readOptionsFor, storedSubject, unsavedBuffer } from './subjects';
import { coalesce, watchBuffer, watchFile } from './watch';

const FOLLOW_DELAY_MS = 100;
const BANNER_PROBLEMS = 3;

/** A file that is open as a tree, in any number of tabs. It keeps the core on the file's latest content. */
export class TreeDocument implements vscode.CustomDocument {
  readonly client = new DocumentClient();
  problems: LocatedProblem[] = [];
  /** Something that the user must know of, beside problems in the content. */
  notice: string | undefined;
  /** Looks at the file and its text buffer again. */
  readonly sync = coalesce(() => this.follow(), FOLLOW_DELAY_MS);

  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly viewChanged = new vscode.EventEmitter<number>();
  readonly onDidChangeView = this.viewChanged.event;
  private readonly disposed = new vscode.EventEmitter<void>();
  readonly onDidDispose = this.disposed.event;

  private readonly watchers: vscode.Disposable;
  /** The version of the text buffer that is shown in place of the file. */
  private bufferVersion: string | undefined;
  private encoding: string | undefined;
  private problemsKey = '';
  private unreadable: string | undefined;
  /** The file has never been read, and the core holds an empty one. */
  private isStandIn = false;
  private isDisposed = false;

  constructor(readonly uri: vscode.Uri) {
    this.watchers = vscode.Disposable.from(watchFile(uri, this.sync), watchBuffer(uri, this.sync));
    this.client.onViewChanged = (view) => this.viewChanged.fire(view);
    const listProblems = coalesce(() => this.listProblems(), 0);
    this.client.onStatus = ({ failure }) => {
      if (failure) this.sync();
      listProblems();
      this.changed.fire();
    };
  }

  get readOnly(): string | undefined {
    if (isUntitled(this.uri)) return 'This tree follows an untitled text editor. Save that to edit here.';
    if (!vscode.workspace.fs.isWritableFileSystem(this.uri.scheme)) return 'This file is read-only.';
    if (!unsavedBuffer(this.uri) && this.bufferVersion === undefined) return undefined;
    return this.client.status.isDirty
      ? 'A text editor has other unsaved changes to this file. Save or revert one of the two to go on editing.'
      : 'This tree shows unsaved changes from a text editor. Save or revert those to edit here.';
  }

  get state(): DocumentState {
    const { problems, readOnly } = this;
    const first = problems.filter(({ severity }) => severity === (this.client.status.errors > 0 ? 'error' : 'warning'));
    const guess = problems.filter(({ code }) => code === 'guessed-encoding');
    return {
      name: nameOf(this.uri),
      status: this.client.status,
      problems: [...new Set([...guess, ...first.slice(0, BANNER_PROBLEMS)])],
      problemCount: problems.length,
      readOnly,
      notice: [this.unreadable, this.notice].filter(Boolean).join(' ') || undefined,
    };
  }

  async open(backupFile?: string): Promise<void> {
    const buffer = backupFile === undefined ? unsavedBuffer(this.uri) : undefined;
    if (buffer) return this.openBuffer(buffer);
    await this.client.change.open(await storedSubject(this.uri), readOptionsFor(this.uri, this.encoding), backupFile);
    this.bufferVersion = undefined;
  }

  /** VS Code leaves a tab blank if its document fails to open. This one says why, and waits for the file. */
  async standIn(error: unknown): Promise<void> {
    this.isStandIn = true;
    this.unreadable = `This file cannot be read. ${messageOf(error)}`;
    await this.client.change.open({ name: this.uri.path, content: new Uint8Array() }, {});
  }

  async reopenWithEncoding(encoding: string): Promise<void> {
    if (this.client.status.isDirty || this.bufferVersion)
      throw new Failure('Save or revert the unsaved changes first.');
    this.encoding = encoding;
    await this.open();
  }

  async revert(): Promise<void> {
    if (this.bufferVersion === undefined)
      await this.client.change.revert(await storedSubject(this.uri), readOptionsFor(this.uri, this.encoding));
    this.sync();
  }

  dispose(): void {
    this.isDisposed = true;
    this.disposed.fire();
    vscode.Disposable.from(this.watchers, this.changed, this.viewChanged, this.disposed).dispose();
    void this.client.close();
  }

  private async openBuffer(buffer: vscode.TextDocument): Promise<void> {
    const version = `${buffer.languageId} ${buffer.version}`;
    if (version === this.bufferVersion) return;
    this.bufferVersion = version;
    await this.client.change.open(bufferSubject(buffer), { encoding: 'utf8' });
  }

  /** Pending edits are never replaced: with them, this only notes a conflict. */
  private async follow(): Promise<void> {
    if (this.isDisposed || !this.client.status) return;
    try {
      const buffer = unsavedBuffer(this.uri);
      if (buffer && !this.client.status.isDirty) await this.openBuffer(buffer);
      else if (isUntitled(this.uri)) return;
      else if (this.bufferVersion !== undefined || this.isStandIn) await this.open();
      else await this.client.change.follow(await storedSubject(this.uri), readOptionsFor(this.uri, this.encoding));
      this.unreadable = undefined;
      this.isStandIn = false;
      await this.listProblems();
    } catch (error) {
      if (hasCode(error, 'file-changed')) this.sync();
      else if (!this.isStandIn)
        this.unreadable = `The file could not be read again, so this is its earlier content. ${messageOf(error)}`;
    }
    this.changed.fire();
  }

  private async listProblems(): Promise<void> {
    const { revision, errors, warnings, isIndexed } = this.client.status;
    // While indexing goes on, the first problems are enough.
    const key = [revision, isIndexed, errors > 0, warnings > 0].join();
    if (key === this.problemsKey || this.isStandIn) return;
    this.problemsKey = key;
    const problems = await this.client.read.locatedProblems().catch(() => this.problems);
    if (problems.length === 0 && this.problems.length === 0) return;
    this.problems = problems;
    this.changed.fire();
  }
}
