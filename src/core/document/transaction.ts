import { setImmediate } from 'node:timers/promises';
import { bisect } from '../basics/bisect';
import { cancelled, Failure } from '../basics/failure';
import { checkAddedSize } from '../basics/limits';
import { escapeUnit } from '../basics/wording';
import { applySplices, growthOf, type Kept, lengthOf, type Part, type Splice } from '../bytes/pieces';
import { wholeOf } from '../bytes/runs';
import { codePages } from '../bytes/text/encodings';
import { checkSpliceCount } from '../tree/edit/rules';
import { editorOf, type Transaction, type Tree } from '../tree/format';
import { BlockIndex } from '../tree/index/block-index';
import { reindex } from '../tree/index/reindex';
import type { Node } from '../tree/kind';
import { problemsWithin } from '../tree/problems';
import type { Base, Version } from './base';
import type { JobOptions } from './jobs';

const PAUSE_MS = 20;

/** Makes a version for each round of splices. The document sees none of them unless all succeed. */
export class VersionTransaction implements Transaction {
  private pauseAt = performance.now() + PAUSE_MS;
  /** The edit knows better how far it is than any one of its rounds. */
  private toldProgress = false;

  constructor(
    private readonly base: Base,
    public version: Version,
    public tree: Tree,
    private readonly options: JobOptions,
  ) {}

  checkCancelled(): void {
    if (this.options.signal?.aborted) throw cancelled();
  }

  async goOn(fraction: number): Promise<void> {
    this.toldProgress = true;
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
    if (tree.index.errors > before.index.errors) {
      const known = new Set([...problemsWithin(before, 0, before.nodeCount, 'error')].map(({ message }) => message));
      const errors = [...problemsWithin(tree, 0, tree.nodeCount, 'error')];
      const { message } = errors.find((error) => !known.has(error.message)) ?? errors[0];
      throw new Failure(`This edit would damage the file: ${message}`);
    }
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

  async rewrite(splices: Splice[]): Promise<void> {
    if (splices.length > 0) await this.splice(splices);
  }

  private async splice(prepared: Splice[]): Promise<{ splices: Splice[]; kept: Kept[] }> {
    const { base, tree: before } = this;
    const encoding = base.data.options.savedAs ?? base.data.encoding;
    const splices = encoding.startsWith('utf') ? prepared : prepared.map((splice) => encodable(splice, encoding));
    if (before.root === 0) base.keepRecords();
    const isNew = (part: Part): boolean => typeof part === 'string' || part instanceof Uint8Array;
    checkAddedSize(
      splices.flatMap(({ parts }) => parts.filter(isNew)).reduce((total, part) => total + lengthOf(part), 0),
    );

    const { pieces, kept } = applySplices(this.version.pieces ?? wholeOf(base.content.size), splices, base.added);
    const version = { pieces, index: new BlockIndex(), appendedBytes: this.version.appendedBytes };
    const tree = base.treeOf(version);
    await reindex(tree, before.index, kept, base.blockSize, () => {
      this.checkCancelled();
      if (!this.toldProgress) this.options.onProgress?.(tree.index.end.offset / tree.bytes.size);
    });
    this.version = version;
    this.tree = tree;
    return { splices, kept };
  }
}

/** Only JSON has other encodings, and there a character that the encoding lacks can be an escape. */
function encodable(splice: Splice, encoding: string): Splice {
  const { decode, encode } = codePages();
  const spell = (character: string): string =>
    decode(encode(character, encoding), encoding) === character && character !== '\ufffd'
      ? character
      : character.split('').map(escapeUnit).join('');
  return {
    ...splice,
    parts: splice.parts.map((part) => (typeof part === 'string' ? part.replace(/[^\0-~]/gu, spell) : part)),
  };
}
