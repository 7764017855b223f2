import { closeOrigin } from '../bytes/origin';
import { compareTrees, type Comparison, patchBetween } from '../compare/report';
import { Base, type ReadOptions, type Version } from '../document/base';
import { Loading } from '../document/loading';
import { openSubject, type Subject } from '../document/subject';
import { type ExportForm, writeExport } from '../export/export';
import { writeIndentedText } from '../export/indented-text';
import { JsonWriter } from '../export/json';
import { type Output, writeToFile, writeToString } from '../export/output';
import { EDITORS } from '../formats';
import { MAX_KEPT_MATCHES } from '../limits';
import type { Notation } from '../paths/notations';
import { displayPath, pathOf } from '../paths/write';
import { planReplacement, type Replacement, type ReplacePlan } from '../search/replace';
import type { SearchRequest } from '../search/request';
import { type Guard, runSearch } from '../search/search';
import { inferShape } from '../shape/infer';
import { linesOf, type ShapeLine } from '../shape/lines';
import { toJsonSchema } from '../shape/schema';
import { toTypeScript } from '../shape/typescript';
import { writeStored } from '../storage/stored-bytes';
import { Columns } from '../table/columns';
import { sortRecords } from '../table/sort';
import { type Address, KIND_NAMES, type KindName, type Node } from '../tree/kind';
import { addressOf, children, labelOf, lineage } from '../tree/relatives';
import type { Tree } from '../tree/tree';
import { walk, type WalkOrder } from '../tree/walk';
import { Notice, packHit } from '../view/matches';
import { summaryOf } from '../view/preview';
import { oneLine, shorten } from '../wording';

/** What a job works with. Any read may throw because the job was cancelled, so no job checks for that itself. */
export interface JobContext<Item = never> {
  base: Base;
  version: Version;
  tree: Tree;
  guard: Guard;
  /** Sends an item on. It waits while the receiver is behind. */
  emit(item: Item): void;
  /** Makes reads of another document stop with this job. */
  onRead(fraction: number): void;
}

export interface Searching {
  request: SearchRequest;
  from: Node;
}

export interface FoundNode {
  address: Address;
  kind: KindName;
  label: string;
  summary: string;
  path: string;
}

export interface ShapeReport {
  lines: ShapeLine[];
  /** For JSON only. */
  schema?: string;
  types?: string;
}

function writeTo(descriptor: number | undefined, write: (output: Output) => void): string {
  return descriptor === undefined ? writeToString(write) : (writeToFile(descriptor, write), '');
}

/** All long work. Each runs to its end in a thread of its own, on one version of a document. */
export const JOBS = {
  findAddresses({ tree, guard, emit }: JobContext<Address>, { request, from }: Searching): void {
    runSearch(tree, request, from, guard, (node) => emit(addressOf(tree, node)));
  },

  walk({ tree, emit }: JobContext<Address>, from: Node, order: WalkOrder): void {
    for (const node of walk(tree, from, order)) emit(addressOf(tree, node));
  },

  findNodes({ tree, guard, emit }: JobContext<FoundNode>, { request, from }: Searching): void {
    runSearch(tree, request, from, guard, (node, _, valueHit) =>
      emit({
        address: addressOf(tree, node),
        kind: KIND_NAMES[tree.kind(node)],
        label: oneLine(shorten(labelOf(tree, node, 101), 100)),
        summary: summaryOf(tree, node, valueHit),
        path: oneLine(shorten(displayPath(tree, node), 300)),
      }),
    );
  },

  findMatches({ tree, guard, emit }: JobContext<number>, { request, from }: Searching, withAncestors: boolean): void {
    const entry = (...numbers: [number, number, number]): void => numbers.forEach(emit);
    let count = 0;
    let previous: Node[] = [];
    let uncounted = 0;
    runSearch(tree, request, from, guard, (node, keyHit, valueHit) => {
      if (++count > MAX_KEPT_MATCHES) {
        if (++uncounted < 1000) return;
        entry(Notice.Uncounted, uncounted, 0);
        uncounted = 0;
        return;
      }
      if (withAncestors) {
        const nodes = lineage(tree, node);
        nodes.forEach((step, depth) => step !== previous[depth] && entry(Notice.Ancestor, step, 0));
        previous = nodes;
      }
      entry(node, packHit(keyHit), packHit(valueHit));
    });
    if (uncounted > 0) entry(Notice.Uncounted, uncounted, 0);
  },

  /** Without a descriptor it returns the text. */
  writeMatches(
    { tree, guard }: JobContext,
    { request, from }: Searching,
    as: 'values' | Notation,
    descriptor?: number,
  ): string {
    return writeTo(descriptor, (output) => {
      if (as !== 'values')
        return runSearch(tree, request, from, guard, (node) => output.text(`${pathOf(tree, node, as)}\n`));
      const writer = new JsonWriter(output, 'pretty');
      writer.open('[');
      runSearch(tree, request, from, guard, (node) => writer.next().subtree(tree, node));
      writer.close(']');
      output.text('\n');
    });
  },

  planReplacement({ base, tree, guard }: JobContext, replacement: Replacement): ReplacePlan {
    return planReplacement(tree, EDITORS[base.data.dialect.format], replacement, guard);
  },

  export(
    { tree }: JobContext,
    root: Node,
    form: ExportForm,
    descriptor?: number,
  ): { text: string; warnings: string[] } {
    let warnings: string[] = [];
    const text = writeTo(descriptor, (output) => (warnings = writeExport(tree, root, form, output)));
    return { text, warnings };
  },

  listing({ tree }: JobContext, maxLines: number): string {
    return writeToString((output) =>
      writeIndentedText(tree, tree.root, output, Math.min(tree.nodeCount, tree.root + maxLines)),
    );
  },

  store({ base, version }: JobContext, descriptor: number): void {
    writeToFile(descriptor, (output) => writeStored(base, version, output));
  },

  shape({ tree }: JobContext, node: Node): ShapeReport {
    const shape = inferShape(tree, node);
    const lines = linesOf(shape, oneLine(shorten(displayPath(tree, node), 100)));
    return tree.reader.textual ? { lines, schema: toJsonSchema(shape), types: toTypeScript(shape) } : { lines };
  },

  columns({ tree }: JobContext, node: Node): string[] {
    return Columns.of(tree, children(tree, node)).headings;
  },

  sortRecords({ tree }: JobContext, node: Node, headings: string[], column: number, descending: boolean): Float64Array {
    return sortRecords(tree, node, headings, column, descending);
  },

  /** The other document is the earlier side. */
  compare(context: JobContext, other: Subject, options: ReadOptions): Comparison {
    return withOther(context, other, options, (earlier) => compareTrees(earlier, context.tree));
  },

  patchFrom(context: JobContext, other: Subject, options: ReadOptions): string {
    return withOther(context, other, options, (earlier) => patchBetween(earlier, context.tree));
  },
};

function withOther<Result>(
  { onRead }: JobContext,
  other: Subject,
  options: ReadOptions,
  use: (tree: Tree) => Result,
): Result {
  const { origin } = openSubject(other, options.detachedBytes);
  try {
    const base = Base.open(other.name, origin, options);
    base.onRead = onRead;
    const loading = new Loading(base);
    while (loading.step());
    return use(loading.tree);
  } finally {
    closeOrigin(origin);
  }
}

export type JobName = keyof typeof JOBS;
type Job<Name extends JobName> = (typeof JOBS)[Name];
export type JobArguments<Name extends JobName> = Parameters<Job<Name>> extends [unknown, ...infer Rest] ? Rest : never;
export type JobItem<Name extends JobName> = Parameters<Parameters<Job<Name>>[0]['emit']>[0];
export type JobResult<Name extends JobName> = ReturnType<Job<Name>>;
