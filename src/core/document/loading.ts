import { spoolOf } from '../bytes/origin';
import type { PieceTree } from '../bytes/piece-tree';
import { startsAsUtf8 } from '../bytes/sniff';
import { Utf8Detector } from '../bytes/text/utf8-detector';
import { SpoolCount, hasEnded, noticesIn, type Spool, type SpoolNotice, waitForLength } from '../bytes/unpacking/spool';
import type { Tree } from '../tree/format';
import { BlockIndex } from '../tree/index/block-index';
import { Indexer } from '../tree/index/indexer';
import type { IndexSegment } from '../tree/index/segment';
import type { Problem } from '../tree/kind';
import { Base, type Version } from './base';

const WAIT_MS = 5;
const SAMPLE_BYTES = 2 ** 16;

export function problemOfNotice(notice: SpoolNotice): Problem {
  return { ...notice, severity: 'error', offset: 0 };
}

/** One attempt to index the content, with one encoding and dialect. */
interface Pass {
  base: Base;
  version: Version;
  tree: Tree;
  indexer: Indexer;
  /** The node and error counts at the last check of whether the errors call for another dialect. */
  reviewed: { node: number; errors: number };
}

function startPass(base: Base, pieces: PieceTree | undefined): Pass {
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

/**
 * Builds the first index of a base, a short step at a time; `Model` calls `step`. It starts again if later bytes show
 * that the encoding or the dialect was wrong.
 */
export class Loading {
  private pass: Pass;
  private hasNotices = false;
  private detector: Utf8Detector | 'done' | undefined;

  constructor(base: Base, pieces?: PieceTree) {
    this.pass = startPass(base, pieces);
    if (base.data.certainty !== 'assumed') this.detector = 'done';
    else if (!startsAsUtf8(this.tree.bytes.slice(0, SAMPLE_BYTES), false)) this.detector = new Utf8Detector(base.file);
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
    const unpacked = spoolOf(base.data.origin)?.counts[SpoolCount.Progress] ?? 1;
    return (unpacked * (base.transcoded?.map.inFile.at(-1) ?? offset)) / Math.max(1, base.sizeSoFar);
  }

  /** Accepts a segment that the pool has indexed. False if it comes too late to be of use. */
  offer(segment: IndexSegment): boolean {
    const isAhead = segment.start >= this.version.index.end.offset;
    if (isAhead) this.pass.indexer.offer(segment);
    return isAhead;
  }

  /** Does a little more work. False once the index is complete and the encoding is settled. */
  step(): boolean {
    const spool = spoolOf(this.base.data.origin);
    const isUnpacking = spool && this.pollUnpacking(spool);
    return this.index() || isUnpacking === true;
  }

  /** False once unpacking has ended. Loading starts again if the content is not as long as it has stated. */
  private pollUnpacking(spool: Spool): boolean {
    if (this.version.index.complete) waitForLength(spool, spool.counts[SpoolCount.Written] + 1, WAIT_MS);
    if (!hasEnded(spool)) return true;
    const { counts } = spool;
    const { data } = this.base;
    if (!this.hasNotices) data.notices.push(...noticesIn(spool).map(problemOfNotice));
    this.hasNotices = true;
    const stated = counts[SpoolCount.Stated];
    counts[SpoolCount.Stated] = 0;
    if (stated > 0 && stated !== counts[SpoolCount.Written]) this.restartOn(new Base({ ...data }));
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
      // A reader may fail if the unpacked content is shorter than its stated size. Loading then starts again.
      if (!spool || !hasEnded(spool) || spool.counts[SpoolCount.Stated] === 0) throw error;
    }
    if (!this.detector && this.version.index.hasBadBytes) this.detector = new Utf8Detector(this.base.file);
    if (this.detector instanceof Utf8Detector) this.settleEncoding(this.detector.step());
    return !this.version.index.complete || this.detector instanceof Utf8Detector;
  }

  private reviewErrors(): void {
    const { tree, reviewed, base } = this.pass;
    const { errors, complete } = tree.index;
    if (errors === 0 || (errors === reviewed.errors && !complete)) return;
    const dialect = tree.format.reconsider?.(tree, complete ? 0 : reviewed.node);
    this.pass.reviewed = { node: tree.nodeCount, errors };
    if (dialect) this.restartOn(new Base({ ...base.data, dialect }));
  }

  private settleEncoding(verdict: ReturnType<Utf8Detector['step']>): void {
    if (verdict) this.detector = 'done';
    if (verdict !== 'code-page') return;
    const { name, origin, options, notices, packing } = this.base.data;
    const base = Base.open(name, origin, options, true);
    Object.assign(base.data, { notices, packing });
    this.restartOn(base);
  }

  private restartOn(base: Base): void {
    base.onRead = this.base.onRead;
    this.pass = startPass(base, this.version.pieces);
  }
}
