import { Failure, hasCode, packError } from '../../basics/failure';
import { REGEX_PATIENCE_MS } from '../../basics/limits';
import { oneLine, shorten } from '../../basics/wording';
import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { member } from '../../tree/relatives';
import { Trail } from '../../tree/trail';
import type { Call, Feature, JobContext } from '../feature';
import { fileErrorsAmong } from './file-errors';
import { Missing } from './library';
import { loadSchema, type SchemaRequest } from './load';
import type { Violation } from './naming';
import { MOST_PATTERNS } from './value-reader';
import { rulesOf, type Schema } from './schema';
import { checkerOf } from './violations';

/** It emits each node that has a violation, and then that. */
export function checkRanges(context: JobContext<Node | Violation>, schema: Schema, ranges: Range[]): void {
  const checker = checkerOf(context, schema);
  for (const { start, end } of ranges) context.scan(start, end, (from, to) => checker.check(from, to, context.emit));
}

export function widenRanges(context: JobContext, schema: Schema, ranges: Range[]): Range[] {
  const checker = checkerOf(context, schema);
  return ranges.map((range) => checker.widen(range));
}

/** It emits each violation, and then its packed address. */
function checkAll(context: JobContext<number | Violation>, schema: Schema): void {
  const { tree, scan, emit } = context;
  const [checker, trail] = [checkerOf(context, schema), new Trail(tree)];
  scan(tree.root, tree.nodeCount, (from, to) =>
    checker.check(from, to, (node, violation) => emit(violation, ...trail.packedAddress(node))),
  );
}

/** The failure of a job that checks, with the pattern and the value named if it was one that never ends. */
export function explained(error: unknown, tree: Tree, schema: Schema): unknown {
  const { position } = packError(error);
  if (!hasCode(error, 'bad-query') || position === undefined) return error;
  const pattern = rulesOf(schema).patterns[position % MOST_PATTERNS];
  const node = Math.floor(position / MOST_PATTERNS);
  const where = node < tree.nodeCount ? ` at ${oneLine(shorten(displayPath(tree, node), 200))}` : '';
  const stop = `The schema's ${pattern} was stopped after ${REGEX_PATIENCE_MS / 1000} s${where}.`;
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

    async violations(call, request: SchemaRequest) {
      const schema = await load(call, request);
      if ('missing' in schema) throw new Missing(schema.missing);
      const { tree } = call;
      const general = [
        ...schema.problems.map((message) => ({ keyword: 'schema', message })),
        ...fileErrorsAmong(call.problems(), tree).map((message) => ({ keyword: 'syntax', message })),
      ];
      for (const violation of general) await call.tell(violation);
      if (tree.root === NO_NODE) return;
      await call.run(checkAll, schema).catch((error: unknown) => Promise.reject(explained(error, tree, schema)));
    },
  },
} satisfies Feature;
