import * as fs from 'node:fs';
import { cancelled, hasCode } from '../../basics/failure';
import { messageOf } from '../../basics/wording';
import { openScratch } from '../../bytes/scratch';
import type { Renumbering } from '../../tree/edit/renumbering';
import { NO_NODE, type Node } from '../../tree/kind';
import type { Call, JobListener, JobContext } from '../feature';
import { NodeList } from '../result/node-list';
import { growsByRecord, isUnfiltered, type Result, rowsSince } from '../result/result';
import { eachIn } from '../result/each-row';
import type { Column, Columns } from './columns';
import { mergeRuns, writeRuns } from './sort';
import { surveyColumns } from './survey-columns';

export interface TableOrder {
  column: Column;
  descending: boolean;
}

export type Activity = 'Searching' | 'Sorting' | 'Collecting columns';

/** The least time between two notifications of progress. */
const NOTIFY_INTERVAL_MS = 100;
const RENUMBER_BATCH = 2 ** 16;

/** The job that emits the rows of a result, for a table that is filtered but not sorted. */
export function listNodes(context: JobContext<Node>, result: Result): void {
  eachIn(context, result, (node) => context.emit(node));
}

/**
 * Maps a list to the node numbers after some edits, without deleted rows. Undefined if a row lay inside a changed node.
 */
function renumbered(list: NodeList, renumberings: readonly Renumbering[]): NodeList | undefined {
  const shifted = new NodeList();
  for (let from = 0; from < list.length; from += RENUMBER_BATCH) {
    let nodes = Array.from(list.slice(from, from + RENUMBER_BATCH));
    for (const renumbering of renumberings) {
      const mapped = nodes.map((node) => renumbering.map(node));
      if (mapped.includes(undefined)) return void shifted.release();
      nodes = mapped.filter((node): node is Node => node !== NO_NODE);
    }
    shifted.add(nodes);
  }
  return shifted;
}

/**
 * The list of a table's rows, for one numbering, result and order. Background jobs fill the list and then collect the
 * columns, while `Table` already serves pages from what has arrived.
 */
export class TableRows {
  /** Undefined where the rows are simply a container's children. */
  list: NodeList | undefined;
  activity: Activity | undefined;
  progress = 0;
  error: string | undefined;
  /** Resolves once the list is complete. */
  whenListed: Promise<void> = Promise.resolve();
  /** Resolves once the columns are complete too. */
  whenColumnsCollected: Promise<void> = Promise.resolve();
  /** How many of the document's nodes the rows cover. */
  nodeCount: number;
  /** Whether appended records were added at the end of a sorted list, and not at their sorted places. */
  hasUnsortedTail = false;
  private readonly controller = new AbortController();
  private numbering: number;
  private nextNotifyAt = 0;

  constructor(
    private readonly call: Call,
    readonly result: Result,
    readonly order: TableOrder | undefined,
    private readonly columns: Columns,
    private readonly notify: () => void,
  ) {
    this.nodeCount = call.tree.nodeCount;
    this.numbering = call.numbering;
    this.list = order || !isUnfiltered(result) ? new NodeList() : undefined;
    this.load(result, order);
  }

  get isListing(): boolean {
    return this.activity === 'Searching' || this.activity === 'Sorting';
  }

  /**
   * Extends the rows with appended records. False if they must be rebuilt instead. `result` is the tab's current
   * result. With `keepsPlaces`, sorted rows stay where they are and the new ones go after them.
   */
  extend(result: Result, keepsPlaces: boolean): boolean {
    if (this.hasUnsortedTail && !keepsPlaces) return false;
    const { nodeCount } = this;
    const { tree } = this.call;
    if (tree.nodeCount === nodeCount || this.activity || this.error) return true;
    if ((this.order && !keepsPlaces) || !growsByRecord(tree, result) || tree.level(nodeCount) !== 1) return false;
    this.hasUnsortedTail = this.order !== undefined;
    this.load(rowsSince(result, nodeCount), undefined);
    return true;
  }

  /** Keeps the rows in their places through edits that have shifted node numbers. False if they must be rebuilt. */
  renumber(): boolean {
    const { call, list } = this;
    const renumberings = call.renumberingsSince(this.numbering);
    if (!renumberings || this.isListing || this.error) return false;
    if (list) {
      const shifted = renumbered(list, renumberings);
      if (!shifted) return false;
      list.release();
      this.list = shifted;
    } else if (renumberings.some(({ deletes }) => deletes)) return false;
    this.numbering = call.numbering;
    for (const renumbering of renumberings) this.nodeCount += renumbering.addedNodes;
    return true;
  }

  close(): void {
    this.controller.abort();
    this.list?.release();
  }

  /** Runs the jobs that add the rows of `result` to the list, and then the job that collects their columns. */
  private load(result: Result, order: TableOrder | undefined): void {
    const { call, list, columns } = this;
    this.activity = !list ? 'Collecting columns' : order ? 'Sorting' : 'Searching';
    this.whenListed = call.whenIndexed().then(async () => {
      this.nodeCount = call.tree.nodeCount;
      if (list && order) await this.sort(result, order, list);
      else if (list)
        await this.startJob(
          this.listenerFor((nodes: Node[]) => list.add(nodes)),
          listNodes,
          result,
        );
    });
    this.whenColumnsCollected = this.whenListed.then(() => {
      this.activity = 'Collecting columns';
      this.notify();
      return this.startJob(
        this.listenerFor((found: Column[]) => found.forEach((column) => columns.add(column))),
        surveyColumns,
        result,
        'table',
      );
    });
    void this.whenColumnsCollected
      .catch((error: unknown) => (this.error = hasCode(error, 'cancelled') ? 'Stopped.' : messageOf(error)))
      .then(() => {
        this.activity = undefined;
        if (!this.controller.signal.aborted) this.notify();
      });
  }

  /** An external merge sort: one job writes sorted runs to a temporary file, and a second merges them into `list`. */
  private async sort(result: Result, { column, descending }: TableOrder, list: NodeList): Promise<void> {
    const descriptor = openScratch();
    try {
      const lengths: number[] = [];
      const onLengths = (more: number[]): void => more.forEach((length) => lengths.push(length));
      await this.startJob(this.listenerFor(onLengths), writeRuns, result, column, descending, descriptor);
      await this.startJob(
        this.listenerFor((nodes: Node[]) => list.add(nodes)),
        mergeRuns,
        lengths,
        descending,
        descriptor,
      );
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** Starts a job, unless an edit has changed the numbering, which invalidates the node numbers in the result. */
  private readonly startJob: Call['start'] = (...values) =>
    this.call.numbering === this.numbering ? this.call.start(...values) : Promise.reject(cancelled());

  private listenerFor<Item>(onItems: (items: Item[]) => void): JobListener<Item> {
    const notifyThrottled = (): void => {
      if (performance.now() < this.nextNotifyAt) return;
      this.nextNotifyAt = performance.now() + NOTIFY_INTERVAL_MS;
      this.notify();
    };
    return {
      signal: this.controller.signal,
      onItems: (items) => {
        onItems(items);
        notifyThrottled();
      },
      onProgress: (fraction) => {
        this.progress = fraction;
        notifyThrottled();
      },
    };
  }
}
