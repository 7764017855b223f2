import type { Pieces } from '../bytes/pieces';
import { BlockIndex } from '../index/block-index';
import { Indexer } from '../index/indexer';
import type { Tree } from '../tree/tree';
import { Base, type Version } from './base';

/** The first pass over a base. It starts again in another encoding if text that began as UTF-8 proves not to be. */
export class Loading {
  version!: Version;
  tree!: Tree;
  private indexer!: Indexer;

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
    if (certainty === 'assumed' && this.indexer.table.problems.some(({ code }) => code === 'bad-utf8')) {
      this.base = Object.assign(Base.open(name, origin, options, true), { onRead: this.base.onRead });
      this.start();
    }
    return !this.version.index.complete;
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
