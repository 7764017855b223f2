import { spoolOf } from '../bytes/origin';
import { BlockIndex } from '../tree/index/block-index';
import type { IndexSegment } from '../tree/index/segment';
import type { DocumentJobContext, Jobs } from './jobs';
import type { Loading } from './loading';

/**
 * Speeds up the first indexing of a large file. While the document's thread indexes from the start, the pool indexes
 * segments from the end, until the two meet.
 */

const SEGMENT_BYTES = 2 ** 23;
/** With fewer segments, the index is complete before another thread has started. */
const MIN_SEGMENTS = 6;

/** The job: indexes each segment but the first, starting with the last, and emits the results. */
export function indexFromEnd({ base, tree, share, emit }: DocumentJobContext<IndexSegment>, segmentSize: number): void {
  const count = Math.ceil(tree.bytes.size / segmentSize);
  share(count - 1, (part) => {
    const start = (count - 1 - part) * segmentSize;
    const segment = tree.reader.indexAhead?.({ start, end: start + segmentSize }, base.blockSize);
    if (segment) emit(segment);
  });
}

/**
 * Starts the job if the file qualifies, and returns a function that stops it. If the job fails, the document's thread
 * indexes everything itself.
 */
export function startParallelIndexing(loading: Loading, jobs: Jobs): () => Promise<void> {
  const { base, version, tree } = loading;
  const { origin, options, dialect } = base.data;
  const controller = new AbortController();
  const segmentSize = options.partSize ?? SEGMENT_BYTES;
  let running: Promise<void> | undefined;
  const isPlain = !spoolOf(origin) && !base.transcoded && !dialect.refusal && options.kernel !== false;
  if (isPlain && tree.reader.indexAhead && !version.index.complete && tree.bytes.size >= MIN_SEGMENTS * segmentSize) {
    const onItems = (segments: IndexSegment[]): void => {
      if (loading.base !== base || !segments.every((segment) => loading.offer(segment))) controller.abort();
    };
    const unindexed = { pieces: version.pieces, index: new BlockIndex() };
    running = jobs
      .run(base, unindexed, indexFromEnd, [segmentSize], { signal: controller.signal, onItems, spareCores: 1 })
      .catch(() => undefined);
  }
  return async () => {
    controller.abort();
    await running;
  };
}
