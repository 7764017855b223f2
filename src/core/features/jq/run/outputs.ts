import { Output } from '../../../bytes/output';
import type { Tree } from '../../../tree/format';
import type { JobContext } from '../../feature';
import { scanInOneThread, type WriteContext } from '../../scan';
import { TreeSource } from '../stored/tree-source';
import { MAX_RAW_BYTES } from '../stored/windows';
import { writeValue } from '../stored/write-value';
import { JqArray, JqObject, type Value } from '../values/value';
import { END_MARK, ENTRY_MARK } from './output-text';
import { planRun, type RunPlan } from './plan';
import type { JqRequest, RunError } from './request';
import { Runner } from './runner';

/** The jobs that run a program for its outputs, and write each as a line of compact JSON. */

/** `copy` is the path of the JSON export of a document that is not data itself, such as NLF. The program then runs on that. */
export type OutputRequest = JqRequest & { copy?: string };

/** Outputs that come slowly are sent at least this often. */
const SEND_MS = 100;

function withTree<Outcome>(context: JobContext<never>, { copy }: OutputRequest, use: (tree: Tree) => Outcome): Outcome {
  return copy === undefined ? use(context.tree) : context.withOther({ name: copy }, {}, use);
}

/** Whether a run's outputs are records, however few. Otherwise one output is a document by itself. */
function givesRecords({ input, rows, isCollected }: RunPlan): boolean {
  return input.startsWith('each') && !isCollected && rows.type !== 'listed';
}

/**
 * `afterOutput` gets each output, or each entry of a collected array, with the offset of the record that it came from.
 * Returns whether the outputs are records.
 */
function writeOutputs(
  context: WriteContext,
  request: OutputRequest,
  onError: (error: RunError) => void,
  afterOutput: (value: Value, recordStart: number, source: TreeSource) => void,
): boolean {
  const { output, separate } = context;
  const source = new TreeSource(context.tree);
  const plan = planRun(source, request, ({ isInPlace }) => !isInPlace);
  const runner = new Runner(context, source, plan, request);
  const emit = (value: Value): void => {
    if (plan.isCollected) separate('[', ',');
    writeValue(output, value);
    if (!plan.isCollected) output.text('\n');
    afterOutput(value, runner.start, source);
  };
  runner.forEachInput((input) => runner.run(input, emit), onError, true);
  if (plan.isCollected) separate('[]\n', ']\n');
  return givesRecords(plan);
}

/** Job: emits the text of the outputs in pieces of UTF-8, which may end anywhere, and then an error if there is one. */
export function emitOutputs(context: JobContext<Uint8Array | RunError>, request: OutputRequest): void {
  let sentAt = 0;
  const send = (item: Uint8Array | RunError): void => {
    context.emit(item);
    context.flush();
    sentAt = performance.now();
  };
  const output = new Output((bytes) => send(Uint8Array.from(bytes)), MAX_RAW_BYTES);
  context.atPartEnd(() => output.flush());
  const separate = (first: string): void => output.text(first === '[' ? ENTRY_MARK : `${END_MARK}\n`);
  let count = 0;
  withTree(context, request, (tree) => {
    const scan = tree === context.tree ? context.scan : scanInOneThread;
    const onError = (error: RunError): void => {
      output.flush();
      send(error);
    };
    writeOutputs({ ...context, tree, scan, output, separate }, request, onError, () => {
      if ((count < 1024 || count % 256 === 0) && performance.now() - sentAt > SEND_MS) output.flush();
      count++;
    });
  });
  output.flush();
}

/**
 * Job: writes the outputs to a file, and emits the first error. With `originsDescriptor`, it writes there one double for each
 * record or entry of the output: the offset in the document that it comes from, or -1. Returns whether the outputs are records.
 */
export function writeOutputsToFile(
  context: JobContext<RunError>,
  request: OutputRequest,
  descriptor: number,
  originsDescriptor?: number,
): boolean {
  let areRecords = false;
  const write = (onOutput: Parameters<typeof writeOutputs>[3]): void =>
    void context.write(descriptor, (writing) =>
      withTree(context as JobContext<never>, request, (tree) => {
        const scan = tree === context.tree ? writing.scan : scanInOneThread;
        const onError = (error: RunError): void => {
          writing.output.flush();
          context.emit(error);
        };
        areRecords = writeOutputs({ ...writing, tree, scan }, request, onError, onOutput);
      }),
    );
  if (originsDescriptor === undefined || request.copy !== undefined) write(() => undefined);
  else
    context.write(originsDescriptor, ({ output }) => {
      const note = (offset: number): void =>
        void (output.length = (output.roomFor(8) as Buffer).writeDoubleLE(offset, output.length));
      write((value, recordStart, source) => {
        const originOf = (each: Value): number | undefined =>
          each instanceof JqObject || each instanceof JqArray ? source.rangeOf(each)?.start : undefined;
        note(originOf(value) ?? recordStart);
      });
    });
  return areRecords;
}
