import type { ReadOptions } from '../bytes/read-options';
import type { DocumentInput } from '../bytes/document-input';
import type { TextPart } from '../tree/edit/edit';
import type { Renumbering } from '../tree/edit/renumbering';
import type { Tree } from '../tree/format';
import type { Hit, Node, NodeProblem, Problem, Target } from '../tree/kind';
import type { ValueCondition } from './result/condition';
import type { Narrowable, Result as Rows } from './result/result';
import type { ScanContext, Scan, WriteContext } from './scan';

/** What a feature is: calls, which answer beside the rows, and jobs, which may take as long as they need. */

/** What a job works with. Any read may throw because the job was cancelled, so no job checks for that itself. */
export interface JobContext<Item = never> extends ScanContext {
  /** Sends items on, in one batch. It waits while the receiver is behind. */
  emit(...items: Item[]): void;
  /** Like `scan`, in a few large parts. For work whose output does not grow with its input. */
  scanCoarsely: Scan;
  /** Whatever the job gathers before it emits or writes it, it must hand on in this, since other threads have the next part. */
  atPartEnd(handOn: () => void): void;
  /** Writes to a file or, without one, returns the text. */
  write(descriptor: number | undefined, write: (writing: WriteContext) => void): string;
  /** The problems of the file around the content, such as a cut archive. The tree does not have these. */
  notices: readonly Problem[];
  /** Reads another file, for as long as `use` runs. */
  withOther<Result>(
    subject: DocumentInput,
    options: ReadOptions,
    use: (tree: Tree, notices: readonly Problem[]) => Result,
  ): Result;
}

/**
 * It runs to its end on one version of a document. Its values, items and result are plain data. If it scans, several
 * threads run it at once, and the result is that of the first.
 */
export type Job<Values extends unknown[], Result, Item = never> = (
  context: JobContext<Item>,
  ...values: Values
) => Result;

/** A tab's one result. */
export interface TabResult {
  /** Its children are the records. */
  readonly container: Node;
  readonly current: Narrowable;
  /** Changes when the container or the conditions do. */
  readonly key: string;
  readonly isNarrowed: boolean;
  /** Of the search in the find bar, if there is one. */
  readonly matches: Rows | undefined;
  /** Of a narrowed result, once that is known. */
  readonly countedRows: number | undefined;
  /** Whether a node is among the rows of a narrowed result that have been found so far. */
  hasRow(node: Node): boolean;
  /** Whether a node that was a row is known to be none any more. */
  hasLeft(row: Node): boolean;
  /** Of those that have been found so far. */
  firstRows(count: number): Node[];
  narrowedBy(condition: ValueCondition): Narrowable;
  whenCounted(): Promise<{ rows: number; matches: number }>;
}

/** One tab, for as long as it is open. A feature can keep what it has for the tab under this. */
export interface Tab {
  readonly result: TabResult;
  readonly closed: AbortSignal;
  /** The number that a node of a recent revision has now, or NO_NODE. */
  presentOf(node: Node, revision: number): Node;
  isMatch(node: Node): boolean;
  /** What to highlight in a node's key or value, or in a later part of that. */
  hitsIn(node: Node, part: TextPart, text: string, isStart: boolean): Hit[];
  /** What schemas say is wrong with a node. */
  marksAt(node: Node): string[];
  /** Makes the tab ask for what it shows again. */
  notify(): void;
}

export interface JobListener<Item> {
  signal: AbortSignal;
  onItems(items: Item[]): void;
  onProgress?(fraction: number): void;
}

/** What one call of a feature works with. */
export interface Call {
  readonly tree: Tree;
  /** Rises whenever node numbers change their meaning. */
  readonly revision: number;
  /** Like that, but it stays where an edit has only given a leaf another value. */
  readonly numbering: number;
  /** The shifts that lead from an earlier numbering to the present one. Undefined unless all of them are known. */
  renumberingsSince(numbering: number): Renumbering[] | undefined;
  /** The tab that the call is for. It throws if there is none. */
  readonly tab: Tab;
  /** NO_NODE where there is none, or none yet. */
  find(target: Target): Node;
  require(target: Target): Node;
  /** Like `require`, but first waits for the index if it has not reached the node's end. */
  settled(target: Target): Promise<Node>;
  whenIndexed(): Promise<void>;
  /** Those found so far, with those of the file as a whole. */
  problems(): NodeProblem[];
  /** Where an offset lies in the file. Undefined in another encoding under pending edits. */
  fileOffset(offset: number): number | undefined;
  /**
   * The index must be complete. The job's progress and items go to the caller, who can cancel it. All jobs of a call run
   * on the version that its first has.
   */
  run<Values extends unknown[], Result, Item>(job: Job<Values, Result, Item>, ...values: Values): Promise<Result>;
  /** Like `run`, but the items come here. */
  gather<Values extends unknown[], Result, Item>(
    onItems: (items: Item[]) => void | Promise<void>,
    job: Job<Values, Result, Item>,
    ...values: Values
  ): Promise<Result>;
  /** Runs a job on the present version for the tab's sake, whether or not the call lasts. */
  start<Values extends unknown[], Result, Item>(
    options: JobListener<Item>,
    job: Job<Values, Result, Item>,
    ...values: Values
  ): Promise<Result>;
  /** Sends an item to the caller. */
  tell(item: unknown): Promise<void>;
  /** Gives `write` the descriptor of a file that appears whole or not at all. Without a file it gives none. */
  writeTo<Result>(file: string | undefined, write: (descriptor?: number) => Promise<Result>): Promise<Result>;
}

export interface Feature {
  calls: Record<string, (call: Call, ...values: never[]) => unknown>;
  jobs?: Record<string, (context: never, ...values: never[]) => unknown>;
  /** The calls that a webview may make by itself. None of them takes a path. */
  pageCalls?: readonly string[];
}
