import { Failure } from '../../basics/failure';
import { closeOrigin } from '../../bytes/origin';
import { Output, writeFully, writeToString } from '../../bytes/output';
import type { ReadOptions } from '../../bytes/read-options';
import { openInput, type DocumentInput } from '../../bytes/document-input';
import { Base } from '../../document/base';
import type { DocumentJobContext } from '../../document/jobs';
import { Loading } from '../../document/loading';
import { openContent } from '../../document/unpacked';
import { aloneIn, coarsePartSize, type Guard, scanOf, type WriteContext } from '../../features/scan';
import type { Tree } from '../../tree/format';
import { BlockIndex } from '../../tree/index/block-index';
import type { Problem } from '../../tree/kind';
import { blameIn, type JobOrder, type JobReply, OwnSignal, Signal } from './messages';
import type { PartScheduler } from './part-scheduler';

const BATCH_ITEMS = 2 ** 13;
const BATCH_MS = 30;
const MAX_UNRECEIVED = 8;

function withOther<Result>(
  subject: DocumentInput,
  options: ReadOptions,
  onRead: Base['onRead'],
  use: (tree: Tree, notices: readonly Problem[]) => Result,
): Result {
  const base = openContent(subject.name, openInput(subject, options.detachedBytes).origin, options);
  try {
    base.onRead = onRead;
    const loading = new Loading(base);
    while (loading.step());
    return use(loading.tree, loading.base.data.notices);
  } finally {
    closeOrigin(base.data.origin);
  }
}

function guardOf(own: Int32Array): Guard {
  const blamed = blameIn(own);
  return (work, blame = -1) => {
    blamed[0] = blame;
    own[OwnSignal.RegexTurns]++;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      const cure = 'A repeated group such as (.|\\n)* keeps a place for each turn, and a class such as [^]* does not.';
      throw new Failure(`The regular expression passed the limit of its memory on a long value. ${cure}`, 'bad-query');
    } finally {
      own[OwnSignal.RegexTurns]++;
    }
  };
}

/** Writes to a file from all threads, each part in its place. */
function writeShared(
  turns: PartScheduler,
  signals: Int32Array,
  descriptor: number,
  write: (to: Pick<WriteContext, 'output' | 'separate'>) => void,
): void {
  const spare: Buffer[] = [];
  const output = new Output((bytes) => {
    if (turns.isDue) return writeFully(descriptor, bytes);
    const reused = spare.pop();
    const copy =
      reused && reused.length >= bytes.length ? reused : Buffer.allocUnsafe(Math.max(bytes.length, output.capacity));
    const { length } = bytes;
    copy.set(bytes);
    turns.inOrder(() => {
      writeFully(descriptor, copy.subarray(0, length));
      spare.push(copy);
    }, copy.length);
  });
  let hasEntry = false;
  const endTurn = (): void => {
    output.flush();
    hasEntry = false;
  };
  turns.beforeTurnEnds.unshift(endTurn);
  write({
    output,
    separate(first, later) {
      if (hasEntry) return output.text(later);
      output.flush();
      hasEntry = true;
      turns.inOrder(() =>
        writeFully(descriptor, Buffer.from(Atomics.exchange(signals, Signal.HasEntry, 1) ? later : first)),
      );
    },
  });
  output.flush();
}

/** What a job works with in one of its threads. */
export function contextOf(
  order: JobOrder,
  turns: PartScheduler,
  reply: (message: JobReply) => void,
): DocumentJobContext<unknown> {
  const { snapshot, signals, own } = order;
  let pending: unknown[] = [];
  let sentAt = 0;
  const send = (): void => {
    const items = pending;
    if (items.length === 0) return;
    pending = [];
    sentAt = performance.now();
    const post = (): void => {
      const batch = Atomics.load(signals, Signal.Sent);
      turns.waitFor(Signal.Received, () => batch - Atomics.load(signals, Signal.Received) < MAX_UNRECEIVED);
      reply({ items, batch });
      Atomics.add(signals, Signal.Sent, 1);
    };
    turns.inOrder(post, items.length * 64);
  };
  turns.beforeTurnEnds.unshift(send);

  const base = new Base(snapshot.base);
  base.onRead = (fraction) => {
    turns.checkCancelled();
    turns.catchUp();
    signals[Signal.Progress] = fraction * 1e6;
    if (pending.length > 0 && performance.now() - sentAt > BATCH_MS) send();
  };
  const version = { pieces: snapshot.pieces, index: BlockIndex.of(snapshot.groups) };
  const tree = base.treeOf(version, 'streaming');
  const share = turns.share.bind(turns);
  const reach = { tree, guard: guardOf(own), scan: scanOf(tree, share, base.data.options.partSize) };
  return {
    ...reach,
    base,
    version,
    share,
    scanCoarsely: scanOf(tree, share, base.data.options.partSize ?? coarsePartSize(tree)),
    atPartEnd: (handOn) => turns.beforeTurnEnds.unshift(handOn),
    notices: base.data.notices,
    withOther: (subject, options, use) => withOther(subject, options, base.onRead, use),
    emit(...items) {
      if (pending.push(...items) >= BATCH_ITEMS) send();
    },
    write(descriptor, write) {
      if (descriptor === undefined) return writeToString((output) => write(aloneIn(tree, output, reach.guard)));
      writeShared(turns, signals, descriptor, (to) => write({ ...reach, ...to }));
      return '';
    },
  };
}
