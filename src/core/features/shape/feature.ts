import { oneLine, shorten } from '../../basics/wording';
import { NO_NODE, type Node, type Target } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import type { Feature, JobContext } from '../feature';
import { shapeOfPart, shapeOfStart, ShapeSum } from './infer';
import { linesOf, type ShapeLine } from './lines';
import { toJsonSchema } from './schema';
import type { Shape } from './shape';
import { toTypeScript } from './typescript';

export interface ShapeReport {
  lines: ShapeLine[];
  /** For data only, once the whole has been read. */
  schema?: string;
  types?: string;
  /** It is of the start of the document, and more is to come. */
  isPartial?: boolean;
}

const FIRST_PICTURE_MS = 100;
const LATER_PICTURES_MS = 500;

function shapeParts({ tree, scan, emit }: JobContext<Shape>, top: Node): void {
  let start: Shape | undefined;
  scan(top, tree.after(top), (from, to) => {
    const known = from === top ? undefined : (start ??= shapeOfStart(tree, top)).skeleton;
    emit(shapeOfPart(tree, top, { from, to }, known));
  });
}

export const shapeFeature = {
  jobs: { shapeParts },
  calls: {
    /** While it works, it tells reports of what it has read so far. */
    async report(call, target: Target): Promise<ShapeReport> {
      let pictureAt = performance.now() + FIRST_PICTURE_MS;
      const sum = new ShapeSum();
      const labelOf = (node: Node): string => oneLine(shorten(displayPath(call.tree, node), 100));
      const early = call.tree.index.complete ? NO_NODE : call.find(target);
      if (early !== NO_NODE && !call.tree.isFinal(early)) {
        const start = new ShapeSum();
        start.add(shapeOfStart(call.tree, early));
        await call.tell({ lines: linesOf(start.shape, labelOf(early)), isPartial: true });
      }
      await call.whenIndexed();
      const top = call.require(target);
      const [label, { isData }] = [labelOf(top), call.tree.format.traits];
      const onParts = async (parts: Shape[]): Promise<void> => {
        for (const part of parts) sum.add(part);
        if (performance.now() < pictureAt) return;
        await call.tell({ lines: linesOf(sum.shape, label), isPartial: true });
        pictureAt = performance.now() + LATER_PICTURES_MS;
      };
      await call.gather(onParts, shapeParts, top);
      const { shape } = sum;
      const lines = linesOf(shape, label);
      return isData ? { lines, schema: toJsonSchema(shape), types: toTypeScript(shape) } : { lines };
    },
  },
} satisfies Feature;
