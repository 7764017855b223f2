import { applySplices, type Kept, type Part, type Splice, wholeOf } from '../bytes/pieces';
import type { Base, Version } from '../document/base';
import { Failure } from '../failure';
import { BlockIndex } from '../index/block-index';
import { reindex } from '../index/reindex';
import { MAX_ADDED_BYTES } from '../limits';
import { codePages } from '../text/encodings';
import type { Node } from '../tree/kind';
import { problemsWithin } from '../tree/problems';
import type { Tree } from '../tree/tree';
import { escapeUnit, formatSize } from '../wording';
import { checkSpliceCount } from './editor';

export function lengthOf(part: Part): number {
  return typeof part === 'string'
    ? Buffer.byteLength(part)
    : part instanceof Uint8Array
      ? part.length
      : part.end - part.start;
}

/** How many bytes longer a splice makes the content. */
export function growthOf({ start, end, parts }: Splice): number {
  return parts.reduce((total: number, part) => total + lengthOf(part), start - end);
}

export function checkAddedSize(bytes: number): void {
  if (bytes <= MAX_ADDED_BYTES) return;
  throw new Failure(
    `This would add ${formatSize(bytes)}, and the limit for one edit is ${formatSize(MAX_ADDED_BYTES)}.`,
  );
}

/** What a format does about every round of splices, whichever edit made them. */
export interface SpliceCare {
  prepare?(tree: Tree, splices: Splice[]): Splice[];
  /** Throws if the bytes that were kept no longer read as they did. */
  verify?(before: Tree, after: Tree, kept: readonly Kept[]): void;
}

/** Rounds of splices that become one undo step. The document sees none of them unless all succeed. */
export class Transaction {
  constructor(
    private readonly base: Base,
    public version: Version,
    public tree: Tree,
    private readonly care: SpliceCare = {},
  ) {}

  /** Applies one round. Returns the new numbers of the `followed` nodes, whose first bytes no splice may replace. */
  async apply(requested: Splice[], followed: readonly Node[] = []): Promise<Node[]> {
    if (requested.length === 0) return [...followed];
    checkSpliceCount(requested.length);
    const { base, tree: before } = this;
    const prepared = this.care.prepare?.(before, requested) ?? requested;
    const encoding = base.data.options.savedAs ?? base.data.encoding;
    const splices = encoding.startsWith('utf') ? prepared : prepared.map((splice) => encodable(splice, encoding));
    if (before.root === 0) base.keepRecords();
    const isNew = (part: Part): boolean => typeof part === 'string' || part instanceof Uint8Array;
    checkAddedSize(
      splices.flatMap(({ parts }) => parts.filter(isNew)).reduce((total, part) => total + lengthOf(part), 0),
    );

    const { pieces, kept } = applySplices(this.version.pieces ?? wholeOf(base.content.size), splices, base.added);
    const version = { pieces, index: new BlockIndex() };
    const tree = base.treeOf(version);
    await reindex(tree, before.index, kept, base.blockSize);
    if (tree.index.errors > before.index.errors) {
      const known = new Set([...problemsWithin(before, 0, before.nodeCount, 'error')].map(({ message }) => message));
      const errors = [...problemsWithin(tree, 0, tree.nodeCount, 'error')];
      const { message } = errors.find((error) => !known.has(error.message)) ?? errors[0];
      throw new Failure(`This edit would damage the file: ${message}`);
    }
    this.care.verify?.(before, tree, kept);
    [this.version, this.tree] = [version, tree];

    const growths = splices.map(growthOf);
    return followed.map((node) => {
      const start = before.start(node);
      const moved = splices.reduce((total, { end }, index) => (end <= start ? total + growths[index] : total), 0);
      return node === 0 ? 0 : tree.nodeFrom(start + moved);
    });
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
