import type { ReadOptions } from '../bytes/read-options';
import type { DocumentInput } from '../bytes/document-input';
import type { TextPart } from '../tree/edit/edit';
import type { Renumbering } from '../tree/edit/renumbering';
import type { Tree } from '../tree/format';
import type { Hit, Node, NodeProblem, Problem, Target } from '../tree/kind';
import type { Condition, ValueCondition } from './result/condition';
import type { Narrowable, Result as Rows } from './result/result';
import type { ScanContext, Scan, ShareParts, WriteContext } from './scan';

/**
 * The contract between a feature and the rest of the core. A feature has calls, which run in the document's thread
 * between requests for rows, and jobs, which run in the pool and may take as long as they need.
 */

/** The first argument of every job. Any read throws once the job is cancelled, so jobs need not check for that. */
export interface JobContext<Item = never> extends ScanContext {
  /** Sends items to the job's receiver in one batch. Blocks while the receiver is behind. */
  emit(...items: Item[]): void;
  /** Sends the items that have been emitted at once. For a job whose items are large. */
  flush(): void;
  /** Shares out any work in parts, in the way that `scan` does with nodes. */
  share: ShareParts;
  /** Like `scan`, but in a few large parts. For work whose output does not grow with its input. */
  scanCoarsely: Scan;
  /**
   * Registers a callback that runs after each part. A job that buffers items or output must flush them there, because
   * the next part in document order may belong to another thread.
   */
  atPartEnd(flush: () => void): void;
  /** Runs `write` with an output that goes to the file. Without a descriptor, returns the output as text. */
  write(descriptor: number | undefined, write: (writing: WriteContext) => void): string;
  /** Problems of the file that wraps the content, such as a truncated archive. The tree does not list them. */
  notices: readonly Problem[];
  /** Opens another file as a tree, which is valid only while `use` runs. */
  withOther<Result>(
    input: DocumentInput,
    options: ReadOptions,
    use: (tree: Tree, notices: readonly Problem[]) => Result,
  ): Result;
}

/**
 * A function that runs to completion in the pool, on one version of a document. Its arguments, items and result are
 * plain data, which can pass between threads. If the job scans, several threads run it at once, and the first thread's
 * return value is the result.
 */
export type Job<Values extends unknown[], Result, Item = never> = (
  context: JobContext<Item>,
  ...values: Values
) => Result;

/** A tab's result, as features see it: the records of a container, narrowed by the tab's conditions. */
export interface TabResult {
  /** The container whose children are the records. */
  readonly container: Node;
  readonly current: Narrowable;
  /** Changes when the container or the conditions do. */
  readonly key: string;
  readonly isNarrowed: boolean;
  /** The matches of the search in the find bar. Undefined if there is no search. */
  readonly matches: Rows | undefined;
  /** The rows that the conditions leave, whatever is typed in the find bar. */
  readonly withoutSearch: Narrowable;
  /** Those conditions, if they all keep their meaning outside the tab. */
  readonly storableConditions: Condition[] | undefined;
  /** The number of rows in a narrowed result. Undefined until they have been counted. */
  readonly countedRows: number | undefined;
  /** Whether a node is among the rows of a narrowed result that have been found so far. */
  hasRow(node: Node): boolean;
  /** Whether a node that was a row is known to have dropped out of the result. */
  hasLeft(row: Node): boolean;
  /** The first `count` of the rows that have been found so far. */
  firstRows(count: number): Node[];
  /** The result with one more condition. The tab's own conditions do not change. */
  narrowedBy(condition: ValueCondition): Narrowable;
  whenCounted(): Promise<{ rows: number; matches: number }>;
}

/** One open tab. The object lasts as long as the tab, so a feature can key a WeakMap of per-tab state by it. */
export interface Tab {
  readonly result: TabResult;
  readonly closed: AbortSignal;
  /** Maps a node of a recent revision to its number in the current revision. NO_NODE if it has none. */
  currentNodeOf(node: Node, revision: number): Node;
  isMatch(node: Node): boolean;
  /** The ranges to highlight in `text`, which is a node's key or value. Unless `isStart`, it is a later slice. */
  hitsIn(node: Node, part: TextPart, text: string, isStart: boolean): Hit[];
  /** The messages of the schema violations at a node. */
  violationsAt(node: Node): string[];
  /** Notifies the tab that what it shows is out of date, so that it requests that again. */
  notify(): void;
}

export interface JobListener<Item> {
  signal: AbortSignal;
  onItems(items: Item[]): void;
  onProgress?(fraction: number): void;
}

/** The first argument of every call of a feature: access to the document, the calling tab and the job pool. */
export interface Call {
  readonly tree: Tree;
  /** Rises whenever node numbers change their meaning. */
  readonly revision: number;
  /** Like `revision`, but unchanged by an edit that only gives a leaf another value. */
  readonly numbering: number;
  /** The shifts that lead from an earlier numbering to the present one. Undefined unless all of them are known. */
  renumberingsSince(numbering: number): Renumbering[] | undefined;
  /** The tab that made the call. Reading this throws if the call came from no tab. */
  readonly tab: Tab;
  /** NO_NODE if the target does not exist or is not indexed yet. */
  find(target: Target): Node;
  /** Like `find`, but throws instead of returning NO_NODE. */
  require(target: Target): Node;
  /** Like `require`, but first waits for the index if it has not reached the node's end. */
  requireIndexed(target: Target): Promise<Node>;
  whenIndexed(): Promise<void>;
  /** The problems found so far, including those of the file as a whole. */
  problems(): NodeProblem[];
  /** Maps an offset in the tree's bytes to one in the file. Undefined for a transcoded file with unsaved edits. */
  fileOffset(offset: number): number | undefined;
  /**
   * Runs a job. The index must be complete. The job's progress and items go to the caller, who can cancel it. All jobs
   * of one call run on the same version as the first of them.
   */
  run<Values extends unknown[], Result, Item>(job: Job<Values, Result, Item>, ...values: Values): Promise<Result>;
  /** Like `run`, but the job's items go to `onItems` instead of to the caller. */
  gather<Values extends unknown[], Result, Item>(
    onItems: (items: Item[]) => void | Promise<void>,
    job: Job<Values, Result, Item>,
    ...values: Values
  ): Promise<Result>;
  /** Starts a background job for the tab, on the current version. The job may outlive the call. */
  start<Values extends unknown[], Result, Item>(
    options: JobListener<Item>,
    job: Job<Values, Result, Item>,
    ...values: Values
  ): Promise<Result>;
  /** Sends an item to the caller. */
  emit(item: unknown): Promise<void>;
  /** Gives `write` a descriptor, and replaces `file` atomically with what it wrote. Without `file` it gets none. */
  writeTo<Result>(file: string | undefined, write: (descriptor?: number) => Promise<Result>): Promise<Result>;
}

export interface Feature {
  calls: Record<string, (call: Call, ...values: never[]) => unknown>;
  jobs?: Record<string, (context: never, ...values: never[]) => unknown>;
  /** The names of the calls that a webview may make directly. None of them may take a file path. */
  webviewCalls?: readonly string[];
}
