import { PiecesBuilder, runsOf, wholeOf } from '../bytes/pieces';
import type { Range } from '../bytes/source';
import type { Tree } from '../tree/format';
import { BlockIndex } from '../tree/index/block-index';
import { reindex } from '../tree/index/reindex';
import type { Base, Version } from './base';

/** How far back more text can change the guesses at damage. In a file of lines that never passes the last line. */
const GUESS_BYTES = 2 ** 17;

/**
 * What another program has appended to a base's file belongs to every version, so that no undo takes it away. Only the
 * current one gets it at once. This makes any version current with it, and returns its tree if that has changed.
 */
export async function catchUp(base: Base, version: Version): Promise<Tree | undefined> {
  const { appended } = base;
  const had = version.appendedBytes ?? 0;
  const total = appended.ends.at(-1) ?? 0;
  if (had === total) return undefined;
  const builder = new PiecesBuilder();
  for (const run of runsOf(version.pieces ?? wholeOf(base.content.size))) builder.add(run);
  const size = builder.size;
  for (const run of runsOf(appended, had)) builder.add(run);
  const grown = { pieces: builder.build(), index: new BlockIndex(), appendedBytes: total };
  const tree = base.treeOf(grown);
  const doubtful = version.index.errors > 0 && !tree.dialect.lines ? Math.min(size, GUESS_BYTES) : 0;
  await reindex(tree, version.index, [{ from: 0, to: 0, length: size - doubtful }], base.blockSize);
  Object.assign(version, grown);
  return tree;
}

export function noteAppended(base: Base, addresses: Range): void {
  const builder = new PiecesBuilder();
  for (const run of [...runsOf(base.appended), addresses]) builder.add(run);
  base.appended = builder.build();
}
