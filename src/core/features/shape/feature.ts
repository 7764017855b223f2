import { oneLine, shorten } from '../../basics/wording';
import { Kind, NO_NODE, type Node, type Target } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import type { Feature, JobContext } from '../feature';
import type { Result } from '../result/result';
import { eachIn } from '../result/each-row';
import { shapeOfPart, shapeOfSample, ShapeAccumulator } from './infer';
import { shapeLinesOf, type ShapeLine } from './lines';
import { toJsonSchema } from './json-schema';
import { Shape } from './shape';
import { toTypeScript } from './typescript';

/**
 * The call and jobs of Show Shape, which summarizes the structure of a subtree or of a tab's result. Jobs infer a
 * `Shape` for each part, and the call merges those into the lines of the report, a JSON Schema and TypeScript types.
 */

export interface ShapeReport {
  lines: ShapeLine[];
  /** The JSON Schema and the TypeScript types. Absent for NLF and in a partial report. */
  schema?: string;
  types?: string;
  /** The report covers only what has been read so far, and another will follow. */
  isPartial?: boolean;
}

/** The delay before the first partial report, and the interval between later ones. */
const FIRST_REPORT_DELAY_MS = 100;
const REPORT_INTERVAL_MS = 500;

/**
 * Job: emits the shape of each part of a subtree. Later parts begin with a sample's skeleton, so they agree on tags.
 */
function shapeParts({ tree, scan, emit }: JobContext<Shape>, top: Node): void {
  let sample: Shape | undefined;
  scan(top, tree.after(top), (from, to) => {
    const skeleton = from === top ? undefined : (sample ??= shapeOfSample(tree, top)).skeleton;
    emit(shapeOfPart(tree, top, { from, to }, skeleton));
  });
}

/** Job: emits the shape of each part of a result, whose rows are treated as the entries of one array. */
function shapeRows(context: JobContext<Shape>, result: Result): void {
  let entries: Shape | undefined;
  const flush = (): void => {
    if (entries) context.emit(Object.assign(new Shape(), { entries }));
    entries = undefined;
  };
  context.atPartEnd(flush);
  eachIn(context, result, (row) => {
    entries = shapeOfPart(context.tree, row, { from: row, to: context.tree.after(row) }, entries);
  });
  flush();
}

export const shapeFeature = {
  jobs: { shapeParts, shapeRows },
  calls: {
    /**
     * The shape of the subtree at `target` or, without one, of the tab's result. Sends partial reports while it works.
     */
    async report(call, target?: Target): Promise<ShapeReport> {
      let nextReportAt = performance.now() + FIRST_REPORT_DELAY_MS;
      const accumulator = new ShapeAccumulator();
      const labelOf = (node: Node): string => oneLine(shorten(displayPath(call.tree, node), 100));
      const early = call.tree.index.complete || !target ? NO_NODE : call.find(target);
      if (early !== NO_NODE && !call.tree.isFinal(early)) {
        const sample = new ShapeAccumulator();
        sample.add(shapeOfSample(call.tree, early));
        await call.emit({ lines: shapeLinesOf(sample.shape, labelOf(early)), isPartial: true });
      }
      await call.whenIndexed();
      const top = target && call.require(target);
      const [label, { isData }] = [top === undefined ? 'The result' : labelOf(top), call.tree.format.traits];
      const onParts = async (parts: Shape[]): Promise<void> => {
        for (const part of parts) accumulator.add(part);
        if (performance.now() < nextReportAt) return;
        await call.emit({ lines: shapeLinesOf(accumulator.shape, label), isPartial: true });
        nextReportAt = performance.now() + REPORT_INTERVAL_MS;
      };
      if (top === undefined) await call.gather(onParts, shapeRows, call.tab.result.current);
      else await call.gather(onParts, shapeParts, top);
      const { shape } = accumulator;
      if (top === undefined) {
        shape.count = 1;
        shape.addKind(Kind.Array);
        shape.addLength(shape.entries?.count ?? 0);
      }
      const lines = shapeLinesOf(shape, label);
      return isData ? { lines, schema: toJsonSchema(shape), types: toTypeScript(shape) } : { lines };
    },
  },
} satisfies Feature;
