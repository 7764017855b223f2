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
import { derive, type JqRecipe, type SourceClients, sourceOfRecipe } from './recipe';
import { SourceWatcher } from './source-watcher';

/** After a run, the next waits this many times as long, so that a source that keeps growing leaves the cores mostly free. */
const PAUSE_FACTOR = 3;
/** The pause after a run that a change of the source has cut short. */
const RETRY_MS = 300;
const NOT_FOLLOWED = 'The files behind its source are followed only while that source is open.';
const SUPERSEDED = Symbol('superseded');

export function sourceGone(source: vscode.Uri): string {
  return `${nameOf(source)} has been moved or deleted.`;
}

/**
 * The output of a jq program: a read-only tree that is made from a source by the recipe in its URI. While one of its tabs is in front, it is
 * made again whenever the source changes. Until then it says that it is out of date.
 */
export class JqDocument extends ByteDocument {
  /** It follows a rename, which the recipe in the URI cannot. */
  source: vscode.Uri;
  private derivation: Derivation | undefined;
  private watcher: SourceWatcher;
  private running: { controller: AbortController; progress: number; revision: number | undefined } | undefined;
  /** Why the last run gave no content. After the user has stopped one, only the user starts the next. */
  private failure: { message: string; isStopped: boolean } | undefined;
  private isOutOfDate = false;
  private shownStaleness = '';
  private pause: NodeJS.Timeout | undefined;

  constructor(
    uri: vscode.Uri,
    viewType: string,
    readonly recipe: JqRecipe,
    private readonly clients: SourceClients,
    private readonly tabs: TreeTabs,
  ) {
    super(uri, viewType, () => false);
    this.source = sourceOfRecipe(recipe);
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
      warnings: [...(this.derivation?.produced.warnings ?? []), ...(this.watcher.isBlind ? [NOT_FOLLOWED] : [])],
      isEmpty: this.derivation?.isEmpty ?? false,
      isOutOfDate: this.isStale && this.derivation !== undefined,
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
    if (this.parent?.isStale) await this.parent.revert();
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
    if (this.isStale || this.watcher.hasChanged)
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
    if (this.isInFront) await this.catchUp();
  }

  private get isInFront(): boolean {
    return tabsOf(this.uri).some(({ isActive }) => isActive);
  }

  private get isDue(): boolean {
    return !this.running && !this.pause && !this.failure?.isStopped && this.watcher.hasChanged;
  }

  /** Whether `catchUp` has anything to do. */
  private get canCatchUp(): boolean {
    return this.isDue || this.parent?.canCatchUp === true;
  }

  /** The derived document that this one is made from, if that has a tab. */
  private get parent(): JqDocument | undefined {
    const { document } = this.watcher;
    return document instanceof JqDocument ? document : undefined;
  }

  private get isStale(): boolean {
    return this.isOutOfDate || this.parent?.isStale === true;
  }

  /** Makes the document again if its source has changed. A parent is brought up to date first, even in a hidden tab. */
  private async catchUp(): Promise<void> {
    await this.parent?.catchUp();
    if (this.isDue) await this.make({});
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
    const { watcher, running } = this;
    // An edit makes a run pointless. Growth does not stop it, or a long run on a growing file would never end.
    if (running && running.revision !== watcher.document?.client.status.revision) running.controller.abort(SUPERSEDED);
    this.isOutOfDate ||= watcher.hasChanged;
    if (this.canCatchUp && this.isInFront) this.sync();
    const staleness = [this.isStale, watcher.hasUnseenEdits, watcher.isBlind].join();
    if (staleness === this.shownStaleness) return;
    this.shownStaleness = staleness;
    this.notifyChanged();
  }

  private async make({ signal, onProgress }: TaskOptions): Promise<void> {
    const controller = new AbortController();
    const running = (this.running = {
      controller,
      progress: 0,
      revision: this.watcher.document?.client.status.revision,
    });
    signal?.addEventListener('abort', () => controller.abort());
    const options: TaskOptions = {
      signal: controller.signal,
      onProgress: (fraction) => {
        running.progress = fraction;
        onProgress?.(fraction);
        this.notifyChanged();
      },
    };
    const startedAt = performance.now();
    let isInterrupted = false;
    try {
      this.watcher.markSeen();
      await this.show(await this.clients.withFile(this.source, (source) => derive(this.recipe, source, options)));
      this.failure = undefined;
    } catch (error) {
      const isStopped = controller.signal.aborted && controller.signal.reason !== SUPERSEDED;
      // The source has changed or its tab has closed under the run, so another run may well succeed.
      isInterrupted = !isStopped && (hasCode(error, 'cancelled') || hasCode(error, 'file-changed'));
      const cause = hasCode(error, 'ENOENT') ? sourceGone(this.source) : messageOf(error);
      if (isInterrupted) this.watcher.markChanged();
      this.failure =
        isInterrupted && this.derivation
          ? undefined
          : { message: isStopped ? 'The program was stopped.' : cause, isStopped };
    }
    this.running = undefined;
    this.isOutOfDate = this.watcher.hasChanged || this.failure !== undefined;
    if (this.isDisposed) return;
    // The timer only rate-limits work.
    clearTimeout(this.pause);
    const pauseMs = isInterrupted ? RETRY_MS : (performance.now() - startedAt) * PAUSE_FACTOR;
    this.pause = setTimeout(() => {
      this.pause = undefined;
      // This reaches the documents that are made from this one too, which may be waiting for it.
      this.notifyChanged();
      this.noteSourceEvent();
    }, pauseMs);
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
