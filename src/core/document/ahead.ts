import { spoolOf } from '../bytes/origin';
import { BlockIndex } from '../tree/index/block-index';
import type { IndexSegment } from '../tree/index/segment';
import type { DocumentJobContext, Jobs } from './jobs';
import type { Loading } from './loading';

/** While a document's thread indexes from the start of a file, the pool works from its end, until they meet. */

const STRETCH_BYTES = 2 ** 23;
/** With fewer, the index is complete before another thread has started. */
const LEAST_STRETCHES = 6;

export function indexFromEnd({ base, tree, share, emit }: DocumentJobContext<IndexSegment>, stretchSize: number): void {
  const count = Math.ceil(tree.bytes.size / stretchSize);
  share(count - 1, (part) => {
    const start = (count - 1 - part) * stretchSize;
    const stretch = tree.reader.indexAhead?.({ start, end: start + stretchSize }, base.blockSize);
    if (stretch) emit(stretch);
  });
}

/** Returns what ends the help. The document's own thread does without it if it fails. */
export function helpToIndex(loading: Loading, jobs: Jobs): () => Promise<void> {
  const { base, version, tree } = loading;
  const { origin, options, dialect } = base.data;
  const controller = new AbortController();
  const stretchSize = options.partSize ?? STRETCH_BYTES;
  let helping: Promise<void> | undefined;
  const isPlain = !spoolOf(origin) && !base.transcoded && !dialect.refusal && options.kernel !== false;
  if (
    isPlain &&
    tree.reader.indexAhead &&
    !version.index.complete &&
    tree.bytes.size >= LEAST_STRETCHES * stretchSize
  ) {
    const onItems = (stretches: IndexSegment[]): void => {
      if (loading.base !== base || !stretches.every((stretch) => loading.offer(stretch))) controller.abort();
    };
    const unindexed = { pieces: version.pieces, index: new BlockIndex() };
    helping = jobs
      .run(base, unindexed, indexFromEnd, [stretchSize], { signal: controller.signal, onItems, spareCores: 1 })
      .catch(() => undefined);
  }
  return async () => {
    controller.abort();
    await helping;
  };
}
