import * as vscode from 'vscode';
import { type DocumentClient, type LocatedProblem, Queue } from '../core/host';
import type { DocumentState } from '../protocol';
import { whyReadOnly } from './read-only';
import { nameOf } from '../workbench/files';
import { coalesce, watchBuffer, watchFile } from '../workbench/watch';

/** Only rate-limits work: a burst of changes, such as typing, causes one reload. */
const SYNC_DELAY_MS = 20;
const MAX_BANNER_PROBLEMS = 3;

/** A request to replace a view of text by a byte document, or the reverse. */
export interface KindSwitch {
  viewType: string;
  /** The document accepts no more edits, so the switch does not wait for an open field and is never cancelled. */
  isUrgent: boolean;
  encoding?: string;
}

/**
 * The extension host's side of a file that is open as a tree, shared by all its tabs. It watches the file, keeps the
 * core's document up to date, and supplies the state for the banners. The subclasses are `ByteDocument` and
 * `TextTreeDocument`.
 */
export abstract class HostDocument implements vscode.CustomDocument {
  problems: LocatedProblem[] = [];
  /** A message for a warning banner, about something other than a problem in the content. */
  notice: string | undefined;
  /** Set when the file should become the other kind of document. Each tab's handover acts on the request. */
  wantedSwitch: KindSwitch | undefined;
  /** Runs edits, undos and saves one at a time, since VS Code starts each without waiting for the one before. */
  readonly queue = new Queue();
  /** Schedules a check of the file and its text buffer for changes. */
  readonly sync = coalesce(() => this.followAndNotify(), SYNC_DELAY_MS);

  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly viewChanged = new vscode.EventEmitter<number>();
  /** Fires with the id of a view whose rows must be fetched again. */
  readonly onDidChangeView = this.viewChanged.event;
  private readonly disposed = new vscode.EventEmitter<void>();
  readonly onDidDispose = this.disposed.event;

  protected isDisposed = false;
  protected readonly subscriptions: vscode.Disposable[];
  private readOnlyReason: string | undefined;
  private problemsKey = '';

  constructor(
    readonly uri: vscode.Uri,
    readonly client: DocumentClient,
  ) {
    this.readOnlyReason = whyReadOnly(uri);
    this.subscriptions = [
      watchFile(uri, this.sync),
      watchBuffer(uri, this.sync),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('files') && this.sync()),
    ];
    client.onViewChanged = (view) => this.viewChanged.fire(view);
    // The timer only rate-limits work.
    const refreshProblems = coalesce(() => this.refreshProblems(), 0);
    client.onStatus = ({ failure }) => {
      if (failure) this.sync();
      refreshProblems();
      this.notifyChanged();
    };
  }

  /** Why the document cannot be edited, or undefined if it can. */
  get readOnly(): string | undefined {
    const { packing } = this.client.status;
    return packing ? `${packing}, so it is read-only. Save As writes the unpacked content.` : this.readOnlyReason;
  }

  get state(): DocumentState {
    const { problems, readOnly, notice } = this;
    const { status } = this.client;
    const first = problems.filter(({ severity }) => severity === (status.errors > 0 ? 'error' : 'warning'));
    const aboutFile = problems.filter(({ isAboutFile }) => isAboutFile);
    return {
      name: nameOf(this.uri),
      status,
      problems: [...new Set([...aboutFile, ...first.slice(0, MAX_BANNER_PROBLEMS)])],
      problemCount: problems.length,
      readOnly,
      notice,
      isOnDisk: this.uri.scheme === 'file',
    };
  }

  /** Whether positions in the tree are those of a text editor of the file. */
  abstract get matchesText(): boolean;

  /** Runs a command. A document whose records can move without the user's doing keeps them in place meanwhile. */
  whileStill<Result>(work: () => Promise<Result>): Promise<Result> {
    return work();
  }

  /** Must precede an export or Save As. It throws if the target must not be written from this document. */
  prepareToWrite?(target: vscode.Uri): Promise<void>;

  /** Notifies the tabs that `state` has changed. */
  notifyChanged(): void {
    this.changed.fire();
  }

  dispose(): void {
    this.isDisposed = true;
    this.disposed.fire();
    vscode.Disposable.from(...this.subscriptions, this.changed, this.viewChanged, this.disposed).dispose();
    this.releaseClient();
  }

  protected releaseClient(): void {
    void this.client.close();
  }

  /** Brings the core up to date with the file or its text buffer. Must never discard unsaved edits, and never throw. */
  protected abstract follow(): Promise<void>;

  protected async refreshProblems(): Promise<void> {
    const { revision, errors, warnings, hasAsides, isIndexed, isDirty, progress } = this.client.status;
    // While indexing goes on, the first problems are enough.
    const key = [
      revision,
      isDirty,
      progress === 1,
      hasAsides,
      ...[errors, warnings].map((count) => (isIndexed ? count : count > 0)),
    ].join();
    if (key === this.problemsKey) return;
    this.problemsKey = key;
    const problems = await this.client.read.locatedProblems().catch(() => this.problems);
    if (problems.length === 0 && this.problems.length === 0) return;
    this.problems = problems;
    this.notifyChanged();
  }

  private async followAndNotify(): Promise<void> {
    if (this.isDisposed || !this.client.isOpen) return;
    this.readOnlyReason = whyReadOnly(this.uri);
    await this.follow();
    await this.refreshProblems();
    this.notifyChanged();
  }
}
