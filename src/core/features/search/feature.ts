import { type Address, NO_NODE } from '../../tree/kind';
import type { WalkOrder } from '../../tree/walk';
import type { Call, Feature } from '../feature';
import { findAddresses, findMatches, findNodes, walkAddresses } from './jobs';
import { planReplacement } from './replace';
import type { BoundSearch, SearchRequest } from './request';

/**
 * The calls that run a search or a walk and stream the nodes to the caller. The find bar's search is started by
 * `view/search-run.ts` instead, with the job `findMatches`.
 */

/** Waits for the index and resolves `from`. An empty document has no matches, which is not an error. */
async function bindSearch(call: Call, request: SearchRequest, from: Address): Promise<BoundSearch> {
  await call.whenIndexed();
  return { request, from: call.tree.root === NO_NODE ? NO_NODE : call.require(from) };
}

export const searchFeature = {
  jobs: { findAddresses, findNodes, findMatches, walkAddresses, planReplacement },
  calls: {
    addresses: async (call, request: SearchRequest, from: Address) =>
      call.run(findAddresses, await bindSearch(call, request, from)),
    nodes: async (call, request: SearchRequest, from: Address) =>
      call.run(findNodes, await bindSearch(call, request, from)),

    async walk(call, from: Address, order: WalkOrder) {
      await call.whenIndexed();
      return call.run(walkAddresses, call.require(from), order);
    },
  },
} satisfies Feature;
