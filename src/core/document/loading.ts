import { spoolOf } from '../bytes/origin';
import type { Pieces } from '../bytes/runs';
import { startsAsUtf8 } from '../bytes/sniff';
import { Utf8Census } from '../bytes/text/utf8-census';
import { Count, damageOf, hasEnded, type Spool, waitFor } from '../bytes/unpacking/spool';
import type { Tree } from '../tree/format';
import { BlockIndex } from '../tree/index/block-index';
import { Indexer } from '../tree/index/indexer';
import type { IndexSegment } from '../tree/index/segment';
import { Base, type Version } from './base';

const WAIT_MS = 5;
const SAMPLE_BYTES = 2 ** 16;

interface Pass {
  base: Base;
  version: Version;
  tree: Tree;
  indexer: Indexer;
  /** How far the format has looked at the errors, to see whether they call for another reading. */
  reviewed: { node: number; errors: number };
}

function passOver(base: Base, pieces: Pieces | undefined): Pass {
  const version = { pieces, index: new BlockIndex() };
  const tree = base.treeOf(version);
  return {
    base,
    version,
    tree,
    reviewed: { node: 0, errors: 0 },
    indexer: new Indexer(tree.reader, version.index, base.blockSize, base.data.options.kernel),
  };
}

/** The first pass over a base. It starts again if later bytes show that the encoding or the reading was wrong. */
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
    const offset = this.pass.indexer.coveredBytes;
    if (version.index.complete) return 1;
    if (version.pieces) return offset / this.tree.bytes.size;
    const unpacked = spoolOf(base.data.origin)?.counts[Count.Progress] ?? 1;
    return (unpacked * (base.transcoded?.map.inFile.at(-1) ?? offset)) / Math.max(1, base.sizeSoFar);
  }

  /** Takes a stretch that was indexed ahead. False if it comes too late to be of use. */
  offer(stretch: IndexSegment): boolean {
    const isAhead = stretch.start >= this.version.index.end.offset;
    if (isAhead) this.pass.indexer.offer(stretch);
    return isAhead;
  }

  /** False once the index is complete and the encoding is settled. */
  step(): boolean {
    const spool = spoolOf(this.base.data.origin);
    const isUnpacking = spool && this.followUnpacking(spool);
    return this.index() || isUnpacking === true;
  }

  /** False once it has ended. Reading starts again if the content is not as long as it has stated. */
  private followUnpacking(spool: Spool): boolean {
    if (this.version.index.complete) waitFor(spool, spool.counts[Count.Written] + 1, WAIT_MS);
    if (!hasEnded(spool)) return true;
    const { counts } = spool;
    const { data } = this.base;
    const message = damageOf(spool);
    if (message && !data.notices.some(({ code }) => code === 'archive'))
      data.notices.push({ severity: 'error', code: 'archive', message, offset: 0 });
    const stated = counts[Count.Stated];
    counts[Count.Stated] = 0;
    if (stated > 0 && stated !== counts[Count.Written]) this.restartOn(new Base({ ...data }));
    return false;
  }

  private index(): boolean {
    const spool = spoolOf(this.base.data.origin);
    try {
      if (!this.version.index.complete) {
        this.pass.indexer.step();
        this.reviewErrors();
      }
    } catch (error) {
      // A reader may fail on finding less than was stated.
      if (!spool || !hasEnded(spool) || spool.counts[Count.Stated] === 0) throw error;
    }
    if (!this.census && this.version.index.hasBadBytes) this.census = new Utf8Census(this.base.file);
    if (this.census instanceof Utf8Census) this.settleEncoding(this.census.step());
    return !this.version.index.complete || this.census instanceof Utf8Census;
  }

  private reviewErrors(): void {
    const { tree, reviewed, base } = this.pass;
    const { errors, complete } = tree.index;
    if (errors === 0 || (errors === reviewed.errors && !complete)) return;
    const dialect = tree.format.reconsider?.(tree, complete ? 0 : reviewed.node);
    this.pass.reviewed = { node: tree.nodeCount, errors };
    if (dialect) this.restartOn(new Base({ ...base.data, dialect }));
  }

  private settleEncoding(verdict: ReturnType<Utf8Census['step']>): void {
    if (verdict) this.census = 'done';
    if (verdict !== 'code-page') return;
    const { name, origin, options, notices, packing } = this.base.data;
    const base = Base.open(name, origin, options, true);
    Object.assign(base.data, { notices, packing });
    this.restartOn(base);
  }

  private restartOn(base: Base): void {
    base.onRead = this.base.onRead;
    this.pass = passOver(base, this.version.pieces);
  }
}
