import { Bytes } from '../../bytes/bytes';
import { Tree } from '../../tree/format';
import { BlockIndex } from '../../tree/index/block-index';
import { Indexer } from '../../tree/index/indexer';
import type { Node } from '../../tree/kind';

const SMALLEST_BLOCK_BYTES = 2 ** 9;
/** Keeps the new index under about 70 MB. A larger container gets larger blocks instead of more. */
const MOST_BLOCKS = 2 ** 19;

export function smallBlockSize(tree: Tree, container: Node): number {
  return Math.max(SMALLEST_BLOCK_BYTES, Math.ceil((tree.end(container) - tree.start(container)) / MOST_BLOCKS));
}

/**
 * The same document with one container indexed again in small blocks, so that reading a node decodes little else. Nodes
 * keep their numbers. The new index stops just after the container, so ask the result only about nodes inside that.
 */
export function withSmallBlocks(tree: Tree, container: Node, blockSize = smallBlockSize(tree, container)): Tree {
  const index = new BlockIndex();
  tree.index.atNode(0).forward((span) => {
    if (span.endNode > container) return false;
    if (span.wholeGroup) index.share(tree.index.groups[span.group]);
    else index.append(span.block);
    return true;
  });
  const end = tree.after(container);
  const indexer = new Indexer(tree.forAccess('streaming').reader, index, blockSize);
  while (!index.complete && index.end.node <= end) indexer.step();
  return new Tree(new Bytes(tree.bytes.source, blockSize), tree.format, tree.dialect, index, 'streaming');
}
