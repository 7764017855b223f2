import { cancelled, Failure, hasCode, packError } from '../../basics/failure';
import { Derivation, type DerivationFiles, type Produced } from '../../bytes/derivation';
import type { Tree } from '../../tree/format';
import { NO_NODE } from '../../tree/kind';
import { resolvePath } from '../../tree/paths/resolve';
import { pathOf } from '../../tree/paths/write';
import type { Call, Feature, Tab } from '../feature';
import { resultOf } from '../result/result';
import { completeProgram } from './assist/completion';
import { type FirstPage, FirstPageCollector } from './assist/first-page';
import { parseProgram } from './language/parser';
import { callsAny } from './language/syntax';
import { failureOf, type RunError } from './run/errors';
import { copyAsJson, emitOutputs, writeOutputsToFile } from './run/outputs';
import { type JqProgram, type JqRequest, optionsOf, type StoredProgram } from './run/request';
import { onlySelects } from './run/selection';
import type { TabProgram } from './run/tab-program';
import { planTransform } from './transform/plan-transform';
import { mergePlans } from './transform/transform-edit';

/**
 * The calls that run a jq program. `language` parses it, `compiler` turns it into closures over `values`, `stored` reads those from
 * the document, `run` feeds it records, and `transform` makes an edit of its outputs. `assist` helps with typing one.
 */

/** Stops the first page that each tab last asked for. */
const firstPageRuns = new WeakMap<Tab, AbortController>();

/** Waits for the index. For a format that is not data, `use` gets a request for its JSON export. */
async function withRequest<Outcome>(
  call: Call,
  request: JqRequest,
  use: (request: JqRequest) => Promise<Outcome>,
): Promise<Outcome> {
  parseProgram(request.program);
  await call.whenIndexed();
  const { tree } = call;
  if (tree.dialect.refusal) throw new Failure(tree.dialect.refusal.message);
  if (tree.format.traits.isData || tree.root === NO_NODE) return use(request);
  const copy = await Derivation.make(async ({ content }) => {
    await call.run(copyAsJson, content);
    return { areRecords: false, warnings: [] };
  });
  try {
    return await use({ ...request, rows: undefined, copy: copy.input.spool });
  } finally {
    copy.close();
  }
}

/** What a program does not see of a document, or sees only in part. */
function warningsOn({ dialect, index }: Tree): string[] {
  if (dialect.lines && index.asides + index.errors > 0)
    return [
      'The program sees only the JSON records of the file: no other text, and of a cut record only what is there.',
    ];
  return index.errors > 0 ? ['The file is damaged, so the program sees only what could be read.'] : [];
}

function throwErrors(errors: RunError[]): void {
  throw failureOf(errors[0]);
}

function produce(call: Call, wanted: JqRequest, descriptor: number, origins?: number): Promise<Produced> {
  return withRequest(call, wanted, async (request) => ({
    areRecords: await call.gather(throwErrors, writeOutputsToFile, request, descriptor, origins),
    warnings: warningsOn(call.tree),
  }));
}

async function firstPage(call: Call, wanted: TabProgram, signal: AbortSignal): Promise<FirstPage> {
  const collector = new FirstPageCollector();
  const enough = new AbortController();
  const warnings: string[] = [];
  let error: RunError | undefined;
  const onItems = (items: (Uint8Array | RunError)[]): void => {
    for (const item of items) {
      if (enough.signal.aborted) return;
      if (item instanceof Uint8Array) collector.add(item);
      else error = item;
      if (error || collector.isFull) enough.abort();
    }
  };
  try {
    if (wanted.input === 'each' && callsAny(parseProgram(wanted.program), ['inputs/0']))
      warnings.push('The first record is the program’s input, so inputs leaves it out. Choose “No input” to read all.');
    await withRequest(call, optionsOf(wanted), (request) => {
      const rows = wanted.input === 'document' || request.copy ? undefined : call.tab.result.withoutSearch;
      warnings.push(...warningsOn(call.tree));
      if (!rows && call.tab.result.storableConditions?.length !== 0)
        warnings.push('The program runs on the whole document, so the conditions do not apply.');
      return call.start({ signal: AbortSignal.any([signal, enough.signal]), onItems }, emitOutputs, {
        ...request,
        rows,
      });
    });
  } catch (thrown) {
    const { message, position } = packError(thrown);
    if (!hasCode(thrown, 'cancelled')) error = { message, position };
    else if (!enough.signal.aborted) throw cancelled();
  }
  return { ...collector.page, error, warnings };
}

export const jqFeature = {
  jobs: { copyAsJson, emitOutputs, writeOutputsToFile, planTransform, mergePlans },
  webviewCalls: ['firstPage', 'complete'],
  calls: {
    /** Emits the outputs as pieces of text for an `OutputSplitter`. */
    outputs(call, program: JqProgram) {
      const onItems = async (items: (Uint8Array | RunError)[]): Promise<void> => {
        for (const item of items) {
          if (!(item instanceof Uint8Array)) throw failureOf(item);
          await call.emit(item);
        }
      };
      return withRequest(call, program, (request) => call.gather(onItems, emitOutputs, request));
    },

    /** Writes the outputs to an open file, one on each line. */
    write: (call, program: JqProgram, descriptor: number) => produce(call, program, descriptor),

    /** The producer of a derived document. */
    async derive(call, stored: StoredProgram, { content, origins }: DerivationFiles): Promise<Produced> {
      const { records, conditions = [] } = stored;
      await call.whenIndexed();
      const { tree } = call;
      if (records === undefined || tree.root === NO_NODE) return produce(call, optionsOf(stored), content, origins);
      const { node, missing } = resolvePath(tree, records);
      if (missing !== undefined || !tree.isContainer(node))
        throw new Failure(`The source no longer has records at ${records}.`);
      const bound = conditions.map((each) => ('steps' in each ? each : { request: each.request, from: NO_NODE }));
      return produce(call, { ...optionsOf(stored), rows: resultOf(tree, node, bound) }, content, origins);
    },

    /** Adds the tab's records and conditions to a program, so that it can be run again without the tab. */
    async store(call, wanted: TabProgram): Promise<StoredProgram> {
      parseProgram(wanted.program);
      await call.whenIndexed();
      const { tree, tab } = call;
      if (wanted.input === 'document' || !tree.format.traits.isData)
        return { program: wanted.program, input: 'document' };
      const { container, storableConditions: conditions } = tab.result;
      const records = pathOf(tree, container, 'jsonpath');
      if (!conditions)
        throw new Failure(
          'A condition on a schema or on a selected node cannot go with the output. Export the result, and run the program on that.',
        );
      if (resolvePath(tree, records).node !== container)
        throw new Failure(`Several containers have the path ${records}. Rename one first.`);
      return { ...wanted, records, conditions };
    },

    /**
     * Stops the tab's earlier first page, and makes one for a program. Undefined if the program only selects, since the tab then
     * shows the records that it keeps.
     */
    async firstPage(call, wanted?: TabProgram): Promise<FirstPage | undefined> {
      const { tab } = call;
      const controller = new AbortController();
      firstPageRuns.get(tab)?.abort();
      firstPageRuns.set(tab, controller);
      if (!wanted || onlySelects(call.tree, wanted)) return undefined;
      return firstPage(call, wanted, AbortSignal.any([controller.signal, tab.closed]));
    },

    complete: ({ tree, tab }, { program, input }: TabProgram) =>
      completeProgram(tree, program, tab.result.container, input === 'document'),
  },
} satisfies Feature;
