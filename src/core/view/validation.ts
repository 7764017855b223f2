import { hasCode } from '../basics/failure';
import { MAX_KEPT_MATCHES } from '../basics/limits';
import { messageOf, plural } from '../basics/wording';
import type { KeptRange } from '../bytes/splices';
import type { Range } from '../bytes/source';
import type { Model } from '../document/model';
import { checkRanges, explainPatternTimeout, widenRanges } from '../features/schema/feature';
import { fileErrorsAmong } from '../features/schema/file-errors';
import type { Violation } from '../features/schema/violation-builder';
import type { SchemaFit, Schema } from '../features/schema/schema';
import type { KnownViolations } from '../features/schema/known-violations';
import { NO_NODE, type Node } from '../tree/kind';
import { type Cause, CauseCounter } from './cause-counter';
import { type Mark, Marks } from './marks';

export interface ValidationStatus {
  name: string;
  state: 'running' | 'done' | 'failed';
  progress: number;
  error?: string;
  /** Set if the schema has changed and its new form cannot be used, and says why. */
  outdated?: string;
  total: number;
  /** How many of the `total` violations are marked in the tree. */
  kept: number;
  /** The most frequent causes. */
  causes: Cause[];
  fit: SchemaFit | undefined;
  /** Why the check is incomplete: errors of the file as a whole, then the schema's first few broken keywords. */
  gaps: string[];
  /** Notes on other parts of the schema that are not checked. */
  notes: string[];
  /** How many nodes have been checked in all, including rechecks, which shows what an edit has cost. */
  checked: number;
}

/**
 * Up to this many changed nodes are rechecked in one go, before any of their violations is shown. With more, everything
 * from the first change onwards is checked as in the first pass.
 */
const MAX_RECHECKED_NODES = 2 ** 20;
/** Listing more of the schema's problems would push the causes out of the panel. */
const LISTED_PROBLEMS = 5;

/** Sorts ranges, merges the ones that overlap or touch, and drops empty ones. */
function mergeRanges(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else if (start < end) result.push({ start, end });
  }
  return result;
}

/** The complement of sorted ranges: the ranges of nodes from 0 to Infinity that they do not cover. */
function gapsIn(ranges: readonly Range[]): Range[] {
  const starts = [0, ...ranges.map(({ end }) => end)];
  return starts
    .map((start, index) => ({ start, end: ranges[index]?.start ?? Infinity }))
    .filter((gap) => gap.start < gap.end);
}

const inPlace = ({ start, end }: Range): KeptRange => ({ from: start, to: start, length: end - start });

/**
 * Keeps a document validated against a schema, by running jobs and collecting their violations as marks. After an edit
 * or an append, it checks only the nodes that the change has touched.
 */
export class Validation {
  marks = new Marks<Mark & Violation>();
  private readonly causes = new CauseCounter();
  /** The nodes that are still to be checked. The last range has no end. */
  private unchecked: Range[] = [{ start: 0, end: Infinity }];
  /** From this node on, violations are counted and not kept. */
  private keptUpTo: Node = Infinity;
  private controller: AbortController | undefined;
  private state: ValidationStatus['state'] = 'running';
  private progress = 0;
  private checked = 0;
  private error: string | undefined;
  private outdated: string | undefined;
  private fileErrors: string[] = [];

  constructor(
    private readonly model: Model,
    private readonly schema: Schema,
    private readonly name: string,
    private readonly onChange: () => void,
  ) {
    this.resume();
  }

  get status(): ValidationStatus {
    const { name, state, progress, error, outdated, checked } = this;
    const { roots, problems, notes } = this.schema;
    const gaps = [...this.fileErrors, ...problems.slice(0, LISTED_PROBLEMS)];
    if (problems.length > LISTED_PROBLEMS)
      gaps.push(`The schema has ${plural(problems.length - LISTED_PROBLEMS, 'more broken keyword')}.`);
    const { total, mostFrequent: causes } = this.causes;
    return {
      name,
      state,
      progress,
      error,
      outdated,
      total,
      kept: this.marks.all.length,
      causes,
      fit: roots.find(({ fit }) => fit)?.fit,
      gaps,
      notes,
      checked,
    };
  }

  /** A snapshot for a job that searches the violations: all of them, or the ones with one cause. */
  known(cause: string | undefined): KnownViolations {
    const { nodes, numbers } = this.marks;
    const unchecked = mergeRanges([...this.unchecked, { start: this.keptUpTo, end: Infinity }]);
    return {
      schema: this.schema,
      nodes,
      causeNumbers: numbers,
      wantedCauseNumber: this.causes.numberOf(cause),
      uncheckedRanges: unchecked,
    };
  }

  markOutdated(reason: string): void {
    this.outdated = reason;
    this.onChange();
  }

  stop(): void {
    this.controller?.abort();
    this.controller = undefined;
  }

  /** After an edit, keeps the marks of the `untouched` nodes and checks all other nodes again. */
  recheckExcept(untouched: readonly KeptRange[]): void {
    this.stop();
    const settled = gapsIn(mergeRanges([...this.unchecked, { start: this.keptUpTo, end: Infinity }]));
    const runs = untouched.flatMap(({ from, to, length }) =>
      settled.flatMap(({ start, end }) => {
        const [first, last] = [Math.max(from, start), Math.min(from + length, end)];
        return first < last ? [{ from: first, to: to + first - from, length: last - first }] : [];
      }),
    );
    this.unchecked = gapsIn(runs.map(({ to, length }) => ({ start: to, end: to + length })));
    this.rebuild((marks) => runs.forEach((run) => marks.addFrom(this.marks, run)));
    this.resume();
  }

  didAppend(firstChanged: Node, earlierCount: number): void {
    if (firstChanged < earlierCount)
      this.recheckExcept(firstChanged > 1 ? [{ from: 0, to: 0, length: firstChanged }] : []);
    else if (!this.controller && this.state === 'done') this.resume(true);
  }

  private rebuild(fill: (marks: Marks<Mark & Violation>) => void): void {
    const marks = new Marks<Mark & Violation>();
    fill(marks);
    this.marks = marks;
    this.keptUpTo = Infinity;
    this.causes.recount(marks.numbers);
  }

  /** Starts checking the unchecked ranges. `isQuiet` hides the running state, which would flicker as a log grows. */
  private resume(isQuiet = false): void {
    const { model, schema } = this;
    const { signal } = (this.controller = new AbortController());
    if (!isQuiet) this.state = 'running';
    this.progress = 0;
    this.error = undefined;
    const work = async (): Promise<void> => {
      await model.whenIndexed();
      signal.throwIfAborted();
      if (!isQuiet) this.fileErrors = fileErrorsAmong(model.problems(), model.tree);
      if (this.unchecked.length > 1 && model.tree.root !== NO_NODE) await this.checkChanged(signal);
      while (model.tree.root !== NO_NODE && this.unchecked[0].start < model.tree.nodeCount)
        await this.checkRest(signal);
      this.state = 'done';
    };
    const fail = (error: unknown): void => {
      // Other content is being loaded, which restarts the validation.
      if (signal.aborted || hasCode(error, 'cancelled')) return;
      this.state = 'failed';
      this.error = messageOf(explainPatternTimeout(error, model.tree, schema));
    };
    void work()
      .catch(fail)
      .then(() => {
        if (signal.aborted) return;
        this.controller = undefined;
        this.onChange();
      });
  }

  private async check(
    ranges: Range[],
    signal: AbortSignal,
    onViolation: (node: Node, found: Violation) => void,
  ): Promise<void> {
    const { root } = this.model.tree;
    const wanted = ranges.map(({ start, end }) => ({ start: Math.max(start, root), end }));
    await this.model.run(checkRanges, [this.schema, wanted], {
      signal,
      onProgress: (fraction) => {
        this.progress = fraction;
        this.onChange();
      },
      onItems: (items) => {
        for (let at = 0; at < items.length && !signal.aborted; at += 2)
          onViolation(items[at] as Node, items[at + 1] as Violation);
      },
    });
    signal.throwIfAborted();
    for (const { start, end } of wanted) this.checked += end - start;
  }

  /** Checks the ranges that edits have changed, which leaves only the last, endless range unchecked. */
  private async checkChanged(signal: AbortSignal): Promise<void> {
    const widened = await this.model.run(widenRanges, [this.schema, this.unchecked.slice(0, -1)], { signal });
    signal.throwIfAborted();
    const unchecked = mergeRanges([...widened, ...this.unchecked.slice(-1)]);
    const isTooMany =
      unchecked.slice(0, -1).reduce((total, { start, end }) => total + end - start, 0) > MAX_RECHECKED_NODES;
    const changed = isTooMany ? [] : unchecked.slice(0, -1);
    const rest = { start: unchecked[changed.length].start, end: Infinity };
    const fresh = new Marks<Mark & Violation>();
    if (changed.length > 0)
      await this.check(changed, signal, (node, found) => fresh.add(node, ...this.causes.markOf(found)));
    const runs = [
      ...gapsIn([...changed, rest]).map((range) => ({ range, source: this.marks })),
      ...changed.map((range) => ({ range, source: fresh })),
    ].sort((a, b) => a.range.start - b.range.start);
    this.unchecked = [rest];
    this.rebuild((marks) => runs.forEach(({ range, source }) => marks.addFrom(source, inPlace(range))));
  }

  /** Checks from the start of the one unchecked range to the current end of the document. */
  private async checkRest(signal: AbortSignal): Promise<void> {
    const end = this.model.tree.nodeCount;
    await this.check([{ start: this.unchecked[0].start, end }], signal, (node, found) => {
      const [mark, number] = this.causes.markOf(found);
      // The node may have more violations to come.
      this.unchecked[0].start = node;
      if (this.marks.all.length >= MAX_KEPT_MATCHES) this.keptUpTo = Math.min(this.keptUpTo, node);
      else this.marks.add(node, mark, number);
      this.causes.count(number);
    });
    this.unchecked[0].start = end;
    this.onChange();
  }
}
