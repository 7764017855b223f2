import { runInSlices } from '../../basics/time-slices';
import type { KeptRange } from '../../bytes/splices';
import type { Tree } from '../format';
import { Field } from './block';
import type { BlockIndex } from './block-index';
import type { Cursor } from './cursor';
import { Indexer } from './indexer';

/**
 * Fills the empty index of an edited tree from the `old` index. Blocks that lie wholly in bytes which the edit kept are
 * reused, mostly a group at a time, and only the blocks around each change are scanned again.
 */
export async function reindex(
  tree: Tree,
  old: BlockIndex,
  kept: readonly KeptRange[],
  blockSize: number,
  onPause?: () => void,
): Promise<void> {
  const { index } = tree;
  const indexer = new Indexer(tree.reader, index, blockSize);
  const size = tree.bytes.size;

  // A block is reused only if this many bytes before it, and for an irregular block after it, were kept too.
  const { before = 0, after = 0 } = (old.irregular > 0 && tree.reader.context) || {};
  // A block's record also tells how deep the next node is, so that node's first byte must have been kept too.
  const survives = (span: Cursor, run: KeptRange): boolean =>
    span.endOffset + (span.get(Field.Irregular) > 0 ? after : 0) < run.from + run.length ||
    (run.from + run.length === old.end.offset && run.to + run.length === size);

  let runIndex = 0;
  const findReusable = (): { cursor: Cursor; run: KeptRange; offset: number } | undefined => {
    for (; runIndex < kept.length; runIndex++) {
      const run = kept[runIndex];
      const from = run.from + Math.max(run.from + run.to > 0 ? before : 0, index.end.offset - run.to);
      // Scanning a run that is shorter than a block costs less than looking for a reusable block in it.
      if (run.from + run.length - from < blockSize / 2) continue;
      const cursor = old.atOffset(from);
      if (!cursor.atEnd && (cursor.offset < from || cursor.node === 0)) cursor.next();
      if (!cursor.atEnd && survives(cursor, run)) return { cursor, run, offset: cursor.offset - run.from + run.to };
    }
    return undefined;
  };

  await runInSlices(() => {
    const next = findReusable();
    if (next?.offset !== index.end.offset || index.end.node === 0) {
      indexer.step(next?.offset);
      return !index.complete;
    }
    index.complete = !next.cursor.forward((span) => {
      if (!survives(span, next.run)) return false;
      if (span.wholeGroup) index.share(old.groups[span.group]);
      else index.append(span.block);
      return true;
    });
    return !index.complete;
  }, onPause);
}
