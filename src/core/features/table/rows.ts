import * as fs from 'node:fs';
import { cancelled, hasCode } from '../../basics/failure';
import { messageOf } from '../../basics/wording';
import { openScratch } from '../../bytes/scratch';
import type { Renumbering } from '../../tree/edit/renumbering';
import { NO_NODE, type Node } from '../../tree/kind';
import type { Call, JobListener, JobContext } from '../feature';
import { NodeList } from '../result/node-list';
import { growsByRecord, isWhole, type Result, rowsSince } from '../result/result';
import { eachIn } from '../result/rows';
import type { Column, Columns } from './columns';
import { mergeRuns, writeRuns } from './sort';
import { surveyColumns } from './survey';

export interface TableOrder {
  column: Column;
  descending: boolean;
}

export type Activity = 'Searching' | 'Sorting' | 'Collecting columns';

const NOTICE_MS = 100;
const RENUMBERED_AT_ONCE = 2 ** 16;

export function listNodes(context: JobContext<Node>, result: Result): void {
  eachIn(context, result, (node) => context.emit(node));
}

/** Without the rows that were deleted. Undefined where a row lay inside a node that was changed. */
function renumbered(list: NodeList, steps: readonly Renumbering[]): NodeList | undefined {
  const shifted = new NodeList();
  for (let from = 0; from < list.length; from += RENUMBERED_AT_ONCE) {
    let nodes = Array.from(list.slice(from, from + RENUMBERED_AT_ONCE));
    for (const step of steps) {
      const mapped = nodes.map((node) => step.map(node));
      if (mapped.includes(undefined)) return void shifted.release();
      nodes = mapped.filter((node): node is Node => node !== NO_NODE);
    }
    shifted.add(nodes);
  }
  return shifted;
}

/** The rows of a table, for one numbering, result and order. They come in while rows are being served. */
export class TableRows {
  /** Undefined where the rows are simply a container's children. */
  list: NodeList | undefined;
  activity: Activity | undefined;
  progress = 0;
  error: string | undefined;
  /** Resolves once the list is whole. */
  listed: Promise<void> = Promise.resolve();
  /** Resolves once the columns are, too. */
  surveyed: Promise<void> = Promise.resolve();
  /** How much of the document they cover. */
  nodeCount: number;
  /** Appended records stand at the end, and not where the order would have them. */
  hasUnsortedTail = false;
  private readonly controller = new AbortController();
  private numbering: number;
  private noticeAt = 0;

  constructor(
    private readonly call: Call,
    readonly result: Result,
    readonly order: TableOrder | undefined,
    private readonly columns: Columns,
    private readonly notify: () => void,
  ) {
    this.nodeCount = call.tree.nodeCount;
    this.numbering = call.numbering;
    this.list = order || !isWhole(result) ? new NodeList() : undefined;
    this.begin(result, order);
  }

  get isListing(): boolean {
    return this.activity === 'Searching' || this.activity === 'Sorting';
  }

  /**
   * Takes in appended records. False if the rows must be made afresh for that. `result` is the tab's, as it is now.
   * With `keepsPlaces`, sorted rows stay where they are and the new ones go after them.
   */
  goOn(result: Result, keepsPlaces: boolean): boolean {
    if (this.hasUnsortedTail && !keepsPlaces) return false;
    const { nodeCount } = this;
    const { tree } = this.call;
    if (tree.nodeCount === nodeCount || this.activity || this.error) return true;
    if ((this.order && !keepsPlaces) || !growsByRecord(tree, result) || tree.level(nodeCount) !== 1) return false;
    this.hasUnsortedTail = this.order !== undefined;
    this.begin(rowsSince(result, nodeCount), undefined);
    return true;
  }

  /** Keeps the rows in their places through edits that have shifted node numbers. False if they must be made afresh. */
  renumber(): boolean {
    const { call, list } = this;
    const steps = call.renumberingsSince(this.numbering);
    if (!steps || this.isListing || this.error) return false;
    if (list) {
      const shifted = renumbered(list, steps);
      if (!shifted) return false;
      list.release();
      this.list = shifted;
    } else if (steps.some(({ deletes }) => deletes)) return false;
    this.numbering = call.numbering;
    for (const step of steps) this.nodeCount += step.addedNodes;
    return true;
  }

  close(): void {
    this.controller.abort();
    this.list?.release();
  }

  private begin(result: Result, order: TableOrder | undefined): void {
    const { call, list, columns } = this;
    this.activity = !list ? 'Collecting columns' : order ? 'Sorting' : 'Searching';
    this.listed = call.whenIndexed().then(async () => {
      this.nodeCount = call.tree.nodeCount;
      if (list && order) await this.sort(result, order, list);
      else if (list)
        await this.start(
          this.following((nodes: Node[]) => list.add(nodes)),
          listNodes,
          result,
        );
    });
    this.surveyed = this.listed.then(() => {
      this.activity = 'Collecting columns';
      this.notify();
      return this.start(
        this.following((met: Column[]) => met.forEach((column) => columns.add(column))),
        surveyColumns,
        result,
        'table',
      );
    });
    void this.surveyed
      .catch((error: unknown) => (this.error = hasCode(error, 'cancelled') ? 'Stopped.' : messageOf(error)))
      .then(() => {
        this.activity = undefined;
        if (!this.controller.signal.aborted) this.notify();
      });
  }

  private async sort(result: Result, { column, descending }: TableOrder, list: NodeList): Promise<void> {
    const descriptor = openScratch();
    try {
      const lengths: number[] = [];
      const onLengths = (more: number[]): void => more.forEach((length) => lengths.push(length));
      await this.start(this.following(onLengths), writeRuns, result, column, descending, descriptor);
      await this.start(
        this.following((nodes: Node[]) => list.add(nodes)),
        mergeRuns,
        lengths,
        descending,
        descriptor,
      );
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** After most edits the result's node numbers mean something else. */
  private readonly start: Call['start'] = (...values) =>
    this.call.numbering === this.numbering ? this.call.start(...values) : Promise.reject(cancelled());

  private following<Item>(take: (items: Item[]) => void): JobListener<Item> {
    const tell = (): void => {
      if (performance.now() < this.noticeAt) return;
      this.noticeAt = performance.now() + NOTICE_MS;
      this.notify();
    };
    return {
      signal: this.controller.signal,
      onItems: (items) => {
        take(items);
        tell();
      },
      onProgress: (fraction) => {
        this.progress = fraction;
        tell();
      },
    };
  }
}
