import type { FeatureCalls } from '../features/register';
import type { CallOrder } from './call-order';
import type { DocumentClient } from './client';

const dropped = new FinalizationRegistry((controller: AbortController) => controller.abort());

/** What a call finds, for a script's loop. The work stops when the loop is left, or is collected as garbage. */
export function loopOver<Packed, Item>(
  client: DocumentClient,
  calls: CallOrder,
  start: (features: FeatureCalls) => Promise<void>,
  unpack: (batch: Packed[]) => Item[],
): AsyncIterable<Item> {
  const controller = new AbortController();
  async function* items(): AsyncGenerator<Item> {
    const batches = client.stream<Packed>(start, controller.signal);
    try {
      // A loop runs on the version that its search started on, so later changes wait only for that start.
      const { first } = await calls.read(async () => {
        await client.read.whenIndexed();
        return { first: batches.next() };
      });
      for (let next = await first; !next.done; next = await batches.next())
        for (const item of unpack(next.value)) yield item;
    } finally {
      await batches.return(undefined);
    }
  }
  const loop = items();
  dropped.register(loop, controller);
  return loop;
}
