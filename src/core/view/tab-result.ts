import { cancelled, Failure } from '../basics/failure';
import { oneLine, shorten } from '../basics/wording';
import type { Model } from '../document/model';
import type { TabResult } from '../features/feature';
import { isPath } from '../features/query/siblings';
import { type Condition, labelOf, type ValueCondition } from '../features/result/condition';
import { usualRecords } from '../features/result/records';
import { isWhole, type Narrowable, type Result, resultOf } from '../features/result/result';
import { isRelative, keyOfSearch, type BoundSearch, type SearchRequest } from '../features/search/request';
import { NO_NODE, type Node } from '../tree/kind';
import { displayPath } from '../tree/paths/write';
import { addressOf, children, nodeAt } from '../tree/relatives';
import { Finder } from './finder';
import type { Findings } from './findings';
import type { SavedView } from './saved-view';
import { type RunStatus, SearchRun } from './search-run';

export interface ResultStatus extends RunStatus {
  /** Changes when the container or the conditions do. */
  key: string;
  /** The path of the container whose children the rows are, and how many it has. Absent where a query chooses others. */
  container?: { path: string; count: number };
  /** The find bar's own search comes last, if it narrows. */
  conditions: { label: string; isTyped: boolean }[];
  /** How many matches of that search lie in none of the records. */
  outside: number;
}

/** `from` is the node that a search refers to. */
type Held = Condition & { from?: Node };

/**
 * The one result of a view: its records, and the conditions that narrow them. The search in the find bar is one more
 * condition while its filter is on, and a query there always is.
 */
export class ViewResult implements TabResult {
  readonly finder: Finder;
  private conditions: Held[] = [];
  private readonly ownRun: SearchRun;
  /** It is settled when it is first needed, and then stays with its node. */
  private settled: { container: Node; isChosen: boolean } | undefined;
  private known: { key: string; result: Narrowable } | undefined;
  /** The rows are the matches of the find bar's query, so one run serves both. */
  private isShared = false;

  constructor(
    private readonly model: Model,
    private readonly findings: Findings,
    private readonly onChange: () => void,
  ) {
    this.finder = new Finder(model, onChange);
    this.ownRun = new SearchRun(model, onChange);
  }

  get container(): Node {
    const { tree } = this.model;
    if (tree.root === NO_NODE) return NO_NODE;
    if (!this.settled) {
      this.settled = { container: usualRecords(tree), isChosen: false };
      queueMicrotask(this.onChange);
    }
    return this.settled.container;
  }

  get current(): Narrowable {
    const { model } = this;
    const key = [this.key, model.revision, model.tree.nodeCount].join();
    const { result } =
      this.known?.key === key && !this.usesSchema
        ? this.known
        : { result: resultOf(model.tree, this.container, this.resolved(this.all)) };
    this.known = { key, result };
    return result;
  }

  get key(): string {
    const keys = this.resolved(this.all).map((each) => ('steps' in each ? each : keyOfSearch(each)));
    return JSON.stringify([addressOf(this.model.tree, this.container), keys]);
  }

  get isNarrowed(): boolean {
    return this.all.length > 0;
  }

  /** The find bar's matches. Under conditions, they are those in the rows that these leave. */
  get matches(): Result | undefined {
    const { request, from } = this.finder;
    if (!request) return undefined;
    if (this.isShared) return this.current;
    const searching = this.searchingFor(request, from);
    if (request.mode === 'query' || (this.conditions.length === 0 && !('isInRows' in request)))
      return { type: 'matches', searching };
    return {
      type: 'within',
      searching,
      rows: resultOf(this.model.tree, this.container, this.resolved(this.conditions)),
    };
  }

  /** The run that lists the rows of a narrowed result. */
  get rows(): SearchRun {
    return this.isShared ? this.finder : this.ownRun;
  }

  /** The run whose matches are all that the tree shows, if there is one. */
  get filter(): SearchRun | undefined {
    const { finder, conditions } = this;
    if (finder.isFiltering && (finder.request?.mode !== 'query' || conditions.length === 0)) return finder;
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
    if ((!this.settled && !this.isNarrowed) || tree.root === NO_NODE) return undefined;
    const { current, all, conditions } = this;
    const parent = current.type === 'records' ? current.parent : undefined;
    const count = parent === undefined ? 0 : tree.childCount(parent);
    const state = tree.index.complete ? 'done' : 'running';
    const whole = { total: count, kept: count, state, progress: this.model.progress } as const;
    return {
      ...(this.isNarrowed ? this.rows.status : whole),
      key: this.key,
      container: parent === undefined ? undefined : { path: oneLine(shorten(displayPath(tree, parent), 200)), count },
      conditions: all.map((each, index) => ({ label: labelOf(each), isTyped: index === conditions.length })),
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
    return !isWhole(this.current) && state === 'done' && matches.total === matches.length && !this.hasRow(row);
  }

  async whenCounted(): Promise<{ rows: number; matches: number }> {
    await this.model.whenIndexed();
    await Promise.all([this.finder.whenDone(), this.ownRun.whenDone()]);
    const { error, state } = this.rows.status;
    if (error) throw new Failure(error.message);
    if (state === 'stopped') throw this.isNarrowed ? new Failure('The search was stopped. Run it again.') : cancelled();
    const rows = this.isNarrowed ? this.rows.matches.total : this.model.tree.childCount(this.container);
    return { rows, matches: this.finder.matches.total };
  }

  find(request: SearchRequest | undefined, from: Node, filter: boolean, label?: string): void {
    Object.assign(this.finder, { request, from, filter, label });
    this.restart();
  }

  add(condition: Held): void {
    const isSame = (other: Held): boolean => JSON.stringify(other) === JSON.stringify(condition);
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

  /** Without an index it removes all. */
  remove(index?: number): void {
    this.conditions = this.conditions.filter((_, each) => each !== (index ?? each));
    this.restart();
  }

  /** Conditions on the members of other records go, and so do queries, which have chosen rows of their own. */
  choose(container: Node): void {
    if (container !== this.container)
      this.conditions = this.conditions.filter((each) => 'request' in each && each.request.mode !== 'query');
    this.settled = { container, isChosen: true };
    this.restart();
  }

  /** `follow` gives the number that a node has now. A search whose node is gone refers to `fallback`. */
  didSwitch(follow: ((node: Node) => Node) | undefined, wasRoot: Node, fallback: Node): void {
    const { settled, finder } = this;
    const found = (node: Node): Node => (follow && node !== NO_NODE ? follow(node) : NO_NODE);
    const container = settled && wasRoot === this.model.tree.root ? found(settled.container) : NO_NODE;
    // A root that was taken for want of records gives way to those that an edit makes.
    const isMakeshift = settled?.container === wasRoot && !settled.isChosen && !this.isNarrowed;
    this.settled = settled && container !== NO_NODE && !isMakeshift ? { ...settled, container } : undefined;
    if (settled && !this.settled) void this.container;
    finder.from = found(finder.from) === NO_NODE ? fallback : found(finder.from);
    this.conditions = this.conditions
      .map((each) => (each.from === undefined ? each : { ...each, from: found(each.from) }))
      .filter(({ from }) => from !== NO_NODE);
    this.restart();
  }

  /** What the start of a document suggested may not be the records of the whole. */
  didGrow(): void {
    if (this.settled && !this.settled.isChosen) this.settled = undefined;
  }

  didAppend(firstChanged: Node): void {
    this.finder.goOn(firstChanged);
    this.ownRun.goOn(firstChanged);
  }

  didChangeSchema(): void {
    if (!this.findings.validation)
      this.conditions = this.conditions.filter((each) => !('request' in each && each.request.mode === 'violations'));
    if (this.usesSchema || !this.findings.validation) this.restart();
  }

  stop(): void {
    this.finder.stop();
    this.ownRun.stop();
  }

  /** Searches that refer to a node or a schema are left out, since neither may be there again. */
  save(): Pick<SavedView, 'records' | 'conditions'> {
    const { settled } = this;
    const conditions = this.conditions.filter(
      (each) => 'steps' in each || (each.from === undefined && each.request.mode !== 'violations'),
    );
    const isKept = settled && (settled.isChosen || conditions.length > 0);
    return {
      ...(isKept && { records: addressOf(this.model.tree, settled.container) }),
      ...(conditions.length > 0 && { conditions }),
    };
  }

  restoreConditions({ conditions = [] }: SavedView): void {
    this.conditions = conditions;
    this.restart();
  }

  /** False if the container is not there, or not yet. */
  restoreRecords({ records }: SavedView): boolean {
    const container = records ? nodeAt(this.model.tree, records) : NO_NODE;
    if (container === NO_NODE || !this.model.tree.isContainer(container)) return !records;
    if (container !== this.settled?.container) this.restart();
    this.settled = { container, isChosen: true };
    return true;
  }

  private get all(): Held[] {
    const { request, from, filter, label } = this.finder;
    const narrows = request && (filter || request.mode === 'query');
    return narrows ? [...this.conditions, { request, from, label }] : this.conditions;
  }

  private get usesSchema(): boolean {
    const requests = [
      this.finder.request,
      ...this.conditions.map((each) => ('request' in each ? each.request : undefined)),
    ];
    return requests.some((request) => request?.mode === 'violations');
  }

  private resolved(conditions: readonly Held[]): (ValueCondition | BoundSearch)[] {
    return conditions.map((each) => ('steps' in each ? each : this.searchingFor(each.request, each.from ?? NO_NODE)));
  }

  private searchingFor(request: SearchRequest, from: Node): BoundSearch {
    const violations = request.mode === 'violations' ? this.findings.validation?.known(request.cause) : undefined;
    return { request, from, violations };
  }

  private matchesOutside(parent: Node): number {
    const { matches } = this.finder;
    const before = (node: Node): number => matches.countBefore(node);
    return before(parent) + matches.length - before(this.model.tree.after(parent));
  }

  private restart(): void {
    const { finder, ownRun } = this;
    const { request } = finder;
    this.isShared = request?.mode === 'query' && !isPath(request.text);
    finder.start(request && (() => this.matches as Result), this.filter === finder);
    const isOwn = this.isNarrowed && !this.isShared;
    ownRun.start(isOwn ? () => this.current : undefined, this.filter === ownRun);
  }
}
