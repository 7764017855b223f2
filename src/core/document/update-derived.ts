import { type AddressSplice, singleRunTree, sizeOf, spliceAddresses } from '../bytes/piece-tree';
import { BlockIndex } from '../tree/index/block-index';
import { reindex } from '../tree/index/reindex';
import { noteAppended } from './apply-appended';
import type { Model } from './model';

/**
 * Applies the changes of a producer that follows its sources. The new bytes are in the document's spool already. If they only
 * go to the end, node numbers keep their meaning and searches go on from there. `beforeSwitch` is awaited in the other case.
 */
export async function updateDerived(
  model: Model,
  splices: readonly AddressSplice[],
  beforeSwitch: () => Promise<unknown>,
): Promise<void> {
  const { base, version } = model;
  const before = version.pieces ?? singleRunTree(base.content.size);
  if (splices.every(({ start }) => start === sizeOf(before))) {
    for (const { addresses } of splices) addresses.forEach((range) => noteAppended(base, range));
    return model.applyAppended();
  }
  const { pieces, kept } = spliceAddresses(before, splices);
  const next = { pieces, index: new BlockIndex(), appendedBytes: version.appendedBytes };
  const tree = base.treeOf(next);
  await reindex(tree, version.index, kept, base.blockSize);
  await beforeSwitch();
  model.switchTo(next, tree);
}
