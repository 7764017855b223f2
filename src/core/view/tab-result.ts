import { cancelled, Failure } from '../basics/failure';
import { oneLine, shorten } from '../basics/wording';
import type { Model } from '../document/model';
import type { TabResult } from '../features/feature';
import { onlySelects } from '../features/jq/run/selection';
import { isPath } from '../features/query/siblings';
import { type Condition, conditionLabel, type ValueCondition } from '../features/result/condition';
import { defaultRecords } from '../features/result/records';
import { isUnfiltered, type Narrowable, type Result, resultOf } from '../features/result/result';
import { isRelative, keyOfSearch, selectsRows, type BoundSearch, type SearchRequest } from '../features/search/request';
import { NO_NODE, type Node } from '../tree/kind';
import { displayPath } from '../tree/paths/write';
import { addressOf, children, nodeAt } from '../tree/relatives';
import { Finder } from './finder';
import type { SchemaMarks } from './schema-marks';
import type { SavedView } from './saved-view';
import { type RunStatus, SearchRun } from './search-run';

export interface ResultStatus extends RunStatus {
  /** Changes when the container or the conditions do. */
  key: string;
  /** The path and child count of the container whose children are the rows. Absent if a query selects other rows. */
  container?: { path: string; count: number };
  /** The find bar's search comes last, with `isTyped` set, if it narrows the result. */
  conditions: { label: string; isTyped: boolean }[];
  /** How many matches of the find bar's search lie outside the records. */
  outside: number;
}

/** A condition of the tab. For a relative search, `from` is the node that the search refers to. */
type TabCondition = Condition & { from?: Node };

/** A search that refers to a node or a schema cannot be stored, since either may be gone when it is restored. */
function isStorable(condition: TabCondition): boolean {
  return 'steps' in condition || (condition.from === undefined && condition.request.mode !== 'violations');
}

/**
 * Holds a tab's container of records and the conditions that narrow them, and makes from these the one `Result` that
 * the tree's filter, the table, counts and export all use. The search in the find bar is one more condition while its
 * filter is on, and a query there always is.
 */
export class ViewResult implements TabResult {
  readonly finder: Finder;
  private conditions: TabCondition[] = [];
  /** Lists the rows of a narrowed result, unless `finder` does. */
  private readonly rowRun: SearchRun;
  /**
   * The container of the records. Unless the user chose it, it is guessed on first use. It follows its node in edits.
   */
  private records: { container: Node; isChosen: boolean } | undefined;
  private cached: { key: string; result: Narrowable } | undefined;
  /** True when the rows are the matches of the find bar's query, so that `finder` serves for both. */
  private isShared = false;

  constructor(
    private readonly model: Model,
    private readonly schemaMarks: SchemaMarks,
    private readonly onChange: () => void,
  ) {
    this.finder = new Finder(model, onChange);
    this.rowRun = new SearchRun(model, onChange);
  }

  get container(): Node {
    const { tree } = this.model;
    if (tree.root === NO_NODE) return NO_NODE;
    if (!this.records) {
      this.records = { container: defaultRecords(tree), isChosen: false };
      queueMicrotask(this.onChange);
    }
    return this.records.container;
  }

  get current(): Narrowable {
    const { model } = this;
    const key = [this.key, model.revision, model.tree.nodeCount].join();
    const { result } =
      this.cached?.key === key && !this.usesSchema
        ? this.cached
        : { result: resultOf(model.tree, this.container, this.resolved(this.all)) };
    this.cached = { key, result };
    return result;
  }

  get key(): string {
    const keys = this.resolved(this.all).map((each) => ('steps' in each ? each : keyOfSearch(each)));
    return JSON.stringify([addressOf(this.model.tree, this.container), keys]);
  }

  get isNarrowed(): boolean {
    return this.all.length > 0;
  }

  /** The find bar's matches. With conditions, only the matches inside the rows that meet those conditions. */
  get matches(): Result | undefined {
    const { request, from } = this.finder;
    if (!request) return undefined;
    if (this.isShared) return this.current;
    const searching = this.bindSearch(request, from);
    if (selectsRows(request) || (this.conditions.length === 0 && !('isInRows' in request)))
      return { type: 'matches', searching };
    return { type: 'within', searching, rows: this.withoutSearch };
  }

  get withoutSearch(): Narrowable {
    return resultOf(this.model.tree, this.container, this.resolved(this.conditions));
  }

  get storableConditions(): Condition[] | undefined {
    return this.conditions.every(isStorable) ? this.conditions : undefined;
  }

  /** The run that lists the rows of a narrowed result. */
  get rows(): SearchRun {
    return this.isShared ? this.finder : this.rowRun;
  }

  /** A text that filters a log finds whole entries. Their rows show the matches themselves, so they stay collapsed. */
  get findsEntries(): boolean {
    const { isFiltering, request } = this.finder;
    return (
      this.model.holdsEntries &&
      isFiltering &&
      !selectsRows(request as SearchRequest) &&
      this.current.type === 'records'
    );
  }

  /** The run whose matches are all that the tree shows, if there is one. */
  get filter(): SearchRun | undefined {
    const { finder, conditions } = this;
    if (this.findsEntries) return this.rows;
    if (finder.isFiltering && (!selectsRows(finder.request as SearchRequest) || conditions.length === 0)) return finder;
    return conditions.length > 0 ? this.rows : undefined;
  }

  firstRows(count: number): Node[] {
    const { matches } = this.rows;
    if (this.isNarrowed)
      return Array.from({ length: Math.min(count, matches.length) }, (_, index) => matches.at(index));
    const found: Node[] = [];
    if (this.container !== NO_NODE)
      for (const child of children(this.model.tree, this.container)) if (found.push(child) === count) break;
    return found;
  }

  get countedRows(): number | undefined {
    return this.isNarrowed && this.rows.state === 'done' ? this.rows.matches.total : undefined;
  }

  /** Undefined until the records are needed. */
  get status(): ResultStatus | undefined {
    const { tree } = this.model;
    if ((!this.records && !this.isNarrowed) || tree.root === NO_NODE) return undefined;
    const { current, all, conditions } = this;
    const parent = current.type === 'records' ? current.parent : undefined;
    const count = parent === undefined ? 0 : tree.childCount(parent);
    const state = tree.index.complete ? 'done' : 'running';
    const whole = { total: count, kept: count, state, progress: this.model.progress } as const;
    return {
      ...(this.isNarrowed ? this.rows.status : whole),
      key: this.key,
      container: parent === undefined ? undefined : { path: oneLine(shorten(displayPath(tree, parent), 200)), count },
      conditions: all.map((each, index) => ({ label: conditionLabel(each), isTyped: index === conditions.length })),
      outside: parent === undefined || this.filter !== this.finder || this.isShared ? 0 : this.matchesOutside(parent),
    };
  }

  narrowedBy(condition: ValueCondition): Narrowable {
    return resultOf(this.model.tree, this.container, this.resolved([...this.all, condition]));
  }

  hasRow(node: Node): boolean {
    return this.rows.matches.indexOf(node) >= 0;
  }

  hasLeft(row: Node): boolean {
    const { matches, state } = this.rows;
    return !isUnfiltered(this.current) && state === 'done' && matches.total === matches.length && !this.hasRow(row);
  }

  async whenCounted(): Promise<{ rows: number; matches: number }> {
    await this.model.whenIndexed();
    await Promise.all([this.finder.whenDone(), this.rowRun.whenDone()]);
    const { error, state } = this.rows.status;
    if (error) throw new Failure(error.message);
    if (state === 'stopped') throw this.isNarrowed ? new Failure('The search was stopped. Run it again.') : cancelled();
    const rows = this.isNarrowed ? this.rows.matches.total : this.model.tree.childCount(this.container);
    return { rows, matches: this.finder.matches.total };
  }

  /** A jq program that does more than select is no search. */
  find(wanted: SearchRequest | undefined, from: Node, filter: boolean, label?: string): void {
    const request = wanted?.mode === 'jq' && !onlySelects(this.model.tree, wanted) ? undefined : wanted;
    Object.assign(this.finder, { request, from, filter, label });
    this.restart();
  }

  add(condition: TabCondition): void {
    const isSame = (other: TabCondition): boolean => JSON.stringify(other) === JSON.stringify(condition);
    this.conditions = [...this.conditions.filter((other) => !isSame(other)), condition];
    this.restart();
  }

  /** Makes the find bar's search a condition of its own. */
  keepSearch(): void {
    const { request, from, label, status } = this.finder;
    if (!request || status.error) return;
    this.finder.request = undefined;
    this.add({ request, label, from: isRelative(request) ? from : undefined });
  }

  /** Removes the condition at `index` or, without an index, all conditions. */
  remove(index?: number): void {
    this.conditions = this.conditions.filter((_, each) => each !== (index ?? each));
    this.restart();
  }

  /**
   * Makes a container's children the records. A change of container drops the conditions on members, which were meant
   * for other records, and the queries, which select rows of their own.
   */
  choose(container: Node): void {
    if (container !== this.container)
      this.conditions = this.conditions.filter((each) => 'request' in each && !selectsRows(each.request));
    this.records = { container, isChosen: true };
    this.restart();
  }

  /**
   * `follow` maps a node to its number after the switch. If the find bar's `from` node is gone, `fallback` replaces it.
   */
  didSwitch(follow: ((node: Node) => Node) | undefined, wasRoot: Node, fallback: Node): void {
    const { records, finder } = this;
    const found = (node: Node): Node => (follow && node !== NO_NODE ? follow(node) : NO_NODE);
    const container = records && wasRoot === this.model.tree.root ? found(records.container) : NO_NODE;
    // If the root was the container only because there were no records, guess again: the edit may have made some.
    const isFallback = records?.container === wasRoot && !records.isChosen && !this.isNarrowed;
    this.records = records && container !== NO_NODE && !isFallback ? { ...records, container } : undefined;
    if (records && !this.records) void this.container;
    finder.from = found(finder.from) === NO_NODE ? fallback : found(finder.from);
    this.conditions = this.conditions
      .map((each) => (each.from === undefined ? each : { ...each, from: found(each.from) }))
      .filter(({ from }) => from !== NO_NODE);
    this.restart();
  }

  /** Forgets a guessed container, since a guess from the start of a document may be wrong for the whole. */
  didGrow(): void {
    if (this.records && !this.records.isChosen) this.records = undefined;
  }

  didAppend(firstChanged: Node): void {
    this.finder.extend(firstChanged);
    this.rowRun.extend(firstChanged);
  }

  didChangeSchema(): void {
    if (!this.schemaMarks.validation)
      this.conditions = this.conditions.filter((each) => !('request' in each && each.request.mode === 'violations'));
    if (this.usesSchema || !this.schemaMarks.validation) this.restart();
  }

  stop(): void {
    this.finder.stop();
    this.rowRun.stop();
  }

  save(): Pick<SavedView, 'records' | 'conditions'> {
    const { records } = this;
    const conditions = this.conditions.filter(isStorable);
    const isKept = records && (records.isChosen || conditions.length > 0);
    return {
      ...(isKept && { records: addressOf(this.model.tree, records.container) }),
      ...(conditions.length > 0 && { conditions }),
    };
  }

  restoreConditions({ conditions = [] }: SavedView): void {
    this.conditions = conditions;
    this.restart();
  }

  /** Returns false if the saved container does not exist, or is not indexed yet. */
  restoreRecords({ records }: SavedView): boolean {
    const container = records ? nodeAt(this.model.tree, records) : NO_NODE;
    if (container === NO_NODE || !this.model.tree.isContainer(container)) return !records;
    if (container !== this.records?.container) this.restart();
    this.records = { container, isChosen: true };
    return true;
  }

  /** The conditions, followed by the find bar's search if that narrows the result. */
  private get all(): TabCondition[] {
    const { request, from, filter, label } = this.finder;
    const narrows = request && (filter || selectsRows(request));
    return narrows ? [...this.conditions, { request, from, label }] : this.conditions;
  }

  private get usesSchema(): boolean {
    const requests = [
      this.finder.request,
      ...this.conditions.map((each) => ('request' in each ? each.request : undefined)),
    ];
    return requests.some((request) => request?.mode === 'violations');
  }

  private resolved(conditions: readonly TabCondition[]): (ValueCondition | BoundSearch)[] {
    return conditions.map((each) => ('steps' in each ? each : this.bindSearch(each.request, each.from ?? NO_NODE)));
  }

  private bindSearch(request: SearchRequest, from: Node): BoundSearch {
    const violations = request.mode === 'violations' ? this.schemaMarks.validation?.known(request.cause) : undefined;
    return { request, from, violations };
  }

  private matchesOutside(parent: Node): number {
    const { matches } = this.finder;
    const before = (node: Node): number => matches.countBefore(node);
    return before(parent) + matches.length - before(this.model.tree.after(parent));
  }

  private restart(): void {
    const { finder, rowRun } = this;
    const { request } = finder;
    this.isShared = request?.mode === 'jq' || (request?.mode === 'query' && !isPath(request.text));
    finder.start(request && (() => this.matches as Result), this.filter === finder);
    const needsRowRun = this.isNarrowed && !this.isShared;
    rowRun.start(needsRowRun ? () => this.current : undefined, this.filter === rowRun);
  }
}
