import * as vscode from 'vscode';
import {
  type Address,
  type Derivation,
  Failure,
  hasCode,
  labelOfCondition,
  messageOf,
  type TaskOptions,
} from '../../core/host';
import type { DerivedState, DocumentState } from '../../protocol';
import { nameOf, renamedUri } from '../../workbench/files';
import { withProgress } from '../../workbench/messages';
import { tabsOf } from '../../workbench/tabs';
import { ByteDocument } from '../bytes/document';
import type { TreeTabs } from '../tabs';
import { derive, type Recipe, recipeOf, type SourceClients, sourceOfRecipe } from './recipe';
import { SourceWatcher } from './source-watcher';

/** After a run, the next waits this many times as long, so that a source that keeps growing leaves the cores mostly free. */
const PAUSE_FACTOR = 3;

export function sourceGone(source: vscode.Uri): string {
  return `${nameOf(source)} has been moved or deleted.`;
}

/**
 * A read-only tree that is in no file, but made from a source by the recipe in its URI. While one of its tabs is in front, it is
 * made again whenever the source changes. Until then it says that it is out of date.
 */
export class DerivedDocument extends ByteDocument {
  readonly recipe: Recipe = recipeOf(this.uri);
  /** It follows a rename, which the recipe in the URI cannot. */
  source = sourceOfRecipe(this.recipe);
  private derivation: Derivation | undefined;
  private watcher: SourceWatcher;
  private running: { controller: AbortController; progress: number } | undefined;
  /** Why the last run gave no content. After the user has stopped one, only the user starts the next. */
  private failure: { message: string; isStopped: boolean } | undefined;
  private isOutOfDate = false;
  private lacksEdits = false;
  private pause: NodeJS.Timeout | undefined;

  constructor(
    uri: vscode.Uri,
    viewType: string,
    private readonly clients: SourceClients,
    private readonly tabs: TreeTabs,
  ) {
    super(uri, viewType, () => false);
    this.watcher = new SourceWatcher(this.source, tabs, () => this.noteSourceEvent());
    this.subscriptions.push(
      vscode.workspace.onDidRenameFiles(({ files }) => this.followRename(renamedUri(this.source, files))),
      vscode.window.tabGroups.onDidChangeTabs(() => this.noteSourceEvent()),
    );
  }

  override get readOnly(): string {
    return 'This is the output of a program, so it is read-only. Export it to edit a copy.';
  }

  override get state(): DocumentState {
    const { program, input, records, conditions = [] } = this.recipe.jq;
    const derived: DerivedState = {
      source: nameOf(this.source),
      program,
      input,
      records,
      conditions: conditions.map(labelOfCondition),
      warnings: this.derivation?.produced.warnings ?? [],
      isEmpty: this.derivation?.isEmpty ?? false,
      isOutOfDate: this.isOutOfDate && this.derivation !== undefined,
      lacksEdits: this.watcher.hasUnseenEdits,
      progress: this.running?.progress,
      failure: this.failure?.message,
    };
    return { ...super.state, derived };
  }

  override get matchesText(): boolean {
    return false;
  }

  /** A failure shows in the tab, from where the user can try again. `closed` fires if the tab closes meanwhile. */
  override async open(_backup?: string, closed?: AbortSignal): Promise<void> {
    closed?.addEventListener('abort', () => this.stop());
    await withProgress(`Running jq on ${nameOf(this.source)}`, (options) => this.make(options));
    if (!this.client.isOpen) await this.client.file.open({ name: 'output.json', content: new Uint8Array() }, {});
  }

  override async revert(): Promise<void> {
    if (!this.running) await this.make({});
  }

  override reopenWithEncoding(): Promise<void> {
    return Promise.reject(new Failure('The output of a program has no other encoding.'));
  }

  stop(): void {
    this.running?.controller.abort();
  }

  /** The offset in the source that the node at an address comes from. */
  async originOf(address: Address): Promise<number | undefined> {
    if (this.isOutOfDate || this.watcher.hasChanged)
      throw new Failure('The source has changed since. Try again once the output is up to date.');
    const hasRows = (await this.client.read.node([]))?.kind === 'array';
    return hasRows && address.length === 0 ? undefined : this.derivation?.originOf(hasRows ? address[0] : 0);
  }

  override dispose(): void {
    this.stop();
    clearTimeout(this.pause);
    this.watcher.dispose();
    super.dispose();
  }

  protected override releaseClient(): void {
    void this.client.close().then(() => this.derivation?.close());
  }

  /** No output is no problem. */
  protected override async refreshProblems(): Promise<void> {
    if (this.client.status.hasRoot) await super.refreshProblems();
    else this.problems = [];
  }

  protected override async follow(): Promise<void> {
    const isInFront = tabsOf(this.uri).some(({ isActive }) => isActive);
    if (isInFront && !this.running && !this.pause && !this.failure?.isStopped && this.watcher.hasChanged)
      await this.make({});
  }

  private followRename(renamed: vscode.Uri | undefined): void {
    if (!renamed) return;
    this.watcher.dispose();
    this.source = renamed;
    this.watcher = new SourceWatcher(renamed, this.tabs, () => this.noteSourceEvent());
    this.watcher.markChanged();
    this.noteSourceEvent();
  }

  private noteSourceEvent(): void {
    if (!this.client.isOpen) return;
    const lackedEdits = this.lacksEdits;
    this.lacksEdits = this.watcher.hasUnseenEdits;
    if (lackedEdits !== this.lacksEdits) this.notifyChanged();
    if (!this.watcher.hasChanged) return;
    this.sync();
    if (this.isOutOfDate) return;
    this.isOutOfDate = true;
    this.notifyChanged();
  }

  private async make({ signal, onProgress }: TaskOptions): Promise<void> {
    const running = (this.running = { controller: new AbortController(), progress: 0 });
    signal?.addEventListener('abort', () => running.controller.abort());
    const options: TaskOptions = {
      signal: running.controller.signal,
      onProgress: (fraction) => {
        running.progress = fraction;
        onProgress?.(fraction);
        this.notifyChanged();
      },
    };
    const startedAt = performance.now();
    let isCurrent = false;
    try {
      this.watcher.markSeen();
      await this.show(await this.clients.withFile(this.source, (source) => derive(this.recipe, source, options)));
      [this.failure, isCurrent] = [undefined, true];
    } catch (error) {
      const isStopped = running.controller.signal.aborted;
      this.failure = {
        message: isStopped
          ? 'The program was stopped.'
          : hasCode(error, 'ENOENT')
            ? sourceGone(this.source)
            : messageOf(error),
        isStopped,
      };
      // The source's tab has closed or its file has changed under the run, so another run may well succeed.
      if (!isStopped && (hasCode(error, 'cancelled') || hasCode(error, 'file-changed'))) this.watcher.markChanged();
    }
    this.running = undefined;
    this.isOutOfDate = this.watcher.hasChanged || !isCurrent;
    if (this.isDisposed) return;
    // The timer only rate-limits work.
    clearTimeout(this.pause);
    this.pause = setTimeout(
      () => {
        this.pause = undefined;
        this.noteSourceEvent();
      },
      (performance.now() - startedAt) * PAUSE_FACTOR,
    );
    this.notifyChanged();
  }

  private async show(made: Derivation): Promise<void> {
    try {
      await this.client.file.open(made.input, { encoding: 'utf8' });
    } catch (error) {
      made.close();
      throw error;
    }
    this.derivation?.close();
    this.derivation = made;
  }
}
