import { Failure, hasCode, packError } from '../../basics/failure';
import { REGEX_TIMEOUT_MS } from '../../basics/limits';
import { oneLine, shorten } from '../../basics/wording';
import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { member } from '../../tree/relatives';
import { Trail } from '../../tree/trail';
import type { Call, Feature, JobContext } from '../feature';
import { fileErrorsAmong } from './file-errors';
import { MissingSchemaError } from './registry';
import { loadSchema, type SchemaRequest } from './load';
import type { Violation } from './violation-builder';
import { MAX_PATTERNS } from './value-reader';
import { compileRules, type Schema } from './schema';
import { createViolationFinder } from './known-violations';

/**
 * The calls and jobs of JSON Schema validation: loading a schema, and checking a whole document for the API.
 * `view/validation.ts` runs the jobs `checkRanges` and `widenRanges` to keep a tab's violations up to date.
 */

/** Job: emits two items for each violation in the ranges, first the node and then the `Violation`. */
export function checkRanges(context: JobContext<Node | Violation>, schema: Schema, ranges: Range[]): void {
  const finder = createViolationFinder(context, schema);
  for (const { start, end } of ranges) context.scan(start, end, (from, to) => finder.check(from, to, context.emit));
}

/** Job: extends edited ranges to all that must be checked again. See `ViolationFinder.widen`. */
export function widenRanges(context: JobContext, schema: Schema, ranges: Range[]): Range[] {
  const finder = createViolationFinder(context, schema);
  return ranges.map((range) => finder.widen(range));
}

/** Job: emits each violation in the document, followed by its packed address. `unpackViolations` reads the items. */
function checkAll(context: JobContext<number | Violation>, schema: Schema): void {
  const { tree, scan, emit } = context;
  const [finder, trail] = [createViolationFinder(context, schema), new Trail(tree)];
  scan(tree.root, tree.nodeCount, (from, to) =>
    finder.check(from, to, (node, violation) => emit(violation, ...trail.packedAddress(node))),
  );
}

/**
 * If a validation job was stopped in a regular expression, returns a failure that names the pattern and the value. Any
 * other error is returned as it is.
 */
export function explainPatternTimeout(error: unknown, tree: Tree, schema: Schema): unknown {
  const { position } = packError(error);
  if (!hasCode(error, 'bad-query') || position === undefined) return error;
  const pattern = compileRules(schema).patterns[position % MAX_PATTERNS];
  const node = Math.floor(position / MAX_PATTERNS);
  const atPath = node < tree.nodeCount ? ` at ${oneLine(shorten(displayPath(tree, node), 200))}` : '';
  const stop = `The schema's ${pattern} was stopped after ${REGEX_TIMEOUT_MS / 1000} s${atPath}.`;
  return new Failure(`${stop} Nested repeats such as (a+)+ can take for ever.`);
}

async function load(call: Call, request: SchemaRequest): Promise<Schema | { missing: string }> {
  await call.whenIndexed();
  const { isData, title } = call.tree.format.traits;
  if (!isData) throw new Failure(`${title} cannot be validated with a JSON Schema.`);
  return call.run(loadSchema, request);
}

export const schemaFeature = {
  jobs: { loadSchema, checkRanges, widenRanges, checkAll },
  calls: {
    load,

    /** The `$schema` of the document, or of its first record. */
    async declared(call) {
      await call.whenIndexed();
      const { tree } = call;
      const found = tree.nodeCount > 1 && tree.kind(1) === Kind.Object ? member(tree, 1, '$schema') : NO_NODE;
      return found !== NO_NODE && tree.kind(found) === Kind.String ? tree.text(found, 10_000) : undefined;
    },

    /** Streams every violation to the caller, beginning with the problems of the schema and of the file as a whole. */
    async violations(call, request: SchemaRequest) {
      const schema = await load(call, request);
      if ('missing' in schema) throw new MissingSchemaError(schema.missing);
      const { tree } = call;
      const general = [
        ...schema.problems.map((message) => ({ keyword: 'schema', message })),
        ...fileErrorsAmong(call.problems(), tree).map((message) => ({ keyword: 'syntax', message })),
      ];
      for (const violation of general) await call.emit(violation);
      if (tree.root === NO_NODE) return;
      await call
        .run(checkAll, schema)
        .catch((error: unknown) => Promise.reject(explainPatternTimeout(error, tree, schema)));
    },
  },
} satisfies Feature;
