import { hold } from '../bytes/open-file';
import { fileOf } from '../bytes/origin';
import { AddressMap, runsOf, wholeOf } from '../bytes/pieces';
import { Failure } from '../failure';
import type { JobArguments, JobItem, JobName, JobResult } from '../jobs/catalog';
import { type JobOptions, JobRunner } from '../jobs/runner';
import { pace } from '../pace';
import { ENCODINGS } from '../text/encodings';
import { type Address, NO_NODE, type Node, type NodeProblem } from '../tree/kind';
import { listProblems } from '../tree/problems';
import { nodeAt } from '../tree/relatives';
import type { Tree } from '../tree/tree';
import type { Base, Version } from './base';
import type { Loading } from './loading';

/** A node by its address, or by its number in the revision that the caller last saw. */
export type Target = Address | { node: Node; revision: number };

export interface ModelListener {
  /** Other bytes are about to be loaded, so nodes can be found again only by their addresses. */
  willLoad?(): void;
  /** `follow` gives the number that a node has now, or NO_NODE. It is absent after a load. */
  didSwitch?(follow?: (node: Node) => Node): void;
  didGrow?(): void;
}

const GROWTH_NOTICE_MS = 100;

/** The version of a document that is current, and the threads that work on it. */
export class Model {
  base!: Base;
  version!: Version;
  tree!: Tree;
  /** Rises whenever node numbers change their meaning. */
  revision = 0;
  /** Why indexing stopped early. */
  failure: unknown;
  readonly listeners = new Set<ModelListener>();
  readonly jobs = new JobRunner();
  private loading: Loading | undefined;
  private loaded: Promise<void> = Promise.resolve();
  private listed: { key: string; problems: NodeProblem[] } | undefined;

  get progress(): number {
    return this.loading?.progress ?? 1;
  }

  /** Whether anything is reading the document by itself. */
  get isBusy(): boolean {
    return this.loading !== undefined || this.jobs.isBusy;
  }

  /** Takes on other content that is wholly indexed, in which `follow` finds the nodes again. */
  replaceBy(loading: Loading, follow: (node: Node) => Node): void {
    this.adopt(loading, follow);
  }

  /** Shows the loading's tree as soon as it has its first rows, and goes on indexing between other requests. */
  async load(loading: Loading): Promise<void> {
    await pace(() => loading.tree.nodeCount < 2 && loading.step());
    this.failure = undefined;
    this.loading = loading;
    this.adopt(loading);
    let noticeAt = 0;
    const grew = (): void => {
      noticeAt = performance.now() + GROWTH_NOTICE_MS;
      for (const listener of this.listeners) listener.didGrow?.();
    };
    const step = (): boolean => {
      const more = this.loading === loading && loading.step();
      if (this.loading === loading && loading.base !== this.base) this.adopt(loading);
      return more;
    };
    this.loaded = new Promise((resolve) => setImmediate(resolve))
      .then(() => pace(step, () => performance.now() > noticeAt && grew()))
      .catch((error: unknown) => void (this.loading === loading && (this.failure = error)))
      .then(() => (this.loading === loading ? ((this.loading = undefined), grew()) : undefined));
  }

  async whenIndexed(): Promise<void> {
    for (let awaited; awaited !== this.loaded;) await (awaited = this.loaded);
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
    Object.assign(this, { version, tree, revision: this.revision + 1 });
    const whole = wholeOf(this.base.content.size);
    let map: AddressMap | undefined;
    // A node is the same node if its value, or else its key, begins with the very same byte.
    const follow = (node: Node): Node => {
      if (node === before.root) return tree.root;
      for (const edge of tree.reader.textual ? (['valueStart', 'start'] as const) : (['start'] as const)) {
        const [run] = runsOf(old.pieces ?? whole, before[edge](node));
        const offset = run && (map ??= new AddressMap(version.pieces ?? whole)).find(run.start).offset;
        if (offset !== undefined && tree[edge](tree.nodeFrom(offset)) === offset) return tree.nodeFrom(offset);
      }
      return NO_NODE;
    };
    for (const listener of this.listeners) listener.didSwitch?.(follow);
  }

  /** NO_NODE where there is none, or none yet. */
  find(target: Target): Node {
    if (!('node' in target)) return nodeAt(this.tree, target);
    const { node, revision } = target;
    return revision === this.revision && Number.isInteger(node) && node >= 0 && node < this.tree.nodeCount
      ? node
      : NO_NODE;
  }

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

  /** The index must be complete. */
  async run<Name extends JobName>(
    name: Name,
    values: JobArguments<Name>,
    options: JobOptions<JobItem<Name>> = {},
  ): Promise<JobResult<Name>> {
    const file = fileOf(this.base.data.origin);
    if (file) hold(file);
    return this.jobs.run(this.base, this.version, name, values, options);
  }

  problems(): NodeProblem[] {
    const { tree, base } = this;
    const key = [this.revision, tree.root, tree.index.errors, tree.index.warnings, base.data.aftermath].join();
    if (this.listed?.key === key) return this.listed.problems;
    const notices = tree.reader.notices?.(tree) ?? [];
    if (base.data.certainty === 'guessed') {
      const message = `This file is not valid UTF-8, so it is read as ${ENCODINGS[base.data.encoding]}. That is a guess.`;
      notices.push({ severity: 'warning', code: 'guessed-encoding', message, offset: 0, node: 0 });
    }
    const { aftermath } = base.data;
    if (aftermath)
      notices.push({ severity: 'warning', code: 'interrupted-save', message: aftermath, offset: 0, node: 0 });
    this.listed = { key, problems: listProblems(tree, notices) };
    return this.listed.problems;
  }

  /** Where an offset lies in the file. It differs only in another encoding, and is unknown there under pending edits. */
  fileOffset(offset: number): number {
    return this.base.transcoded && !this.version.pieces ? this.base.transcoded.fileOffset(offset) : offset;
  }

  private adopt({ base, version, tree }: Loading, follow?: (node: Node) => Node): void {
    for (const listener of this.listeners) listener.willLoad?.();
    Object.assign(this, { base, version, tree, revision: this.revision + 1 });
    for (const listener of this.listeners) listener.didSwitch?.(follow);
  }
}
