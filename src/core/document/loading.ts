import type { Pieces } from '../bytes/pieces';
import { BlockIndex } from '../index/block-index';
import { Indexer } from '../index/indexer';
import { isMostlyUtf8 } from '../text/encodings';
import type { Tree } from '../tree/tree';
import { Base, type Version } from './base';

const SAMPLE_BYTES = 2 ** 16;

/** The first pass over a base. It starts again in another encoding if text that began as UTF-8 proves not to be. */
export class Loading {
  version!: Version;
  tree!: Tree;
  private indexer!: Indexer;
  private isMostlyUtf8 = false;

  constructor(
    public base: Base,
    private readonly pieces?: Pieces,
  ) {
    this.start();
  }

  /** From 0 to 1. */
  get progress(): number {
    const { base, version } = this;
    const { offset } = version.index.end;
    if (version.index.complete) return 1;
    if (this.pieces) return offset / this.tree.bytes.size;
    return (base.transcoded?.map.inFile.at(-1) ?? offset) / base.file.size;
  }

  /** False once the index is complete. */
  step(): boolean {
    if (this.version.index.complete) return false;
    this.indexer.step();
    const { name, origin, options, certainty } = this.base.data;
    if (certainty === 'assumed' && this.disprovesUtf8()) {
      this.base = Object.assign(Base.open(name, origin, options, true), { onRead: this.base.onRead });
      this.start();
    }
    return !this.version.index.complete;
  }

  private disprovesUtf8(): boolean {
    const bad = this.indexer.table.problems.find(({ code }) => code === 'bad-utf8');
    if (!bad || this.isMostlyUtf8) return false;
    const around = (offset: number): Buffer =>
      this.tree.bytes.slice(Math.max(0, offset - SAMPLE_BYTES), offset + SAMPLE_BYTES);
    this.isMostlyUtf8 = isMostlyUtf8(Buffer.concat([around(0), around(bad.offset)]));
    return !this.isMostlyUtf8;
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
