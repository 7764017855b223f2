import * as vscode from 'vscode';
import { type DocumentClient, type LocatedProblem, Queue } from '../core/host';
import type { DocumentState } from '../protocol';
import { whyReadOnly } from './read-only';
import { nameOf } from '../workbench/files';
import { coalesce, watchBuffer, watchFile } from '../workbench/watch';

/** Gathers a burst of changes, such as typing, into one reading. */
const FOLLOW_DELAY_MS = 20;
const BANNER_PROBLEMS = 3;

/** A change between a view of text and a byte document. */
export interface KindSwitch {
  viewType: string;
  /** The document can take no more edits, so the change does not wait for an open field, and is never called off. */
  isUrgent: boolean;
  encoding?: string;
}

/** A file that is open as a tree, in any number of tabs. It keeps the core on the file's latest content. */
export abstract class TreeDocument implements vscode.CustomDocument {
  problems: LocatedProblem[] = [];
  /** Something that the user must know of, beside problems in the content. */
  notice: string | undefined;
  /** Set when the file has come to suit the other kind of document. Each tab's handover acts on it. */
  wantedSwitch: KindSwitch | undefined;
  /** Edits, undos and saves take turns, since VS Code starts each without waiting for the one before. */
  readonly queue = new Queue();
  /** Looks at the file and its text buffer again. */
  readonly sync = coalesce(() => this.followAndTell(), FOLLOW_DELAY_MS);

  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly viewChanged = new vscode.EventEmitter<number>();
  readonly onDidChangeView = this.viewChanged.event;
  private readonly disposed = new vscode.EventEmitter<void>();
  readonly onDidDispose = this.disposed.event;

  protected isDisposed = false;
  protected readonly subscriptions: vscode.Disposable[];
  private lockedBy: string | undefined;
  private problemsKey = '';

  constructor(
    readonly uri: vscode.Uri,
    readonly client: DocumentClient,
  ) {
    this.lockedBy = whyReadOnly(uri);
    this.subscriptions = [
      watchFile(uri, this.sync),
      watchBuffer(uri, this.sync),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('files') && this.sync()),
    ];
    client.onViewChanged = (view) => this.viewChanged.fire(view);
    const listProblems = coalesce(() => this.listProblems(), 0);
    client.onStatus = ({ failure }) => {
      if (failure) this.sync();
      listProblems();
      this.tell();
    };
  }

  /** Why it cannot be edited. */
  get readOnly(): string | undefined {
    const { packing } = this.client.status;
    return packing ? `${packing}, so it is read-only. Save As writes the unpacked content.` : this.lockedBy;
  }

  get state(): DocumentState {
    const { problems, readOnly, notice } = this;
    const { status } = this.client;
    const first = problems.filter(({ severity }) => severity === (status.errors > 0 ? 'error' : 'warning'));
    const aboutFile = problems.filter(({ isAboutFile }) => isAboutFile);
    return {
      name: nameOf(this.uri),
      status,
      problems: [...new Set([...aboutFile, ...first.slice(0, BANNER_PROBLEMS)])],
      problemCount: problems.length,
      readOnly,
      notice,
    };
  }

  /** Whether positions in the tree are those of a text editor of the file. */
  abstract get matchesText(): boolean;

  /** Tells the tabs that `state` has changed. */
  tell(): void {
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

  /** It never replaces pending edits, and never throws. */
  protected abstract follow(): Promise<void>;

  protected async listProblems(): Promise<void> {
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
    this.tell();
  }

  private async followAndTell(): Promise<void> {
    if (this.isDisposed || !this.client.isOpen) return;
    this.lockedBy = whyReadOnly(this.uri);
    await this.follow();
    await this.listProblems();
    this.tell();
  }
}
