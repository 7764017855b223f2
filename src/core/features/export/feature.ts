import { Failure } from '../../basics/failure';
import { plural, quoted } from '../../basics/wording';
import { isXmlName } from '../../basics/xml-names';
import { writeToString } from '../../bytes/output';
import { Kind, type Node, type Target } from '../../tree/kind';
import type { Notation } from '../../tree/paths/notations';
import { pathOf } from '../../tree/paths/write';
import type { Call, Feature, JobContext } from '../feature';
import { parseQuery } from '../query/parse';
import type { NodeList } from '../result/node-list';
import { listed, matchesOf, type Result } from '../result/result';
import { eachIn } from '../result/rows';
import { type Column, Columns } from '../table/columns';
import { tableOf } from '../table/feature';
import { surveyColumns } from '../table/survey';
import { type CsvEvent, type CsvLayout, hasNamedRows } from './csv';
import { excelWarning } from './excel';
import { entriesOf, type Exported, writeExport } from './export';
import type { ExportForm } from './form';
import { writeIndentedText } from './indented-text';

/** What is to be exported. `result` is the tab's or, if its search narrows nothing, the matches. `table` names columns by their ids. */
export type ExportScope =
  { root: Target } | { query: string } | { nodes: Target[] } | { result: true } | { table: string[] };

export interface ExportOutcome {
  /** Empty where a file was written. */
  text: string;
  warnings: string[];
  /** How many records were written. Absent for one subtree. */
  count?: number;
}

/** A longer range would pass the limit for the clipboard anyway. */
const MOST_COPIED_ROWS = 2_000_000;

type CsvCounts = Record<CsvEvent | 'row', number>;

const noCounts = (): CsvCounts => ({ apostrophe: 0, row: 0, rounded: 0, number: 0, date: 0, long: 0 });

/** It emits the counts of each part. Without a descriptor it returns the text. */
function exportNodes(
  context: JobContext<CsvCounts>,
  exported: Exported,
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
  const text = context.write(descriptor, (writing) => {
    warnings = writeExport({ ...writing, onEntry: () => count('row') }, exported, form, count);
  });
  return { text, warnings };
}

function list({ tree }: JobContext, maxLines: number): string {
  return writeToString((output) =>
    writeIndentedText(tree, tree.root, output, Math.min(tree.nodeCount, tree.root + maxLines)),
  );
}

/** CSV takes two passes, of which this is the first: it learns every column. */
async function laidOut(call: Call, { root, result: given }: Exported, form: ExportForm): Promise<Exported> {
  const isArray = root !== undefined && call.tree.kind(root) === Kind.Array;
  const named = root !== undefined && (await call.run(hasNamedRows, root));
  const result = given ?? entriesOf(root as Node, named || isArray);
  const nesting = form.flatten ? 'open' : 'closed';
  const columns = new Columns(nesting);
  await call.gather((met: Column[]) => met.forEach((column) => columns.add(column)), surveyColumns, result, nesting);
  return { root, result, layout: { columns: columns.grouped, nesting, named } };
}

async function writeOut(call: Call, wanted: Exported, form: ExportForm, file?: string): Promise<ExportOutcome> {
  const exported = form.format === 'csv' && !wanted.layout ? await laidOut(call, wanted, form) : wanted;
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
  // It comes first, since a notification shows only the first warning.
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

async function writeTable(call: Call, ids: string[], form: ExportForm, file?: string): Promise<ExportOutcome> {
  const table = tableOf(call);
  const { current: result, key } = call.tab.result;
  const isNamed = result.type === 'records' && call.tree.kind(result.parent) !== Kind.Array;
  const write = (from: Result): Promise<ExportOutcome> =>
    writeOut(call, { result: from, layout: { ...layoutOf(ids), named: isNamed } }, form, file);
  if (!table.current.order) return write(result);
  const rows = table.isUpToDate ? table.current : table.listAfresh();
  const isOwn = rows !== table.current;
  try {
    const { revision } = call;
    await rows.listed;
    if (call.revision !== revision || call.tab.result.key !== key || (!isOwn && rows !== table.current))
      throw new Failure('The table has changed meanwhile. Try again.');
    return await (rows.list as NodeList).lend((nodes) => write({ type: 'listed', nodes }));
  } finally {
    if (isOwn) rows.close();
  }
}

function rowsOrMatches({ tab: { result } }: Call): Result {
  return result.isNarrowed ? result.current : (result.matches ?? result.current);
}

/** It emits how many each part has. Without a descriptor it returns the text. */
function writePaths(context: JobContext<number>, result: Result, notation: Notation, descriptor?: number): string {
  return context.write(descriptor, (writing) =>
    eachIn(writing, result, (node) => {
      writing.output.text(`${pathOf(writing.tree, node, notation)}\n`);
      context.emit(1);
    }),
  );
}

function exportedOf(call: Call, scope: Exclude<ExportScope, { table: string[] }>): Exported {
  if ('result' in scope) return { result: rowsOrMatches(call) };
  if ('root' in scope) return { root: call.require(scope.root) };
  if ('nodes' in scope) return { result: listed(scope.nodes.map((target) => call.require(target))) };
  parseQuery(scope.query);
  return { result: matchesOf(scope.query) };
}

export const exportFeature = {
  jobs: { exportNodes, hasNamedRows, list, writePaths },
  pageCalls: ['range'],
  calls: {
    /** Without a file it returns the text. */
    async write(call, scope: ExportScope, form: ExportForm, file?: string) {
      if (form.rootName !== undefined && !isXmlName(form.rootName))
        throw new Failure(`${quoted(form.rootName)} cannot be the name of an XML element.`);
      await call.whenIndexed();
      if ('table' in scope) return writeTable(call, scope.table, form, file);
      return writeOut(call, exportedOf(call, scope), form, file);
    },

    /** The paths of what the scope `result` has, one on each line. */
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

    /** Some cells of the table as text, with tabs between them. */
    async range(call, first: number, count: number, ids: string[], withHeadings: boolean) {
      if (count > MOST_COPIED_ROWS) throw new Failure('Up to 2,000,000 rows can be copied. Export the table instead.');
      await call.whenIndexed();
      const exported = {
        result: listed(tableOf(call).chosen(first, count)),
        layout: { ...layoutOf(ids), isRange: true, withoutHeadings: !withHeadings },
      };
      return (await writeOut(call, exported, { format: 'csv' })).text;
    },

    async listing(call, maxLines: number) {
      await call.whenIndexed();
      call.require([]);
      return call.run(list, maxLines);
    },
  },
} satisfies Feature;
