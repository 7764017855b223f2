import { setImmediate } from 'node:timers/promises';
import { Failure, hasCode } from '../basics/failure';
import { runInSlices } from '../basics/time-slices';
import { earlierOffset, keptBetween } from '../bytes/kept-ranges';
import { fileChanged, ensureOpen } from '../bytes/open-file';
import { fileOf, spoolOf } from '../bytes/origin';
import type { KeptRange } from '../bytes/splices';
import { singleRunTree } from '../bytes/piece-tree';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node, type NodeProblem, type Target } from '../tree/kind';
import { hasUnfinishedLine, listProblems } from '../tree/problems';
import { lineage, nodeAt } from '../tree/relatives';
import { untouchedNodes } from '../tree/untouched';
import { startParallelIndexing } from './parallel-indexing';
import { type Base, guessedEncoding, type Version } from './base';
import { applyAppended, firstRereadEntry } from './apply-appended';
import type { DocumentJob, JobOptions, Jobs } from './jobs';
import type { Loading } from './loading';
import type { Renumbering } from '../tree/edit/renumbering';

/** Maps the nodes of one content to the nodes of the content that replaces it. */
export interface NodeMapping {
  /** The new number of a node, or NO_NODE if it is gone. */
  follow(node: Node): Node;
  /** The ranges of nodes that have not changed. */
  untouched(): KeptRange[];
}

export interface ModelListener {
  /** Other bytes are about to be loaded, so nodes can be found again only by their addresses. */
  willLoad?(): void;
  /**
   * Another version or content has become current. The arguments are those of `NodeMapping`, and are absent after a
   * load that has no mapping.
   */
  didSwitch?(follow?: NodeMapping['follow'], untouched?: NodeMapping['untouched']): void;
  /** Indexing has made progress, or has ended. */
  didGrow?(): void;
  /**
   * Bytes were appended, and `tree` is a new object with the same nodes and more. Nodes from `firstChanged` on may
   * differ.
   */
  didAppend?(firstChanged: Node): void;
}

/** The content at one moment, which later edits and appends do not affect. */
export interface VersionSnapshot {
  base: Base;
  version: Version;
}

const PROGRESS_INTERVAL_MS = 100;
const KEPT_RENUMBERINGS = 100;

/** Indexes far enough for the first rows. */
export function readFirstRows(loading: Loading): Promise<void> {
  return runInSlices(() => loading.tree.nodeCount < 2 && loading.step());
}

/**
 * The state of an open document: its base, its current version and that version's tree. It drives indexing, starts
 * jobs, and notifies listeners such as views when the version changes. `History` edits it, and `Storage` loads and
 * saves it.
 */
export class Model {
  base: Base;
  version: Version;
  tree: Tree;
  /** Rises whenever node numbers change their meaning. */
  revision = 1;
  /** Like the revision, but it stays where an edit has only given a leaf another value. */
  numbering = 1;
  /** Why indexing stopped early. */
  failure: unknown;
  readonly listeners = new Set<ModelListener>();
  /** How the last few edits of single values shifted the node numbers, with the numberings before and after each. */
  private renumberings: { from: number; to: number; renumbering: Renumbering }[] = [];
  private loading: Loading | undefined;
  private loaded: Promise<void> = Promise.resolve();
  /** The cached result of `problems`. */
  private cachedProblems: { key: string; problems: NodeProblem[] } | undefined;

  constructor(
    loading: Loading,
    readonly jobs: Jobs,
  ) {
    this.base = loading.base;
    this.version = loading.version;
    this.tree = loading.tree;
    this.continueLoading(loading);
  }

  get progress(): number {
    return this.loading?.progress ?? 1;
  }

  /** The records are the entries of logs. */
  get holdsEntries(): boolean {
    return this.base.data.options.holdsEntries === true;
  }

  get snapshot(): VersionSnapshot {
    return { base: this.base, version: { ...this.version } };
  }

  get endsUnfinished(): boolean {
    try {
      return hasUnfinishedLine(this.tree);
    } catch (error) {
      if (!hasCode(error, 'file-changed')) throw error;
      return false;
    }
  }

  /** Whether indexing or a job is reading the document in the background. */
  get isBusy(): boolean {
    return this.loading !== undefined || this.jobs.isBusy;
  }

  /** Replaces the content. `mapping`, if given, finds the old nodes in the new content. */
  load(loading: Loading, mapping?: NodeMapping): void {
    this.adopt(loading, mapping);
    this.continueLoading(loading);
  }

  async whenIndexed(): Promise<void> {
    for (let awaited; awaited !== this.loaded;) {
      awaited = this.loaded;
      await awaited;
    }
    if (this.failure) throw this.failure;
  }

  async stop(): Promise<void> {
    this.loading = undefined;
    this.failure = new Failure('The document was closed.', 'cancelled');
    await Promise.all([this.loaded, this.jobs.stopAll()]);
  }

  /** Makes another version of the same base current. */
  switchTo(version: Version, tree = this.base.treeOf(version)): void {
    const [before, old] = [this.tree, this.version];
    this.version = version;
    this.tree = tree;
    this.numbering = ++this.revision;
    const whole = singleRunTree(this.base.content.size);
    let known: KeptRange[] | undefined;
    const kept = (): KeptRange[] => (known ??= keptBetween(version.pieces ?? whole, old.pieces ?? whole));
    // A node is the same node if its value, or else its key, begins with the very same byte.
    const follow = (node: Node): Node => {
      if (node === before.root) return tree.root;
      for (const edge of tree.format.traits.isText ? (['valueStart', 'start'] as const) : (['start'] as const)) {
        const offset = earlierOffset(kept(), before[edge](node));
        if (offset !== undefined && tree[edge](tree.nodeFrom(offset)) === offset) return tree.nodeFrom(offset);
      }
      return NO_NODE;
    };
    const untouched = (): KeptRange[] =>
      untouchedNodes(before, tree, keptBetween(old.pieces ?? whole, version.pieces ?? whole));
    for (const listener of this.listeners) listener.didSwitch?.(follow, untouched);
  }

  /** Records how the latest edit shifted the node numbers. `from` is the numbering before that edit. */
  noteRenumbering(from: number, renumbering: Renumbering): void {
    if (renumbering.shiftsNothing) this.numbering = from;
    else
      this.renumberings = [...this.renumberings, { from, to: this.numbering, renumbering }].slice(-KEPT_RENUMBERINGS);
  }

  /** The shifts that lead from an earlier revision to the present one. Undefined unless all of them are known. */
  renumberingsSince(revision: number): Renumbering[] | undefined {
    const steps = this.renumberings.filter(({ to }) => to > revision);
    const isUnbroken = steps.every(({ from }, index) => from <= (index === 0 ? revision : steps[index - 1].to));
    return isUnbroken && steps.at(-1)?.to === this.numbering ? steps.map(({ renumbering }) => renumbering) : undefined;
  }

  /** Gives the current version what has been appended. The revision stays, since node numbers keep their meaning. */
  async applyAppended(): Promise<void> {
    const before = this.tree;
    const { nodeCount, root } = before;
    const tree = await applyAppended(this.base, this.version);
    if (!tree) return;
    this.tree = tree;
    const boundary = before.index.end.offset;
    const isOnNewLine =
      tree.dialect.lines && /^\n|^[^]\r?\n/.test(tree.bytes.text(Math.max(0, boundary - 1), boundary + 2));
    const lastEntry = isOnNewLine || nodeCount === 1 ? nodeCount : (lineage(before, nodeCount - 1)[1 - root] ?? 0);
    const firstChanged = Math.min(lastEntry, firstRereadEntry(before, tree));
    const keepsNumbers = tree.nodeCount >= nodeCount && tree.root === root;
    if (!keepsNumbers) this.numbering = ++this.revision;
    for (const listener of this.listeners) {
      if (keepsNumbers) listener.didAppend?.(firstChanged);
      else listener.didSwitch?.((node) => (node < tree.nodeCount ? node : NO_NODE));
    }
  }

  /**
   * The node that a target names. NO_NODE if there is none, it is not indexed yet, or the target's revision is stale.
   */
  find(target: Target): Node {
    if (!('node' in target)) return nodeAt(this.tree, target);
    const { node, revision } = target;
    return revision === this.revision && Number.isInteger(node) && node >= 0 && node < this.tree.nodeCount
      ? node
      : NO_NODE;
  }

  /** Like `find`, but throws a `Failure` in place of returning NO_NODE. */
  require(target: Target): Node {
    const node = this.find(target);
    if (node !== NO_NODE) return node;
    if (this.tree.root === NO_NODE)
      throw new Failure(`Nothing in this file can be read. ${this.problems()[0]?.message ?? ''}`.trim());
    throw new Failure(
      'node' in target
        ? 'The document has changed meanwhile. Try again.'
        : `There is no node at [${target.join(', ')}].`,
    );
  }

  /** Like `require`, but first waits for the index if it has not reached the node's end. */
  async settled(target: Target): Promise<Node> {
    const node = this.find(target);
    if (node === NO_NODE || !this.tree.isFinal(node)) await this.whenIndexed();
    return this.require(target);
  }

  /** Runs a job in the pool, by default on the current version. The index must be complete. */
  async run<Values extends unknown[], Result, Item>(
    job: DocumentJob<Values, Result, Item>,
    values: Values,
    options: JobOptions<Item> = {},
    { base, version } = this.snapshot,
  ): Promise<Result> {
    if (base !== this.base && !('memory' in base.data.origin)) throw fileChanged();
    const file = fileOf(base.data.origin);
    if (file) ensureOpen(file);
    return this.jobs.run(base, version, job, values, options);
  }

  problems(): NodeProblem[] {
    const { tree, base, version } = this;
    const key = [
      this.revision,
      tree.root,
      tree.index.errors,
      tree.index.warnings,
      tree.index.asides,
      version.appendedBytes,
      ...base.data.notices.map(({ message }) => message),
    ].join();
    if (this.cachedProblems?.key === key) return this.cachedProblems.problems;
    const notices = tree.format.notices?.(tree) ?? [];
    if (base.data.certainty === 'guessed') notices.push({ ...guessedEncoding(base.data.encoding), node: 0 });
    notices.push(...base.data.notices.map((notice) => ({ ...notice, node: 0 })));
    // An archive that could not be unpacked must not be reported as empty, and a derived document may well be.
    const mayBeEmpty = notices.some(({ code }) => code === 'archive') || spoolOf(base.data.origin)?.isBorrowed;
    this.cachedProblems = {
      key,
      problems: listProblems(tree, notices).filter(({ code }) => !mayBeEmpty || code !== 'empty'),
    };
    return this.cachedProblems.problems;
  }

  /**
   * Converts an offset in the content to one in the file. They differ only in an encoding other than UTF-8. In an
   * edited version the file offset is unknown, and the offset is returned as it is.
   */
  fileOffset(offset: number): number {
    return this.base.transcoded && !this.version.pieces ? this.base.transcoded.fileOffset(offset) : offset;
  }

  /** Indexes the rest of the content in time slices, between other requests. */
  private continueLoading(loading: Loading): void {
    this.failure = undefined;
    this.loading = loading;
    const isCurrent = (): boolean => this.loading === loading;
    let nextNotifyAt = 0;
    const notifyProgress = (): void => {
      nextNotifyAt = performance.now() + PROGRESS_INTERVAL_MS;
      for (const listener of this.listeners) listener.didGrow?.();
    };
    const step = (): boolean => {
      const more = isCurrent() && loading.step();
      if (isCurrent() && loading.base !== this.base) this.adopt(loading);
      return more;
    };
    const run = async (): Promise<void> => {
      const stopParallelIndexing = startParallelIndexing(loading, this.jobs);
      await setImmediate();
      try {
        await runInSlices(step, () => performance.now() > nextNotifyAt && notifyProgress());
      } catch (error) {
        if (isCurrent()) this.failure = error;
      }
      await stopParallelIndexing();
      if (!isCurrent()) return;
      this.loading = undefined;
      notifyProgress();
    };
    this.loaded = run();
  }

  private adopt({ base, version, tree }: Loading, mapping?: NodeMapping): void {
    for (const listener of this.listeners) listener.willLoad?.();
    this.base = base;
    this.version = version;
    this.tree = tree;
    this.numbering = ++this.revision;
    for (const listener of this.listeners) listener.didSwitch?.(mapping?.follow, mapping?.untouched);
  }
}
