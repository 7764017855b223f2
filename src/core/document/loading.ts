import type { Pieces } from '../bytes/pieces';
import { startsAsUtf8 } from '../bytes/sniff';
import { BlockIndex } from '../index/block-index';
import { Indexer } from '../index/indexer';
import { Utf8Census } from '../text/utf8-census';
import type { Tree } from '../tree/tree';
import { Base, type Version } from './base';

const SAMPLE_BYTES = 2 ** 16;

/** The first pass over a base. It starts again in another encoding if text that began as UTF-8 proves not to be. */
export class Loading {
  version!: Version;
  tree!: Tree;
  private indexer!: Indexer;
  private census: Utf8Census | 'done' | undefined;

  constructor(
    public base: Base,
    private readonly pieces?: Pieces,
  ) {
    this.start();
    if (base.data.certainty !== 'assumed') this.census = 'done';
    else if (!startsAsUtf8(this.tree.bytes.slice(0, SAMPLE_BYTES), false)) this.census = new Utf8Census(base.file);
  }

  /** From 0 to 1. */
  get progress(): number {
    const { base, version } = this;
    const { offset } = version.index.end;
    if (version.index.complete) return 1;
    if (this.pieces) return offset / this.tree.bytes.size;
    return (base.transcoded?.map.inFile.at(-1) ?? offset) / base.file.size;
  }

  /** False once the index is complete and the encoding is settled. */
  step(): boolean {
    if (!this.version.index.complete) this.indexer.step();
    if (!this.census && this.metBadBytes()) this.census = new Utf8Census(this.base.file);
    if (this.census instanceof Utf8Census) this.settleEncoding(this.census.step());
    return !this.version.index.complete || this.census instanceof Utf8Census;
  }

  /** A token reports only its first fault, which may hide the bad bytes in it. */
  private metBadBytes(): boolean {
    const { errors, problems, offset, endOffset } = this.indexer.table;
    if (errors === 0) return false;
    const sample = this.tree.bytes.slice(offset, Math.min(endOffset, offset + SAMPLE_BYTES));
    return problems.some(({ code }) => code === 'bad-utf8') || !startsAsUtf8(sample, false);
  }

  private settleEncoding(verdict: ReturnType<Utf8Census['step']>): void {
    if (verdict) this.census = 'done';
    if (verdict !== 'code-page') return;
    const { name, origin, options, aftermath } = this.base.data;
    const { onRead } = this.base;
    this.base = Base.open(name, origin, options, true);
    this.base.onRead = onRead;
    this.base.data.aftermath = aftermath;
    this.start();
  }

  private start(): void {
    this.version = { pieces: this.pieces, index: new BlockIndex() };
    this.tree = this.base.treeOf(this.version);
    this.indexer = new Indexer(
      this.tree.reader,
      this.version.index,
      this.base.blockSize,
      this.base.data.options.kernel,
    );
  }
}
