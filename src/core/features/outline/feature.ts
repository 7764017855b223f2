import { type Address, NO_NODE, type Target } from '../../tree/kind';
import type { TextPosition } from '../../tree/positions';
import { addressOf } from '../../tree/relatives';
import type { Feature } from '../feature';
import { nodeAtPosition, outlineOf, spansOf, symbolsOf } from './outline';

/**
 * The calls behind the outline and the language features: children, symbols, and the conversion between nodes and
 * positions in text.
 */

export const outlineFeature = {
  calls: {
    entries(call, parent: Address, from: number, count: number) {
      const node = call.find(parent);
      return node === NO_NODE ? [] : outlineOf(call.tree, node, from, count);
    },

    async symbols(call, limit: number) {
      await call.whenIndexed();
      return symbolsOf(call.tree, limit);
    },

    async addressAt(call, position: TextPosition) {
      await call.whenIndexed();
      const node = nodeAtPosition(call.tree, position);
      return node === NO_NODE ? undefined : addressOf(call.tree, node);
    },

    async spanOf(call, target: Target) {
      const node = await call.requireIndexed(target);
      return spansOf(call.tree, [node])[0];
    },
  },
} satisfies Feature;
