import { Failure } from '../basics/failure';
import { checkAddedSize } from '../basics/limits';
import { escapeUnit } from '../basics/wording';
import { applySplices, growthOf, type Kept, lengthOf, type Part, type Splice, wholeOf } from '../bytes/pieces';
import { codePages } from '../bytes/text/encodings';
import { checkSpliceCount } from '../tree/edit/rules';
import { editorOf, type Transaction, type Tree } from '../tree/format';
import { BlockIndex } from '../tree/index/block-index';
import { reindex } from '../tree/index/reindex';
import type { Node } from '../tree/kind';
import { problemsWithin } from '../tree/problems';
import type { Base, Version } from './base';

/** Makes a version for each round of splices. The document sees none of them unless all succeed. */
export class VersionTransaction implements Transaction {
  constructor(
    private readonly base: Base,
    public version: Version,
    public tree: Tree,
  ) {}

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

    const growths = splices.map(growthOf);
    return followed.map((node) => {
      const start = before.start(node);
      const moved = splices.reduce((total, { end }, index) => (end <= start ? total + growths[index] : total), 0);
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
    await reindex(tree, before.index, kept, base.blockSize);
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
