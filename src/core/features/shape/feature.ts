import { oneLine, shorten } from '../../basics/wording';
import type { Node, Target } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import type { Feature, JobContext } from '../feature';
import { inferShape } from './infer';
import { linesOf, type ShapeLine } from './lines';
import { toJsonSchema } from './schema';
import { toTypeScript } from './typescript';

export interface ShapeReport {
  lines: ShapeLine[];
  /** For data only. */
  schema?: string;
  types?: string;
}

function summarize({ tree }: JobContext, node: Node): ShapeReport {
  const shape = inferShape(tree, node);
  const lines = linesOf(shape, oneLine(shorten(displayPath(tree, node), 100)));
  return tree.format.traits.isData ? { lines, schema: toJsonSchema(shape), types: toTypeScript(shape) } : { lines };
}

export const shapeFeature = {
  jobs: { summarize },
  calls: {
    async report(call, target: Target) {
      await call.whenIndexed();
      return call.run(summarize, call.require(target));
    },
  },
} satisfies Feature;
