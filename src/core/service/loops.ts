import type { FeatureCalls } from '../features/register';
import type { Queue } from '../basics/queue';
import type { DocumentClient } from './client';

const dropped = new FinalizationRegistry((controller: AbortController) => controller.abort());

/** The items of batches, one by one. A generator would take several promises for each. */
class Loop<Packed, Item> implements AsyncIterableIterator<Item> {
  private items: Item[] = [];
  private taken = 0;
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
    if (this.taken < this.items.length) return Promise.resolve({ done: false, value: this.items[this.taken++] });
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
    this.taken = 0;
  }
}

/** What a call finds, for a script's loop. The work stops when the loop is left, or is collected as garbage. */
export function loopOver<Packed, Item>(
  client: DocumentClient,
  calls: Queue,
  start: (features: FeatureCalls) => Promise<void>,
  unpack: (batch: Packed[]) => Item[],
): AsyncIterable<Item> {
  const controller = new AbortController();
  async function* batchesInTurn(): AsyncGenerator<Packed[], void> {
    const batches = client.stream<Packed>(start, controller.signal);
    try {
      // A loop runs on the version that its search started on, so later changes wait only for that start.
      const { first } = await calls.runShared(async () => {
        await client.read.whenIndexed();
        return { first: batches.next() };
      });
      for (let next = await first; !next.done; next = await batches.next()) yield next.value;
    } finally {
      await batches.return(undefined);
    }
  }
  const loop = new Loop(batchesInTurn(), unpack);
  dropped.register(loop, controller);
  return loop;
}
