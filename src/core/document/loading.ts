import type { Pieces } from '../bytes/pieces';
import { startsAsUtf8 } from '../bytes/sniff';
import { Utf8Census } from '../bytes/text/utf8-census';
import type { Tree } from '../tree/format';
import { BlockIndex } from '../tree/index/block-index';
import { Indexer } from '../tree/index/indexer';
import { Base, type Version } from './base';

const SAMPLE_BYTES = 2 ** 16;

interface Pass {
  base: Base;
  version: Version;
  tree: Tree;
  indexer: Indexer;
}

function passOver(base: Base, pieces: Pieces | undefined): Pass {
  const version = { pieces, index: new BlockIndex() };
  const tree = base.treeOf(version);
  return {
    base,
    version,
    tree,
    indexer: new Indexer(tree.reader, version.index, base.blockSize, base.data.options.kernel),
  };
}

/** The first pass over a base. It starts again in another encoding if text that began as UTF-8 proves not to be. */
export class Loading {
  private pass: Pass;
  private census: Utf8Census | 'done' | undefined;

  constructor(base: Base, pieces?: Pieces) {
    this.pass = passOver(base, pieces);
    if (base.data.certainty !== 'assumed') this.census = 'done';
    else if (!startsAsUtf8(this.tree.bytes.slice(0, SAMPLE_BYTES), false)) this.census = new Utf8Census(base.file);
  }

  get base(): Base {
    return this.pass.base;
  }

  get version(): Version {
    return this.pass.version;
  }

  get tree(): Tree {
    return this.pass.tree;
  }

  /** From 0 to 1. */
  get progress(): number {
    const { base, version } = this;
    const { offset } = version.index.end;
    if (version.index.complete) return 1;
    if (version.pieces) return offset / this.tree.bytes.size;
    return (base.transcoded?.map.inFile.at(-1) ?? offset) / base.file.size;
  }

  /** False once the index is complete and the encoding is settled. */
  step(): boolean {
    if (!this.version.index.complete) this.pass.indexer.step();
    if (!this.census && this.metBadBytes()) this.census = new Utf8Census(this.base.file);
    if (this.census instanceof Utf8Census) this.settleEncoding(this.census.step());
    return !this.version.index.complete || this.census instanceof Utf8Census;
  }

  /** A token reports only its first fault, which may hide the bad bytes in it. */
  private metBadBytes(): boolean {
    const { errors, problems, offset, endOffset } = this.pass.indexer.table;
    if (errors === 0) return false;
    const sample = this.tree.bytes.slice(offset, Math.min(endOffset, offset + SAMPLE_BYTES));
    return problems.some(({ code }) => code === 'bad-utf8') || !startsAsUtf8(sample, false);
  }

  private settleEncoding(verdict: ReturnType<Utf8Census['step']>): void {
    if (verdict) this.census = 'done';
    if (verdict !== 'code-page') return;
    const { name, origin, options, aftermath } = this.base.data;
    const base = Base.open(name, origin, options, true);
    base.onRead = this.base.onRead;
    base.data.aftermath = aftermath;
    this.pass = passOver(base, this.version.pieces);
  }
}
