import type { FeatureCalls } from '../features/register';
import type { Queue } from '../basics/queue';
import type { DocumentClient } from './client';

/** Turns the batches that a job finds into the async iterables of the public API, such as `search` and `query`. */

/** Cancels the work behind an iterator that was garbage-collected before its end. */
const finalizer = new FinalizationRegistry((controller: AbortController) => controller.abort());

/** Yields the items of batches one by one. An async generator would cost several promises for each item. */
class ItemIterator<Packed, Item> implements AsyncIterableIterator<Item> {
  private items: Item[] = [];
  private nextIndex = 0;
  private isOver = false;
  private filling: Promise<void> | undefined;

  constructor(
    private readonly batches: AsyncGenerator<Packed[], void>,
    private readonly unpack: (batch: Packed[]) => Item[],
  ) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Item>> {
    if (this.nextIndex < this.items.length)
      return Promise.resolve({ done: false, value: this.items[this.nextIndex++] });
    if (this.isOver) return Promise.resolve({ done: true, value: undefined });
    this.filling ??= this.fill().finally(() => (this.filling = undefined));
    return this.filling.then(() => this.next());
  }

  async return(value?: unknown): Promise<IteratorResult<Item>> {
    this.items = [];
    await this.batches.return();
    return { done: true, value };
  }

  async throw(error: unknown): Promise<never> {
    await this.return();
    throw error;
  }

  private async fill(): Promise<void> {
    const batch = await this.batches.next();
    this.isOver = batch.done === true;
    this.items = batch.done ? [] : this.unpack(batch.value);
    this.nextIndex = 0;
  }
}

/** Iterates over what a feature's call finds. The work stops when the loop is left or the iterator is collected. */
export function iterateItems<Packed, Item>(
  client: DocumentClient,
  calls: Queue,
  start: (features: FeatureCalls) => Promise<void>,
  unpack: (batch: Packed[]) => Item[],
): AsyncIterable<Item> {
  const controller = new AbortController();
  async function* queuedBatches(): AsyncGenerator<Packed[], void> {
    const batches = client.stream<Packed>(start, controller.signal);
    try {
      // A search runs on the version that it started on, so later edits need to wait only for its start.
      const { first } = await calls.runShared(async () => {
        await client.read.whenIndexed();
        return { first: batches.next() };
      });
      for (let next = await first; !next.done; next = await batches.next()) yield next.value;
    } finally {
      await batches.return(undefined);
    }
  }
  const iterator = new ItemIterator(queuedBatches(), unpack);
  finalizer.register(iterator, controller);
  return iterator;
}
