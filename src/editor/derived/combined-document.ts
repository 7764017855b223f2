import * as vscode from 'vscode';
import { type Combined, Failure, hasCode, messageOf } from '../../core/host';
import type { CombinedState, DocumentState } from '../../protocol';
import { withProgress } from '../../workbench/messages';
import { uriOfTab } from '../../workbench/tabs';
import { ByteDocument } from '../bytes/document';
import { combine, type FilesRecipe } from './recipe';

/** How often the files are looked at. VS Code's watcher misses appends, links, and folders outside the workspace. */
const POLL_MS = 400;
/** The next look waits this many times as long as the last one took, so that following leaves the cores mostly free. */
const PAUSE_FACTOR = 3;
/** When entries go in before others, searches and counts start over. They get a millisecond for this many bytes. */
const SEARCHED_BYTES_PER_MS = 250_000;

/** A read-only tree of what several files hold, which follows them: the entries of logs, or the records of shards. */
export class CombinedDocument extends ByteDocument {
  readonly combined: Combined;
  /** Why the files could not be read at all. */
  private failure: string | undefined;
  private timer: NodeJS.Timeout | undefined;
  private following: Promise<void> = Promise.resolve();
  /** How many commands need the records to stay where they are. */
  private holds = 0;

  constructor(
    uri: vscode.Uri,
    viewType: string,
    readonly recipe: FilesRecipe,
  ) {
    super(uri, viewType, () => false);
    this.combined = combine(recipe, this.client);
    this.combined.onReport = () => {
      this.failure = undefined;
      if (this.client.isOpen) this.notifyChanged();
    };
    let unsaved = '';
    this.subscriptions.push(
      vscode.window.tabGroups.onDidChangeTabs(() => {
        if (this.client.isOpen && unsaved !== (unsaved = this.unsavedNames.join())) this.notifyChanged();
      }),
    );
  }

  override get readOnly(): string {
    return 'This tree is made from files, so it is read-only. Reveal in Source leads to where a record can be edited.';
  }

  override get state(): DocumentState {
    const { report, isReading } = this.combined;
    const { producer, names } = this.recipe;
    const combined: CombinedState = {
      producer,
      fileCount: report.files.length,
      isOneFile: names.length === 1 && names[0] !== '' && report.files.length === 1,
      members: this.recipe.members ?? {},
      notes: [...this.unsavedNames.map((name) => `The unsaved edits of ${name} are not shown.`), ...report.notes],
      isReading,
      failure: this.failure,
    };
    return { ...super.state, combined };
  }

  override get matchesText(): boolean {
    return false;
  }

  /** A failure shows in the tab, from where the user can try again. `closed` fires if the tab closes meanwhile. */
  override async open(_backup?: string, closed?: AbortSignal): Promise<void> {
    closed?.addEventListener('abort', () => this.stop());
    await this.revert();
    this.followLater(POLL_MS);
  }

  override async revert(): Promise<void> {
    try {
      await withProgress('Reading the files', (options) => this.combined.read(options));
      this.failure = undefined;
    } catch (error) {
      this.failure = hasCode(error, 'cancelled') ? 'Reading was stopped.' : messageOf(error);
      if (!this.client.isOpen) await this.client.file.open({ name: 'empty.jsonl', content: new Uint8Array() }, {});
    }
    this.notifyChanged();
  }

  override reopenWithEncoding(): Promise<void> {
    return Promise.reject(
      new Failure('Each file is read in its own encoding. The setting files.encoding says which to guess.'),
    );
  }

  override async whileStill<Result>(work: () => Promise<Result>): Promise<Result> {
    this.holds++;
    try {
      await this.following;
      return await work();
    } finally {
      this.holds--;
    }
  }

  override async prepareToWrite(target: vscode.Uri): Promise<void> {
    if (target.scheme === 'file') await this.combined.prepareExport(target.fsPath);
  }

  stop(): void {
    this.combined.stop();
  }

  override dispose(): void {
    clearTimeout(this.timer);
    super.dispose();
  }

  protected override releaseClient(): void {
    void this.combined.close();
  }

  protected override async follow(): Promise<void> {
    // The timer of `followLater` does this, at its own pace.
  }

  private get unsavedNames(): string[] {
    const dirty = vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.filter(({ isDirty }) => isDirty));
    const paths = new Set(dirty.map((tab) => uriOfTab(tab)?.fsPath ?? ''));
    return [...paths]
      .filter((path) => this.combined.report.files.includes(path))
      .map((path) => vscode.workspace.asRelativePath(path));
  }

  private followLater(delayMs: number): void {
    if (this.isDisposed) return;
    this.timer = setTimeout(() => {
      const { revision, isIndexed } = this.client.status;
      if (this.holds > 0 || !isIndexed || this.combined.isReading) return this.followLater(POLL_MS);
      const startedAt = performance.now();
      // The core shows a failure among the document's problems.
      this.following = this.combined.refresh().catch(() => undefined);
      void this.following.then(async () => {
        await this.client.read.whenIndexed().catch(() => undefined);
        const { status } = this.client;
        const searchMs = status.revision === revision ? 0 : status.size / SEARCHED_BYTES_PER_MS;
        this.followLater(Math.max(POLL_MS, searchMs, (performance.now() - startedAt) * PAUSE_FACTOR));
      });
    }, delayMs);
  }
}
