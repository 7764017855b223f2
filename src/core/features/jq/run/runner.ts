import { Kind, type Node } from '../../../tree/kind';
import { lineAt } from '../../../tree/positions';
import { Verdict } from '../../../tree/record-batch';
import { ChildFilter, type OnBatch } from '../../query/child-filter';
import { eachIn } from '../../result/each-row';
import { isUnfiltered } from '../../result/result';
import { scanChildren, type ScanContext, scanInOneThread } from '../../scan';
import type { Runtime } from '../builtins/builtin';
import { HALT } from '../builtins/generators';
import { parseJson } from '../builtins/parse-json';
import { type Emit, NO_VARIABLES } from '../compiler/code';
import { compileProgram } from '../compiler/compile';
import { ChildCursor, type TreeSource } from '../stored/tree-source';
import { EntryList } from '../values/entry-list';
import { collect } from '../values/memory';
import { JqArray, type Value } from '../values/value';
import { leadingCondition } from './leading-condition';
import { programOf } from './pipeline';
import type { RunPlan } from './plan';
import { explainError, type RunError } from './errors';
import type { JqRequest } from './request';

/** Runs the program for one input, with a function that takes its outputs. */
export type RunOnInput = (input: Value, emit: Emit) => void;

/** Feeds a program its inputs as a `RunPlan` says, in one thread of a job. It keeps track of the record, for errors. */
export class Runner implements Runtime {
  /** Where the value of the last record that was read lies in the document. -1 before the first. */
  start = -1;
  end = -1;
  readonly run: RunOnInput;
  readonly guard: Runtime['guard'];
  /** Gives the next row, where one thread reads them all. */
  private pull: () => Value | undefined = () => undefined;

  constructor(
    private readonly context: ScanContext,
    private readonly source: TreeSource,
    private readonly plan: RunPlan,
    private readonly request: JqRequest,
  ) {
    this.guard = context.guard;
    const variables = Object.entries(request.variables ?? {}).map(([name, json]) => [name, parseJson(json)] as const);
    const { run } = compileProgram(programOf(plan.pipeline), new Map(variables), this);
    this.run = (input, emit) => void run(input, NO_VARIABLES, emit);
  }

  nextInput(): Value | undefined {
    return this.pull();
  }

  inputLine(): number {
    return this.start < 0 ? 0 : lineAt(this.source.tree, this.start) + 1;
  }

  /**
   * Calls `onInput` for each input that falls to this thread, and `onError` for the first error. The thread then passes over
   * its other parts. With `skipsDropped`, rows for which a leading `select` gives nothing may be left out.
   */
  forEachInput(onInput: (input: Value) => void, onError: (error: RunError) => void, skipsDropped: boolean): void {
    let hasEnded = false;
    const attempt = (work: () => void): void => {
      try {
        if (!hasEnded) work();
      } catch (error) {
        hasEnded = true;
        if (error !== HALT) onError(explainError(this.source.tree, error, this.start));
      }
    };
    if (this.plan.input !== 'each') return attempt(() => this.inOneThread(onInput));
    const { context, source, plan } = this;
    const { rows } = plan;
    const onRow = (node: Node): boolean => {
      if (!source.isTextLine(node)) attempt(() => onInput(this.valueOf(node)));
      return hasEnded;
    };
    if (!isUnfiltered(rows)) return eachIn(context, rows, onRow);
    const condition = skipsDropped ? leadingCondition(plan.pipeline.stages) : undefined;
    // The records that a batch leaves are read from their bytes, which saves decoding their blocks.
    const onBatch: OnBatch = (records, verdicts) => {
      const starts = source.usesRaw ? records.startsOf(verdicts) : undefined;
      if (!starts) return;
      verdicts.fill(Verdict.No);
      attempt(() => starts.forEach((start) => onInput(this.valueFrom(start))));
    };
    const filter = condition && new ChildFilter(source.tree, condition, () => true, Object.assign(onRow, { onBatch }));
    scanChildren(
      context,
      rows.parent,
      (first, end) => {
        if (filter) return hasEnded || filter.filterRange(rows.parent, first, end);
        attempt(() => {
          const next = this.cursorOver(rows.parent, first, end);
          for (let value; (value = next()) !== undefined;) onInput(value);
        });
      },
      rows.since,
    );
  }

  valueOf(node: Node): Value {
    const { tree } = this.source;
    this.start = tree.valueStart(node);
    this.end = tree.end(node);
    return this.source.valueOf(node);
  }

  /** The record of standard JSON that begins at an offset. */
  private valueFrom(start: number): Value {
    const { raw, tree } = this.source;
    const end = raw.endOfValueAt(start, tree.bytes.size);
    if (end === undefined) return this.valueOf(tree.nodeFrom(start));
    [this.start, this.end] = [start, end];
    return raw.valueAt(start, end);
  }

  private inOneThread(onInput: (input: Value) => void): void {
    const { input } = this.plan;
    const nextRow = (this.pull = this.rowReader());
    if (this.request.slurp) {
      this.pull = () => {
        this.pull = () => undefined;
        return this.slurp(nextRow);
      };
    }
    if (input === 'null') return onInput(null);
    for (let value; (value = this.pull()) !== undefined;) onInput(value);
  }

  private slurp(nextRow: () => Value | undefined): Value {
    const { source, plan } = this;
    if (isUnfiltered(plan.rows) && source.tree.kind(plan.rows.parent) === Kind.Array)
      return source.valueOf(plan.rows.parent);
    const all = new EntryList();
    for (let value; (value = nextRow()) !== undefined;) all.push(value);
    this.start = -1;
    return JqArray.lazy(all);
  }

  private rowReader(): () => Value | undefined {
    const { source, plan } = this;
    const { rows } = plan;
    if (isUnfiltered(rows)) return this.cursorOver(rows.parent, rows.parent + 1, source.tree.after(rows.parent));
    const nodes: Node[] = [];
    eachIn({ ...this.context, scan: scanInOneThread }, rows, (node) => source.isTextLine(node) || collect(nodes, node));
    let next = 0;
    return () => (next < nodes.length ? this.valueOf(nodes[next++]) : undefined);
  }

  private cursorOver(parent: Node, first: Node, end: Node): () => Value | undefined {
    const cursor = new ChildCursor(this.source, parent, first, end);
    return () => {
      const value = cursor.next();
      // After the last record, an error belongs to none.
      this.start = value === undefined ? -1 : cursor.start;
      this.end = cursor.end;
      return value;
    };
  }
}
