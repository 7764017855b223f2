import { Failure } from '../../../basics/failure';
import { LINE_FEED } from '../../../bytes/bytes';
import { isKeyed, Kind, type Node } from '../../../tree/kind';
import type { JobContext } from '../../feature';
import { addNode, type NodeSet } from '../../result/node-set';
import { isUnfiltered } from '../../result/result';
import { planRun, type RunPlan } from '../run/plan';
import type { RunError } from '../run/errors';
import type { JqRequest } from '../run/request';
import { Runner } from '../run/runner';
import { TreeSource } from '../stored/tree-source';
import { collect } from '../values/memory';
import { JqArray, type Value } from '../values/value';
import { isContainer } from './match-children';
import { checkFitsAfterPrefix, Rewriter } from './rewriter';
import { type ChangeSample, MAX_SAMPLES, samplesOf } from './samples';
import { SpliceWriter } from './splice-writer';

/** The job that works out a program as an edit: the splices that turn each input into its outputs. */

/** What one part of the document comes to. */
export interface TransformCounts {
  /** Inputs that are rewritten, outputs beyond the first of an input, and inputs without any output. */
  rewritten: number;
  added: number;
  removed: number;
  samples: ChangeSample[];
  /** Set where the program's one input is the whole document, or the list of all records. */
  isWhole?: 'document' | 'records';
}

export const noTransformCounts = (): TransformCounts => ({ rewritten: 0, added: 0, removed: 0, samples: [] });

/** The node whose content the outputs become, where a program runs once on all rows. */
function containerOf(source: TreeSource, { rows }: RunPlan): Node {
  if (rows.type === 'listed') return source.tree.root;
  if (isUnfiltered(rows) && source.tree.kind(rows.parent) === Kind.Array) return rows.parent;
  throw new Failure(
    'A program on all records at once can only replace a whole array of them. Remove the conditions first.',
  );
}

/**
 * Job: writes the splices to a file, and marks in `removed` the records that have no output. It emits the counts of each part,
 * and the first error.
 */
export function planTransform(
  context: JobContext<TransformCounts | RunError>,
  request: JqRequest,
  descriptor: number,
  removed: NodeSet,
): void {
  const { tree } = context;
  const source = new TreeSource(tree);
  source.tracksEntries = tree.index.irregular > 0;
  const isSlurpedFile = request.slurp && !request.rows;
  // The entries can be edited by themselves only if the array takes its own place. For a slurped file, that is `.[] | f`.
  const plan = planRun(
    source,
    request,
    ({ isCollected, isInPlace, path }) =>
      (isSlurpedFile ? !isCollected : isCollected) && (isInPlace || path.length === 0),
  );
  let counts = noTransformCounts();
  const flush = (): void => {
    if (counts.rewritten + counts.added + counts.removed > 0) context.emit(counts);
    counts = noTransformCounts();
  };
  context.atPartEnd(flush);
  context.write(descriptor, (writing) => {
    const runner = new Runner(writing, source, plan, request);
    const writer = new SpliceWriter(source.raw.windows, writing.output);
    const rewriter = new Rewriter(source, writer);
    let outputs: Value[] = [];
    const onOutput = (value: Value): void => collect(outputs, value);
    const sample = (input: Value): void => {
      if (counts.samples.length < MAX_SAMPLES) counts.samples.push(...samplesOf(source, input, runner.start, outputs));
    };
    const hasPrefixes = tree.dialect.lines && tree.index.irregular > 0;

    /** Puts the outputs in the place of a value. Several become siblings. */
    const replace = (input: Value, start: number, end: number): void => {
      const [before, old] = [writer.count, { start, end, value: input }];
      const layout = (): ReturnType<Rewriter['layoutAt']> => rewriter.layoutAt(old);
      if (isContainer(input)) rewriter.refuseIfDamaged(input);
      if (hasPrefixes && tree.level(tree.nodeFrom(start)) === 1 && tree.start(tree.nodeFrom(start)) < start)
        checkFitsAfterPrefix(outputs[0], input);
      writer.begin(start, end);
      rewriter.write(outputs[0], old, layout);
      writer.end();
      if (writer.count > before) counts.rewritten++;
      else if (outputs.length === 1) return;
      if (outputs.length > 1) {
        const record = tree.nodeFrom(start);
        const [separator, at] = [separatorAfter(source, record, rewriter.lineEnd), endOfRecordText(source, record)];
        writer.begin(at, at);
        for (const output of outputs.slice(1)) {
          writer.text(separator);
          rewriter.write(output, old, layout);
          writer.pause();
        }
        writer.end();
      }
      counts.added += outputs.length - 1;
      if (tree.nodeFrom(start) === tree.root) counts.isWhole = 'document';
      sample(input);
    };
    const onRow = (input: Value): void => {
      outputs = [];
      rewriter.forgetSpellings();
      runner.run(input, onOutput);
      if (outputs.length === 1 && outputs[0] === input) return;
      if (outputs.length > 0) return replace(input, runner.start, runner.end);
      const node = tree.nodeFrom(runner.start);
      if (node === tree.root) throw new Failure('The program has no output, and a document cannot be empty');
      addNode(removed, node);
      counts.removed++;
      sample(input);
    };
    let hasFailed = false;
    const onError = (error: RunError): void => {
      hasFailed = true;
      context.emit(error);
    };
    if (plan.input === 'each') return runner.forEachInput(onRow, onError, false);

    const container = containerOf(source, plan);
    runner.forEachInput((input) => runner.run(input, onOutput), onError, false);
    if (hasFailed) return;
    const whole = source.valueOf(container);
    const { start, end } = isContainer(whole)
      ? (source.rangeOf(whole) as { start: number; end: number })
      : tree.value(container);
    runner.start = start;
    // For chosen rows, the array of all is what the program was given, so one array back is their new list.
    const [only] = outputs;
    const list = request.rows && outputs.length === 1 && only instanceof JqArray ? only : JqArray.of(outputs);
    if (container === 0 || request.rows) {
      writer.begin(start, end);
      rewriter.writeAlong(list, whole as JqArray, () => rewriter.layoutAt({ start, end }));
      writer.end();
      if (writer.count === 0) return;
      counts.rewritten++;
      counts.isWhole = 'records';
      outputs = [list];
      sample(whole);
    } else if (outputs.length > 0) replace(whole, start, end);
    else throw new Failure('The program has no output, and a document cannot be empty.');
  });
  flush();
}

/** Where further records can follow one: after the comment or text that ends its line, if it is a top-level record. */
function endOfRecordText({ tree }: TreeSource, record: Node): number {
  const [{ bytes }, end, next] = [tree, tree.end(record), tree.after(record)];
  if (tree.level(record) > 1) return end;
  const lineFeed = bytes.find(LINE_FEED, end);
  const isFollowed = next < tree.nodeCount && tree.start(next) < lineFeed;
  if (isFollowed || /\/\*(?![^]*\*\/)/.test(bytes.text(end, lineFeed))) return end;
  return bytes.text(lineFeed - 1, lineFeed) === '\r' ? lineFeed - 1 : lineFeed;
}

/** What goes between a record and a further output of it. */
function separatorAfter({ tree }: TreeSource, record: Node, lineEnd: string): string {
  if (tree.level(record) === 1) return lineEnd;
  if (isKeyed(tree.kind(tree.parent(record))))
    throw new Failure('A member of an object can be replaced by only one output');
  const start = tree.start(record);
  return `,${/(?:\r?\n)?[ \t]*$/.exec(tree.bytes.text(Math.max(0, start - 1000), start))?.[0] ?? ''}`;
}
