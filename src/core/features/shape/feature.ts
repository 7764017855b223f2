import { oneLine, shorten } from '../../basics/wording';
import { Kind, NO_NODE, type Node, type Target } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import type { Feature, JobContext } from '../feature';
import type { Result } from '../result/result';
import { eachIn } from '../result/rows';
import { shapeOfPart, shapeOfStart, ShapeSum } from './infer';
import { linesOf, type ShapeLine } from './lines';
import { toJsonSchema } from './schema';
import { Shape } from './shape';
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

/** The rows of a result are taken as the entries of one array. */
function shapeRows(context: JobContext<Shape>, result: Result): void {
  let entries: Shape | undefined;
  const handOn = (): void => {
    if (entries) context.emit(Object.assign(new Shape(), { entries }));
    entries = undefined;
  };
  context.atPartEnd(handOn);
  eachIn(context, result, (row) => {
    entries = shapeOfPart(context.tree, row, { from: row, to: context.tree.after(row) }, entries);
  });
  handOn();
}

export const shapeFeature = {
  jobs: { shapeParts, shapeRows },
  calls: {
    /** Of a subtree, or without one of the tab's result. While it works, it tells reports of what it has read so far. */
    async report(call, target?: Target): Promise<ShapeReport> {
      let pictureAt = performance.now() + FIRST_PICTURE_MS;
      const sum = new ShapeSum();
      const labelOf = (node: Node): string => oneLine(shorten(displayPath(call.tree, node), 100));
      const early = call.tree.index.complete || !target ? NO_NODE : call.find(target);
      if (early !== NO_NODE && !call.tree.isFinal(early)) {
        const start = new ShapeSum();
        start.add(shapeOfStart(call.tree, early));
        await call.tell({ lines: linesOf(start.shape, labelOf(early)), isPartial: true });
      }
      await call.whenIndexed();
      const top = target && call.require(target);
      const [label, { isData }] = [top === undefined ? 'The result' : labelOf(top), call.tree.format.traits];
      const onParts = async (parts: Shape[]): Promise<void> => {
        for (const part of parts) sum.add(part);
        if (performance.now() < pictureAt) return;
        await call.tell({ lines: linesOf(sum.shape, label), isPartial: true });
        pictureAt = performance.now() + LATER_PICTURES_MS;
      };
      if (top === undefined) await call.gather(onParts, shapeRows, call.tab.result.current);
      else await call.gather(onParts, shapeParts, top);
      const { shape } = sum;
      if (top === undefined) {
        shape.count = 1;
        shape.addKind(Kind.Array);
        shape.addLength(shape.entries?.count ?? 0);
      }
      const lines = linesOf(shape, label);
      return isData ? { lines, schema: toJsonSchema(shape), types: toTypeScript(shape) } : { lines };
    },
  },
} satisfies Feature;
