import { Failure } from '../../basics/failure';
import { plural, quoted } from '../../basics/wording';
import { isXmlName } from '../../basics/xml-names';
import { writeToString } from '../../bytes/output';
import { Kind, NO_NODE, type Node, type Target } from '../../tree/kind';
import type { Notation } from '../../tree/paths/notations';
import { pathOf } from '../../tree/paths/write';
import type { Call, Feature, JobContext } from '../feature';
import { parseQuery } from '../query/parse';
import type { NodeList } from '../result/node-list';
import { resultOfNodes, resultOfQuery, type Result } from '../result/result';
import { childContaining, eachIn } from '../result/each-row';
import { type Column, Columns } from '../table/columns';
import { tableOf } from '../table/feature';
import { surveyColumns } from '../table/survey-columns';
import { type CsvEvent, type CsvLayout, hasNamedRows } from './csv';
import { excelWarning } from './excel';
import { entriesOf, type ExportContent, writeExport } from './write-export';
import type { ExportForm } from './form';
import { writeIndentedText } from './indented-text';

/**
 * The calls and jobs of Export and of copying as text. They turn an `ExportScope` into nodes, find the columns for CSV,
 * run the job that writes (see `write-export.ts`), and collect its warnings.
 */

/**
 * What is to be exported. `result` is the tab's result or, if that is not narrowed, the matches of the tab's search.
 * `table` lists the ids of the table's columns.
 */
export type ExportScope =
  { root: Target } | { query: string } | { nodes: Target[] } | { result: true } | { table: string[] };

export interface ExportOutcome {
  /** Empty where a file was written. */
  text: string;
  warnings: string[];
  /** How many records were written. Absent for one subtree. */
  count?: number;
}

/** Copying more rows would exceed the limit for the clipboard anyway. */
const MAX_COPIED_ROWS = 2_000_000;

type CsvCounts = Record<CsvEvent | 'row', number>;

const noCounts = (): CsvCounts => ({ apostrophe: 0, row: 0, rounded: 0, number: 0, date: 0, long: 0 });

/** Job: writes the export, and emits the counts of each part. Without a file descriptor it returns the text. */
function exportNodes(
  context: JobContext<CsvCounts>,
  exported: ExportContent,
  form: ExportForm,
  descriptor?: number,
): ExportOutcome {
  let warnings: string[] = [];
  let counts: CsvCounts | undefined;
  context.atPartEnd(() => {
    if (counts) context.emit(counts);
    counts = undefined;
  });
  const count = (event: keyof CsvCounts): void => void (counts ??= noCounts())[event]++;
  const text = context.write(descriptor, (writeContext) => {
    warnings = writeExport({ ...writeContext, onEntry: () => count('row') }, exported, form, count);
  });
  return { text, warnings };
}

/** Job: the first `maxLines` nodes of the document as indented text. */
function writeListing({ tree }: JobContext, maxLines: number): string {
  return writeToString((output) =>
    writeIndentedText(tree, tree.root, output, Math.min(tree.nodeCount, tree.root + maxLines)),
  );
}

/** The first of the two passes of a CSV export: scans the records to find every column. */
async function withCsvLayout(
  call: Call,
  { root, result: given }: ExportContent,
  form: ExportForm,
): Promise<ExportContent> {
  const isArray = root !== undefined && call.tree.kind(root) === Kind.Array;
  const named = root !== undefined && (await call.run(hasNamedRows, root));
  const result = given ?? entriesOf(root as Node, named || isArray);
  const nesting = form.flatten ? 'open' : 'closed';
  const columns = new Columns(nesting);
  await call.gather(
    (found: Column[]) => found.forEach((column) => columns.add(column)),
    surveyColumns,
    result,
    nesting,
  );
  return { root, result, layout: { columns: columns.grouped, nesting, named } };
}

async function runExport(call: Call, wanted: ExportContent, form: ExportForm, file?: string): Promise<ExportOutcome> {
  const exported = form.format === 'csv' && !wanted.layout ? await withCsvLayout(call, wanted, form) : wanted;
  const total = noCounts();
  const onCounts = (parts: CsvCounts[]): void => {
    for (const part of parts) for (const event of Object.keys(part) as (keyof CsvCounts)[]) total[event] += part[event];
  };
  const outcome = await call.writeTo(file, (descriptor) =>
    call.gather(onCounts, exportNodes, exported, form, descriptor),
  );
  const { columns = [], named = false } = exported.layout ?? {};
  const altered =
    form.format === 'csv' && form.bom && excelWarning(total, total.row + 1, columns.length + Number(named));
  // Excel's warning comes first, since a notification shows only the first warning.
  if (altered) outcome.warnings.unshift(altered);
  if (total.apostrophe > 0)
    outcome.warnings.push(
      `${plural(total.apostrophe, 'cell')} got an apostrophe in front, since a spreadsheet would take the text for a formula.`,
    );
  return { ...outcome, count: exported.result || form.format === 'jsonl' ? total.row : undefined };
}

const layoutOf = (ids: string[]): CsvLayout => ({
  columns: ids.map((id) => JSON.parse(id) as Column),
  nesting: 'table',
});

/** Gives `use` the rows of the tab's table, in the table's sort order. */
async function withTableRows<Outcome>(call: Call, use: (rows: Result) => Promise<Outcome>): Promise<Outcome> {
  const table = tableOf(call);
  const { current: result, key } = call.tab.result;
  if (!table.current.order) return use(result);
  const rows = table.isUpToDate ? table.current : table.listAgain();
  const isTemporary = rows !== table.current;
  try {
    const { revision } = call;
    await rows.whenListed;
    if (call.revision !== revision || call.tab.result.key !== key || (!isTemporary && rows !== table.current))
      throw new Failure('The table has changed meanwhile. Try again.');
    return await (rows.list as NodeList).withSnapshot((nodes) => use({ type: 'listed', nodes }));
  } finally {
    if (isTemporary) rows.close();
  }
}

/** Exports the tab's table with the columns `ids`. */
function writeTable(call: Call, ids: string[], form: ExportForm, file?: string): Promise<ExportOutcome> {
  const { current } = call.tab.result;
  const layout = {
    ...layoutOf(ids),
    named: current.type === 'records' && call.tree.kind(current.parent) !== Kind.Array,
  };
  return withTableRows(call, (result) => runExport(call, { result, layout }, form, file));
}

/** Job: for each record of a file of lines that has a node of the result, emits the offset after the record's line feed. */
function emitRecordEnds(context: JobContext<number>, result: Result): void {
  const { tree } = context;
  let last = NO_NODE;
  eachIn(context, result, (node) => {
    const record = childContaining(tree, tree.root, node);
    if (record !== last && record !== NO_NODE) context.emit(tree.end(record) + 1);
    last = record;
  });
}

function rowsOrMatches({ tab: { result } }: Call): Result {
  return result.isNarrowed ? result.current : (result.matches ?? result.current);
}

/** Job: writes the path of each node, and emits 1 for each to count them. Without a descriptor it returns the text. */
function writePaths(context: JobContext<number>, result: Result, notation: Notation, descriptor?: number): string {
  return context.write(descriptor, (writeContext) =>
    eachIn(writeContext, result, (node) => {
      writeContext.output.text(`${pathOf(writeContext.tree, node, notation)}\n`);
      context.emit(1);
    }),
  );
}

function contentOf(call: Call, scope: Exclude<ExportScope, { table: string[] }>): ExportContent {
  if ('result' in scope) return { result: rowsOrMatches(call) };
  if ('root' in scope) return { root: call.require(scope.root) };
  if ('nodes' in scope) return { result: resultOfNodes(scope.nodes.map((target) => call.require(target))) };
  parseQuery(scope.query);
  return { result: resultOfQuery(scope.query) };
}

export const exportFeature = {
  jobs: { emitRecordEnds, exportNodes, hasNamedRows, writeListing, writePaths },
  webviewCalls: ['range'],
  calls: {
    /** Exports to a file or, without one, returns the text. */
    async write(call, scope: ExportScope, form: ExportForm, file?: string) {
      if (form.rootName !== undefined && !isXmlName(form.rootName))
        throw new Failure(`${quoted(form.rootName)} cannot be the name of an XML element.`);
      await call.whenIndexed();
      if ('table' in scope) return writeTable(call, scope.table, form, file);
      return runExport(call, contentOf(call, scope), form, file);
    },

    /** Exports the paths of the nodes in the scope `result`, one on each line. */
    async paths(call, notation: Notation, file?: string): Promise<ExportOutcome> {
      await call.whenIndexed();
      const result = rowsOrMatches(call);
      let count = 0;
      const onCounts = (counts: number[]): void => counts.forEach((each) => (count += each));
      const text = await call.writeTo(file, (descriptor) =>
        call.gather(onCounts, writePaths, result, notation, descriptor),
      );
      return { text, warnings: [], count };
    },

    /** Emits where each record in a scope ends, by which the reader of logs finds the entry's original lines. */
    async recordEnds(call, scope: ExportScope) {
      await call.whenIndexed();
      let last = -1;
      // Two threads may each have found a node in the same record.
      const onEnds = (ends: number[]): Promise<void> => call.emit(ends.filter((end) => last !== (last = end)));
      const emitEnds = (result: Result): Promise<void> => call.gather(onEnds, emitRecordEnds, result);
      if ('table' in scope) return withTableRows(call, emitEnds);
      const { root = NO_NODE, result } = contentOf(call, scope);
      return emitEnds(result ?? entriesOf(root, root === call.tree.root));
    },

    /** A range of the table's cells as tab-separated text, for the clipboard. */
    async range(call, first: number, count: number, ids: string[], withHeadings: boolean) {
      if (count > MAX_COPIED_ROWS) throw new Failure('Up to 2,000,000 rows can be copied. Export the table instead.');
      await call.whenIndexed();
      const exported = {
        result: resultOfNodes(tableOf(call).recordsInRange(first, count)),
        layout: { ...layoutOf(ids), isForClipboard: true, withoutHeadings: !withHeadings },
      };
      return (await runExport(call, exported, { format: 'csv' })).text;
    },

    /** The start of the document as indented text, which is shown for a format that has no text of its own. */
    async listing(call, maxLines: number) {
      await call.whenIndexed();
      call.require([]);
      return call.run(writeListing, maxLines);
    },
  },
} satisfies Feature;
