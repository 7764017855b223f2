import { Output } from '../../../bytes/output';
import type { Tree } from '../../../tree/format';
import { writeExport } from '../../export/write-export';
import type { JobContext } from '../../feature';
import { scanInOneThread, type WriteContext } from '../../scan';
import { TreeSource } from '../stored/tree-source';
import { MAX_RAW_BYTES } from '../stored/windows';
import { writeValue } from '../stored/write-value';
import { JqArray, JqObject, type Value } from '../values/value';
import type { RunError } from './errors';
import { END_MARK, ENTRY_MARK } from './output-text';
import { planRun, type RunPlan } from './plan';
import type { JqRequest } from './request';
import { Runner } from './runner';

/** The jobs that run a program for its outputs, and write each as a line of compact JSON. */

/** Outputs that come slowly are sent at least this often. */
const SEND_MS = 100;
/** The receiver's text of a piece of this size is still small enough for the cheap part of its heap. */
const PIECE_BYTES = 60_000;
/** The time is looked at after each of the first outputs, and then after every so many. */
const OUTPUTS_PER_CLOCK_READ = 256;

/** Job: writes the document as the JSON that an export gives. */
export function copyAsJson(context: JobContext, descriptor: number): void {
  const content = { root: context.tree.root };
  context.write(
    descriptor,
    (writing) => void writeExport(writing, content, { format: 'json', style: 'compact' }, () => undefined),
  );
}

/** Gives `use` the tree that the program runs on: the document's own, or that of its copy. */
function withTree(
  job: JobContext<never>,
  { copy }: JqRequest,
  use: (context: Pick<WriteContext, 'tree' | 'scan'>) => void,
): void {
  if (!copy) return use({ tree: job.tree, scan: job.scan });
  job.withOther({ name: 'copy.json', spool: copy }, {}, (tree: Tree) => use({ tree, scan: scanInOneThread }));
}

interface OutputListener {
  onError: (error: RunError) => void;
  /** Gets each output, or each entry of a collected array, with the offset of the record that it came from or -1. */
  afterOutput: (value: Value, recordStart: number) => void;
}

function writeOutputs(
  context: WriteContext,
  request: JqRequest,
  listenerFor: (plan: RunPlan, source: TreeSource) => OutputListener,
): void {
  const { output, separate } = context;
  const source = new TreeSource(context.tree);
  const plan = planRun(source, request, ({ isInPlace }) => !isInPlace);
  const { onError, afterOutput } = listenerFor(plan, source);
  const runner = new Runner(context, source, plan, request);
  const emit = (value: Value): void => {
    if (plan.isCollected) separate('[', ',');
    writeValue(output, value);
    if (!plan.isCollected) output.text('\n');
    afterOutput(value, runner.start);
  };
  runner.forEachInput((input) => runner.run(input, emit), onError, true);
  if (plan.isCollected) separate('[]\n', ']\n');
}

/** Job: emits the text of the outputs in pieces of UTF-8, which may end inside an output, and then an error if there is one. */
export function emitOutputs(context: JobContext<Uint8Array | RunError>, request: JqRequest): void {
  let [sentAt, count] = [0, 0];
  const send = (item: Uint8Array | RunError): void => {
    context.emit(item);
    context.flush();
    sentAt = performance.now();
  };
  const output = new Output((bytes) => send(new Uint8Array(bytes)), MAX_RAW_BYTES);
  context.atPartEnd(() => output.flush());
  const separate = (first: string): void => output.text(first === '[' ? ENTRY_MARK : `${END_MARK}\n`);
  const listener: OutputListener = {
    onError(error) {
      output.flush();
      send(error);
    },
    afterOutput() {
      if (output.length >= PIECE_BYTES) output.flush();
      const readsClock = count < OUTPUTS_PER_CLOCK_READ || count % OUTPUTS_PER_CLOCK_READ === 0;
      if (readsClock && performance.now() - sentAt > SEND_MS) output.flush();
      count++;
    },
  };
  withTree(context, request, (reading) =>
    writeOutputs({ ...context, ...reading, output, separate }, request, () => listener),
  );
  output.flush();
}

/** Notes where outputs come from, as `Derivation.origins` has it. */
class OriginWriter {
  /** A first output that is an array. If it stays the only one, each of its entries gets an origin. */
  private held: { array: JqArray; recordStart: number } | undefined;

  /** `mayBeSole` says that one output would be the whole document. */
  constructor(
    private readonly output: Output,
    private readonly source: TreeSource,
    private mayBeSole: boolean,
  ) {}

  add(value: Value, recordStart: number): void {
    if (this.held) this.write(this.held.array, this.held.recordStart);
    this.held = this.mayBeSole && value instanceof JqArray ? { array: value, recordStart } : undefined;
    this.mayBeSole = false;
    if (!this.held) this.write(value, recordStart);
  }

  finish(): void {
    this.held?.array.forEach((entry) => this.write(entry, -1));
  }

  private write(value: Value, recordStart: number): void {
    const { output, source } = this;
    const start = value instanceof JqObject || value instanceof JqArray ? source.rangeOf(value)?.start : undefined;
    output.length = (output.roomFor(8) as Buffer).writeDoubleLE(start ?? recordStart, output.length);
  }
}

/**
 * Job: writes the outputs to one file and, if wanted, their origins to another. It emits the first error. Returns whether the
 * outputs are records, however few. Otherwise one output is a document by itself.
 */
export function writeOutputsToFile(
  context: JobContext<RunError>,
  request: JqRequest,
  descriptor: number,
  originsDescriptor?: number,
): boolean {
  let areRecords = false;
  const write = (originsOutput?: Output): string =>
    context.write(descriptor, (writing) =>
      withTree(context as JobContext<never>, request, (reading) => {
        let origins: OriginWriter | undefined;
        let count = 0;
        writeOutputs({ ...writing, ...reading }, request, ({ input, rows, isCollected }, source) => {
          areRecords = input.startsWith('each') && !isCollected && rows.type !== 'listed';
          origins = originsOutput && new OriginWriter(originsOutput, source, !areRecords && !isCollected);
          return {
            onError: (error) => context.emit(error),
            afterOutput(value, start) {
              origins?.add(value, start);
              areRecords ||= ++count > 1 && !isCollected;
            },
          };
        });
        origins?.finish();
      }),
    );
  if (originsDescriptor === undefined || request.copy) write();
  else context.write(originsDescriptor, ({ output }) => write(output));
  return areRecords;
}
