import { Failure } from '../../basics/failure';
import { plural, quoted } from '../../basics/wording';
import { isXmlName } from '../../basics/xml-names';
import { writeToString } from '../../bytes/output';
import { type Address, Kind, NO_NODE, type Node, type Target } from '../../tree/kind';
import type { Call, Feature, JobContext } from '../feature';
import { parseQuery } from '../query/parse';
import { type Result, resultIn } from '../result/result';
import { type Column, Columns } from '../table/columns';
import { tableOf } from '../table/feature';
import { surveyColumns } from '../table/survey';
import { type CsvEvent, type CsvLayout, hasNamedRows } from './csv';
import { excelWarning } from './excel';
import { entriesOf, type Exported, writeExport } from './export';
import type { ExportForm } from './form';
import { writeIndentedText } from './indented-text';

/** What is to be exported. `result` is what the tab's search leaves of some records or, if it narrows nothing, its matches.
 * `table` names columns by their ids. */
export type Scope =
  { root: Target } | { query: string } | { nodes: Target[] } | { result: Address } | { table: string[] };

export interface Outcome {
  /** Empty where a file was written. */
  text: string;
  warnings: string[];
}

/** A longer range would pass the limit for the clipboard anyway. */
const MOST_COPIED_ROWS = 2_000_000;

type CsvCounts = Record<CsvEvent, number>;

const noCounts = (): CsvCounts => ({ apostrophe: 0, row: 0, rounded: 0, number: 0, date: 0, long: 0 });

/** It emits the counts of each part. Without a descriptor it returns the text. */
function exportNodes(
  context: JobContext<CsvCounts>,
  exported: Exported,
  form: ExportForm,
  descriptor?: number,
): Outcome {
  let warnings: string[] = [];
  let counts: CsvCounts | undefined;
  context.atPartEnd(() => {
    if (counts) context.emit(counts);
    counts = undefined;
  });
  const text = context.write(descriptor, (writing) => {
    warnings = writeExport(writing, exported, form, (event) => (counts ??= noCounts())[event]++);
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

async function writeOut(call: Call, wanted: Exported, form: ExportForm, file?: string): Promise<Outcome> {
  const exported = form.format === 'csv' && !wanted.layout ? await laidOut(call, wanted, form) : wanted;
  const total = noCounts();
  const onCounts = (parts: CsvCounts[]): void => {
    for (const part of parts) for (const event of Object.keys(part) as CsvEvent[]) total[event] += part[event];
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
  return outcome;
}

const listed = (nodes: Node[]): Result => ({ type: 'listed', nodes: { spilled: 0, held: Float64Array.from(nodes) } });
const layoutOf = (ids: string[]): CsvLayout => ({
  columns: ids.map((id) => JSON.parse(id) as Column),
  nesting: 'table',
});

async function writeTable(call: Call, ids: string[], form: ExportForm, file?: string): Promise<Outcome> {
  const table = tableOf(call);
  const rows = table.current;
  await rows.listed;
  if (table.current !== rows) throw new Failure('The table has changed meanwhile. Try again.');
  const { result, order, list: nodes } = rows;
  const isNamed = result.type === 'records' && call.tree.kind(result.parent) !== Kind.Array;
  const write = (from: Result): Promise<Outcome> =>
    writeOut(call, { result: from, layout: { ...layoutOf(ids), named: isNamed } }, form, file);
  return (order || table.isHeld) && nodes
    ? nodes.lend((stored) => write({ type: 'listed', nodes: stored }))
    : write(result);
}

function exportedOf(call: Call, scope: Exclude<Scope, { table: string[] }>): Exported {
  if ('root' in scope) return { root: call.require(scope.root) };
  if ('nodes' in scope) return { result: listed(scope.nodes.map((target) => call.require(target))) };
  if ('result' in scope) {
    const { search, narrowing } = call.tab;
    if (!search) throw new Failure('There is no search. Start one with Find.');
    return {
      result: narrowing
        ? resultIn(call.tree, call.require(scope.result), narrowing)
        : { type: 'matches', searching: search },
    };
  }
  parseQuery(scope.query);
  return { result: { type: 'matches', searching: { request: { mode: 'query', text: scope.query }, from: NO_NODE } } };
}

export const exportFeature = {
  jobs: { exportNodes, hasNamedRows, list },
  pageCalls: ['range'],
  calls: {
    /** Without a file it returns the text. */
    async write(call, scope: Scope, form: ExportForm, file?: string) {
      if (form.rootName !== undefined && !isXmlName(form.rootName))
        throw new Failure(`${quoted(form.rootName)} cannot be the name of an XML element.`);
      await call.whenIndexed();
      return 'table' in scope
        ? writeTable(call, scope.table, form, file)
        : writeOut(call, exportedOf(call, scope), form, file);
    },

    /** Some cells of the table as text, with tabs between them. */
    async range(call, first: number, count: number, ids: string[], withHeadings: boolean) {
      if (count > MOST_COPIED_ROWS) throw new Failure('Up to 2,000,000 rows can be copied. Export the table instead.');
      await call.whenIndexed();
      const exported = {
        result: listed(tableOf(call).nodes(first, count)),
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
