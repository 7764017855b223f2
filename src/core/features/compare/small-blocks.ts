import { Bytes } from '../../bytes/bytes';
import { Tree } from '../../tree/format';
import { BlockIndex } from '../../tree/index/block-index';
import { Indexer } from '../../tree/index/indexer';
import type { Node } from '../../tree/kind';

/**
 * Builds a temporary index with small blocks. Compare uses it to read a large container out of order (`side.ts`), and
 * to list every error of a damaged file (`damage.ts`).
 */

const MIN_BLOCK_BYTES = 2 ** 9;
/** Keeps the new index under about 70 MB. A larger container gets larger blocks instead of more. */
const MAX_BLOCKS = 2 ** 19;

export function smallBlockSize(tree: Tree, container: Node): number {
  return Math.max(MIN_BLOCK_BYTES, Math.ceil((tree.end(container) - tree.start(container)) / MAX_BLOCKS));
}

/**
 * The same document with one container indexed again in small blocks, so that reading a node decodes little else. Nodes
 * keep their numbers. The index stops just after the container, so use the result only for nodes inside the container.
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
