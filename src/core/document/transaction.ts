import { setImmediate } from 'node:timers/promises';
import { bisect } from '../basics/bisect';
import { cancelled, Failure } from '../basics/failure';
import { checkAddedSize, MAX_SPLICES } from '../basics/limits';
import { escapeUnit } from '../basics/wording';
import {
  applySplices,
  growthOf,
  type KeptRange,
  splicePartLength,
  type SplicePart,
  type Splice,
} from '../bytes/splices';
import { type PieceTree, PiecesBuilder, sizeOf, singleRunTree } from '../bytes/piece-tree';
import { SpliceReader } from '../bytes/splice-file';
import { codePages } from '../bytes/text/encodings';
import type { Plan } from '../tree/edit/plan';
import { checkSpliceCount } from '../tree/edit/shared-steps';
import { editorOf, type Transaction, type Tree } from '../tree/format';
import { BlockIndex } from '../tree/index/block-index';
import { reindex } from '../tree/index/reindex';
import type { Node } from '../tree/kind';
import { problemsWithin } from '../tree/problems';
import type { Base, Version } from './base';
import type { JobOptions } from './jobs';
import { convertsBack, type PlanExtent, extentOf, cannotSpoolFailure, spoolPlan } from './spool-plan';

const PAUSE_MS = 20;

/**
 * Applies the splices of one edit. Each call of `apply` makes a new version, updates the index, and refuses splices
 * that would damage the file. `History.perform` makes the last version current only if the whole edit succeeds.
 */
export class VersionTransaction implements Transaction {
  private pauseAt = performance.now() + PAUSE_MS;
  /** Set once the edit reports its own progress, which is more accurate than that of any one round of splices. */
  private reportsOwnProgress = false;

  constructor(
    private readonly base: Base,
    public version: Version,
    public tree: Tree,
    private readonly options: JobOptions,
  ) {}

  checkCancelled(): void {
    if (this.options.signal?.aborted) throw cancelled();
  }

  async reportProgress(fraction: number): Promise<void> {
    this.reportsOwnProgress = true;
    if (performance.now() < this.pauseAt) return;
    this.options.onProgress?.(fraction);
    await setImmediate();
    this.checkCancelled();
    this.pauseAt = performance.now() + PAUSE_MS;
  }

  async apply(requested: Splice[], followed: readonly Node[] = []): Promise<Node[]> {
    if (requested.length === 0) return [...followed];
    const before = this.tree;
    const editor = editorOf(before);
    checkSpliceCount(requested.length);
    const { splices, kept } = await this.splice(editor.prepare?.(before, requested) ?? requested);
    const { tree } = this;
    assertNoNewDamage(before, tree);
    editor.verify?.(before, tree, kept);

    if (followed.length === 0) return [];
    const ordered = splices.toSorted((a, b) => a.end - b.end);
    let growth = 0;
    const growths = [0, ...ordered.map((splice) => (growth += growthOf(splice)))];
    return followed.map((node) => {
      const start = before.start(node);
      const moved = growths[bisect(ordered.length, (index) => ordered[index].end <= start)];
      return node === 0 ? 0 : tree.nodeFrom(start + moved);
    });
  }

  async applyPlan(plan: Plan): Promise<void> {
    const before = this.tree;
    await this.executePlan(plan, (splices) => this.apply(splices));
    assertNoNewDamage(before, this.tree);
    if (plan.addedNodes !== undefined && this.tree.nodeCount !== before.nodeCount + plan.addedNodes)
      throw new Failure('This edit is not safe: the text around some of its changes would be read in another way.');
  }

  rewrite(plan: Plan): Promise<void> {
    return this.executePlan(plan, (splices) => this.splice(splices));
  }

  /** Applies a plan through a spool if it is large, and otherwise passes its splices to `inMemory`. */
  private async executePlan(plan: Plan, inMemory: (splices: Splice[]) => Promise<unknown>): Promise<void> {
    const { base, tree } = this;
    const extent = extentOf(plan);
    if (extent.count === 0) return;
    if (extent.isSpooled && convertsBack(base)) return this.spool(plan, extent);
    if (extent.count > MAX_SPLICES) throw cannotSpoolFailure(base);
    const [reader, splices] = [new SpliceReader(plan.descriptor, plan.late), [] as Splice[]];
    while (reader.next()) {
      const { start, end, bytes } = reader;
      splices.push({ start, end, parts: [tree.format.traits.isText ? bytes.toString() : Buffer.from(bytes)] });
    }
    await inMemory(splices);
  }

  private async spool(plan: Plan, extent: PlanExtent): Promise<void> {
    const { base, tree, encoding } = this;
    // Warns that the edit will have no backup, so that the caller may cancel. An edit emits no other item.
    if (extent.isVolatile) await (this.options as JobOptions<'volatile'>).onItems?.(['volatile']);
    this.checkCancelled();
    const escape = (bytes: Buffer): Buffer =>
      encoding.startsWith('utf') ? bytes : Buffer.from(escapeUnencodable(bytes.toString(), encoding));
    const spooled = await spoolPlan(tree.bytes.source, plan, extent, escape, (fraction) =>
      this.reportProgress(fraction / 2),
    );
    const old = this.version.pieces ?? singleRunTree(base.content.size);
    const builder = new PiecesBuilder();
    builder.addFrom(old, 0, extent.start);
    builder.add(base.added.adopt(spooled));
    const tail = { from: extent.end, to: builder.size, length: sizeOf(old) - extent.end };
    builder.addFrom(old, extent.end);
    const kept = [{ from: 0, to: 0, length: extent.start }, tail].filter(({ length }) => length > 0);
    await this.adopt(builder.build(), kept, (fraction) => this.options.onProgress?.((1 + fraction) / 2));
  }

  private get encoding(): string {
    return this.base.data.options.savedAs ?? this.base.data.encoding;
  }

  private async splice(prepared: Splice[]): Promise<{ splices: Splice[]; kept: KeptRange[] }> {
    const { base, encoding } = this;
    const escape = (part: SplicePart): SplicePart =>
      typeof part === 'string' ? escapeUnencodable(part, encoding) : part;
    const splices = encoding.startsWith('utf')
      ? prepared
      : prepared.map((splice) => ({ ...splice, parts: splice.parts.map(escape) }));
    const isNew = (part: SplicePart): boolean => typeof part === 'string' || part instanceof Uint8Array;
    checkAddedSize(
      splices.flatMap(({ parts }) => parts.filter(isNew)).reduce((total, part) => total + splicePartLength(part), 0),
    );

    const { pieces, kept } = applySplices(this.version.pieces ?? singleRunTree(base.content.size), splices, base.added);
    await this.adopt(pieces, kept, (fraction) => this.reportsOwnProgress || this.options.onProgress?.(fraction));
    return { splices, kept };
  }

  /** Makes `pieces` the transaction's version, and indexes what `kept` does not cover. */
  private async adopt(pieces: PieceTree, kept: KeptRange[], onProgress: (fraction: number) => void): Promise<void> {
    const { base, tree: before } = this;
    if (before.root === 0) base.keepRecords();
    const version = { pieces, index: new BlockIndex(), appendedBytes: this.version.appendedBytes };
    const tree = base.treeOf(version);
    await reindex(tree, before.index, kept, base.blockSize, () => {
      this.checkCancelled();
      onProgress(tree.index.end.offset / tree.bytes.size);
    });
    this.version = version;
    this.tree = tree;
  }
}

function assertNoNewDamage(before: Tree, after: Tree): void {
  if (after.index.errors <= before.index.errors) return;
  const known = new Set([...problemsWithin(before, 0, before.nodeCount, 'error')].map(({ message }) => message));
  const errors = [...problemsWithin(after, 0, after.nodeCount, 'error')];
  const { message } = errors.find((error) => !known.has(error.message)) ?? errors[0];
  throw new Failure(`This edit would damage the file: ${message}`);
}

/** Writes the characters that an encoding lacks as JSON escapes. Only JSON files have encodings other than UTF-8. */
function escapeUnencodable(text: string, encoding: string): string {
  const { decode, encode } = codePages();
  const escape = (character: string): string =>
    decode(encode(character, encoding), encoding) === character && character !== '\ufffd'
      ? character
      : character.split('').map(escapeUnit).join('');
  return text.replace(/[^\0-~]/gu, escape);
}
