import { Failure, hasCode } from '../basics/failure';
import { MAX_SELECTED } from '../basics/limits';
import { oneLine, shorten } from '../basics/wording';
import type { Model, ModelListener } from '../document/model';
import type { Tab } from '../features/feature';
import { childContaining } from '../features/result/each-row';
import type { TextPart } from '../tree/edit/edit';
import { type Hit, KIND_NAMES, type KindName, NO_NODE, type Node } from '../tree/kind';
import { labelOf, lineage } from '../tree/relatives';
import type { ViewAction } from './actions';
import { nextAlike } from './next-alike';
import { ExtraRows, matchedChildren } from './extra-rows';
import type { Finder, FindStatus } from './finder';
import type { SchemaMarks } from './schema-marks';
import { TailFollower, type FollowState } from './tail-follower';
import { JumpHistory } from './jump-history';
import { Navigator } from './navigator';
import { type Row, RowMaker } from './rows';
import { restoreView, type SavedView, saveView } from './saved-view';
import { type ResultStatus, ViewResult } from './tab-result';
import type { ValidationStatus } from './validation';

/** Everything that a view shows at one moment. */
export interface Frame {
  revision: number;
  rowCount: number;
  top: number;
  /** The rows on screen, and some on each side to scroll into. */
  firstRow: number;
  rows: Row[];
  /** The ancestors of `rows[0]`, for the sticky rows. */
  around: Row[];
  canGo: { back: boolean; forward: boolean };
  focus?: { node: Node; row: number; kind: KindName; hasKey: boolean };
  selectedCount: number;
  /** An action was dropped, since its node is gone. */
  hasMissed?: boolean;
  /** The breadcrumbs from the root to the focus. A long path keeps only the root and the last few. */
  crumbs: { node: Node; depth: number; label: string }[];
  find?: FindStatus;
  result?: ResultStatus;
  /** The tree shows only what a search or the result has. */
  isFiltered: boolean;
  following: FollowState;
  validation?: ValidationStatus;
  /** How many marks come from an outside checker. */
  diagnosed: number;
}

const MAX_CRUMBS = 40;
const FOLLOWED_REVISIONS = 4;
const MARGIN_ROWS = 20;

/**
 * The state of one tab, kept in the document's thread. `act` takes the user's actions, and `frame` returns what to
 * draw. The class ties together navigation, search, the filter, following and saved state, and carries them across
 * edits. Several views can share one model.
 */
export class View implements ModelListener, Tab {
  navigator: Navigator;
  readonly result: ViewResult;
  readonly finder: Finder;
  private readonly following: TailFollower;
  private readonly jumps = new JumpHistory();
  private readonly closing = new AbortController();
  private rowMaker: RowMaker;
  /** Stored state that does not fit yet, since the index is still growing or the text is half typed. */
  private pendingState: SavedView | undefined;
  /** The last state that `save` made. It is used when the file has changed on disk and nodes can no longer be read. */
  private lastSaved: SavedView | undefined;
  /** A deferred jump to the first match at or after `node`, once one is found. A new query goes to its first match. */
  private pendingJump: { node: Node; why: 'search' | 'filter' | 'edit' | 'previous' } | undefined;
  /** Select All was requested while the filter was still searching. */
  private isSelectAllPending = false;
  /** For each of the last few revisions, a function that maps the nodes of the revision before to that revision. */
  private nodeMappings: ((node: Node) => Node)[] = [];
  /** The match that the view last jumped to. */
  private lastFound: Node = NO_NODE;
  private readonly extras = new ExtraRows();

  constructor(
    private readonly model: Model,
    private readonly schemaMarks: SchemaMarks,
    private readonly initialLevels: number,
    saved: SavedView | undefined,
    private readonly onChange: () => void,
  ) {
    this.result = new ViewResult(model, schemaMarks, () => this.onMatches());
    this.finder = this.result.finder;
    this.pendingState = saved?.version === 1 ? saved : undefined;
    this.following = new TailFollower(this.pendingState?.follows ? 'on' : 'off');
    this.navigator = new Navigator(model.tree, initialLevels);
    this.rowMaker = new RowMaker(model.tree, schemaMarks, model.holdsEntries);
    if (this.pendingState) this.result.restoreConditions(this.pendingState);
    this.restore();
    this.applyFilter();
    model.listeners.add(this);
  }

  get closed(): AbortSignal {
    return this.closing.signal;
  }

  hitsIn(node: Node, part: TextPart, text: string, isStart: boolean): Hit[] {
    const hit = this.finder.hitsOf(node)?.[part];
    return isStart ? this.finder.highlights(text, hit, 0) : hit ? this.finder.occurrences(text) : [];
  }

  violationsAt(node: Node): string[] {
    return this.schemaMarks.within(node, node + 1).map(({ message }) => message);
  }

  /** Called when the document's schema is replaced or removed. */
  didChangeSchema(): void {
    this.result.didChangeSchema();
    this.onMatches();
  }

  isMatch(node: Node): boolean {
    return this.finder.matches.indexOf(node) >= 0;
  }

  notify(): void {
    this.onChange();
  }

  close(): void {
    this.closing.abort();
    this.result.stop();
    this.model.listeners.delete(this);
  }

  /** The selection in document order, or the focus where nothing is selected. Nothing that a filter hides counts. */
  get selected(): Node[] {
    const { selection, focus, layout } = this.navigator;
    const nodes = selection.size > 0 ? [...selection].sort((a, b) => a - b) : focus === NO_NODE ? [] : [focus];
    if (!this.result.filter) return nodes;
    return this.pendingJump === undefined ? nodes.filter((node) => layout.shows(node)) : [];
  }

  /** Resolves once a Select All that was waiting for the filter has been carried out. */
  async whenSelected(): Promise<void> {
    if (this.isSelectAllPending) await this.result.filter?.whenDone();
  }

  save(): SavedView | undefined {
    try {
      const place = this.pendingState ? undefined : saveView(this.navigator);
      const saved = this.pendingState ?? (place && { ...place, ...this.result.save() });
      this.lastSaved = saved && this.following.state === 'on' ? { ...saved, follows: true } : saved;
    } catch (error) {
      if (!hasCode(error, 'file-changed')) throw error;
    }
    return this.lastSaved;
  }

  willLoad(): void {
    this.pendingState = this.save();
  }

  didSwitch(follow?: (node: Node) => Node): void {
    const earlier = this.navigator;
    const { tree } = this.model;
    const onScreen = follow && this.result.filter ? earlier.onScreen.map(follow) : [];
    this.extras.keepOnScreen(tree, onScreen);
    this.extras.renumberNearby(tree, follow);
    this.nodeMappings = follow ? [...this.nodeMappings, follow].slice(-FOLLOWED_REVISIONS) : [];
    this.jumps.remap(earlier.tree.root !== NO_NODE && tree.root !== NO_NODE ? follow : undefined);
    this.navigator = new Navigator(tree, this.initialLevels);
    this.rowMaker = new RowMaker(tree, this.schemaMarks, this.model.holdsEntries);
    this.navigator.height = earlier.height;
    if (follow && earlier.tree.root !== NO_NODE && tree.root !== NO_NODE) {
      this.pendingState = undefined;
      const { topRow } = earlier;
      if (this.result.filter)
        this.navigator.inheritFilter(earlier, this.extras.addedTo(new Float64Array(), true), follow);
      this.navigator.inherit(earlier, follow);
      if (earlier.top !== NO_NODE && follow(earlier.top) === NO_NODE) this.navigator.scrollTo(topRow);
    }
    this.pendingJump = undefined;
    this.isSelectAllPending = false;
    this.result.didSwitch(follow, earlier.tree.root, this.navigator.focus);
    this.restore();
    this.applyFilter();
  }

  didGrow(): void {
    this.result.didGrow();
    this.restore();
  }

  didAppend(firstChanged: Node): void {
    const { tree } = this.model;
    this.navigator.growInto(tree);
    this.rowMaker = new RowMaker(tree, this.schemaMarks, this.model.holdsEntries);
    this.result.didAppend(firstChanged);
  }

  /** The current number of a node from a recent revision, or NO_NODE. */
  currentNodeOf(node: Node, revision: number): Node {
    const { model, nodeMappings } = this;
    const shifted = model
      .renumberingsSince(revision)
      ?.reduce(
        (each: Node | undefined, step) => (each === undefined || each === NO_NODE ? each : step.map(each)),
        node,
      );
    if (shifted !== undefined) return model.find({ node: shifted, revision: model.revision });
    const age = revision >= model.numbering && revision <= model.revision ? 0 : model.revision - revision;
    if (age < 0 || age > nodeMappings.length) return NO_NODE;
    const found = nodeMappings
      .slice(nodeMappings.length - age)
      .reduce((each, follow) => (each === NO_NODE ? each : follow(each)), node);
    return model.find({ node: found, revision: model.revision });
  }

  act(action: ViewAction): void {
    const { navigator, finder, result, model } = this;
    this.following.onAction(action);
    if (action.type === 'resize') return navigator.act(action);
    if (action.type === 'find' && action.isRestored) return this.find(action);
    this.pendingState = undefined;
    if (action.type !== 'scroll' && action.type !== 'stopFind')
      [this.pendingJump, this.isSelectAllPending] = [undefined, false];
    switch (action.type) {
      case 'revealAddress':
        return this.jumpTo(model.require(action.address));
      case 'jump':
        return this.jumpTo(action.node);
      case 'retrace':
        return this.reveal([this.jumps.step(action.direction, navigator.focus) ?? navigator.focus]);
      case 'move': {
        const from = navigator.focus;
        navigator.act(action);
        if (action.to === 'first' || action.to === 'last') this.jumps.record(from, navigator.focus);
        return;
      }
      case 'nextProblem':
        return this.goToProblem(action.by);
      case 'nextAlike': {
        const found = nextAlike(model.tree, navigator.focus, action.by);
        if (found === NO_NODE) throw new Failure(`No ${action.by > 0 ? 'later' : 'earlier'} sibling has this path.`);
        return this.jumpTo(found);
      }
      case 'find':
        return this.find(action);
      case 'nextMatch':
        return this.goToMatch(
          result.findsEntries ? this.nextEntry(action.by) : finder.step(navigator.focus, action.by),
        );
      case 'follow':
        return;
      case 'stopFind':
        return result.stop();
      case 'selectSiblings':
        return this.selectSiblings();
      case 'showSurrounding':
        return this.showSurrounding();
      case 'keepSearch':
        return this.narrow(() => result.keepSearch());
      case 'addCondition':
        // The inspector would show a log's root with all its entries, beside the few that are left.
        if (model.holdsEntries && navigator.focus === model.tree.root) this.pendingJump = { node: 0, why: 'search' };
        return this.narrow(() => result.add(action.condition));
      case 'removeCondition':
        return this.narrow(() => result.remove(action.index));
      case 'chooseRecords':
        return this.narrow(() => result.choose(model.require(action.address)));
      default:
        return navigator.act(action);
    }
  }

  /**
   * Selects the nodes that an edit returned. After a deletion under a filter, it selects the next match instead of a
   * hidden sibling.
   */
  showEdited(nodes: readonly Node[], isDeletion: boolean): void {
    this.following.onAction({ type: 'revealFocus' });
    const { navigator, result } = this;
    if (!result.filter || nodes.length === 0) return this.reveal(nodes);
    const { current } = result;
    const isInRow =
      current.type === 'records' && navigator.tree.level(nodes[0]) > navigator.tree.level(current.parent) + 1;
    if (isDeletion && !isInRow) {
      navigator.act({ type: 'select', node: nodes[0], how: 'only' });
      this.pendingJump = { node: nodes[0], why: 'edit' };
      return;
    }
    this.extras.keepEdited(navigator.tree, nodes);
    this.applyFilter();
    this.reveal(nodes);
  }

  private find({ request, filter = false, from, label, isRestored }: ViewAction & { type: 'find' }): void {
    const { navigator, finder, model } = this;
    const isSame = finder.request !== undefined && JSON.stringify(request) === JSON.stringify(finder.request);
    // While the user refines a search, the focus follows its matches, and the scope must not follow the focus.
    const keepsFrom = isSame || (finder.request !== undefined && navigator.focus === this.lastFound);
    const origin = from ? model.require(from) : keepsFrom ? finder.from : navigator.focus;
    const isRefiltered = isSame && origin === finder.from && filter !== finder.filter;
    if (request && !isRestored && (filter || !isRefiltered))
      this.pendingJump = { node: navigator.focus, why: isRefiltered ? 'filter' : 'search' };
    this.narrow(() => this.result.find(request, origin, filter, label));
  }

  private narrow(change: () => void): void {
    change();
    this.extras.clear();
    // The rows stay as they are until the first matches are there, so that typing does not make them flicker.
    if (this.result.filter?.state !== 'running') this.applyFilter();
  }

  private applyFilter(): void {
    const run = this.result.filter;
    this.navigator.setFilter(run && this.extras.addedTo(run.matches.shown, run.state === 'running'));
  }

  /** Select All. Under a filter it selects the matching siblings, and no row that is shown for another reason. */
  private selectSiblings(): void {
    const { navigator, result } = this;
    const run = result.filter;
    this.isSelectAllPending = run?.state === 'running';
    if (this.isSelectAllPending) return;
    const { tree, focusParent } = navigator;
    const isInRow = lineage(tree, focusParent).some((node) => result.hasRow(node) || run?.matches.indexOf(node) !== -1);
    if (!run || isInRow) navigator.act({ type: 'selectSiblings' });
    else navigator.selectAll(matchedChildren(tree, run.matches.shown, focusParent, MAX_SELECTED));
  }

  /** Shows the records around the focused one that the filter hides. Each call shows more of them. */
  private showSurrounding(): void {
    const { navigator, result, extras } = this;
    const { tree } = navigator;
    const { current } = result;
    const record = childContaining(
      tree,
      current.type === 'records' ? current.parent : result.container,
      navigator.focus,
    );
    if (!result.filter) throw new Failure('No filter hides anything, so the surrounding entries are shown already.');
    if (record === NO_NODE) throw new Failure('Select an entry first.');
    const rowOnScreen = navigator.layout.rowOf(navigator.focus) - navigator.topRow;
    extras.showAround(tree, record);
    this.applyFilter();
    navigator.scrollTo(
      navigator.layout.rowOf(navigator.focus) - Math.max(rowOnScreen, Math.floor(navigator.height / 2)),
    );
  }

  /** The rows that an edit has just taken out of the result. */
  private rowsThatLeftResult(): Set<Node> {
    const {
      result,
      navigator: { tree },
    } = this;
    if (result.filter?.state !== 'done') return new Set();
    const { current } = result;
    const unmatched = this.extras.unmatched(result.filter.matches.shown);
    const isOutside = (node: Node): boolean =>
      node > (current.type === 'records' ? current.parent : tree.root) &&
      !lineage(tree, node).some((each) => result.hasRow(each));
    const outside = new Set(unmatched.filter(isOutside));
    return new Set([...outside].filter((node) => !outside.has(tree.parent(node))));
  }

  private jumpTo(node: Node): void {
    this.jumps.record(this.navigator.focus, node);
    this.reveal([node]);
  }

  private reveal(nodes: readonly Node[]): void {
    if (nodes.length === 0 || nodes[0] < this.model.tree.root) return;
    this.pendingState = undefined;
    this.navigator.reveal(nodes);
  }

  /** After a replacement the search runs again, so the next match may not be known yet. */
  goToNextMatchWhenFound(): void {
    this.pendingJump = { node: this.navigator.focus + 1, why: 'edit' };
    this.onMatches();
  }

  frame(): Frame {
    const { navigator, finder } = this;
    this.following.beforeFrame(navigator);
    const { tree, layout, focus, topRow, height } = navigator;
    const firstRow = Math.max(0, topRow - MARGIN_ROWS);
    const path = focus === NO_NODE ? [] : lineage(tree, focus).map((node, depth) => ({ node, depth }));
    const rows = this.rowMaker.rows(navigator, finder, firstRow, topRow - firstRow + height + MARGIN_ROWS);
    const left = this.rowsThatLeftResult();
    return {
      revision: this.model.revision,
      rowCount: layout.rowCount,
      top: topRow,
      firstRow,
      rows: rows.map((row) => {
        if (left.has(row.node)) return { ...row, hasLeft: true };
        return this.extras.isNearby(row.node) && !this.result.hasRow(row.node) ? { ...row, isNearby: true } : row;
      }),
      around: rows.length > 0 ? this.rowMaker.stickyRows(rows[0].node, finder) : [],
      canGo: this.jumps.possible,
      focus:
        focus === NO_NODE
          ? undefined
          : {
              node: focus,
              row: layout.rowOf(focus),
              kind: KIND_NAMES[tree.kind(focus)],
              hasKey: tree.key(focus, 1) !== undefined,
            },
      selectedCount: navigator.selection.size,
      crumbs: path
        .filter(({ depth }) => depth === 0 || depth >= path.length - MAX_CRUMBS)
        .map((crumb) => ({ ...crumb, label: oneLine(shorten(labelOf(tree, crumb.node, 41), 40)) })),
      find: this.result.findsEntries ? this.statusOfEntries() : finder.statusAt(focus),
      result: this.result.status,
      isFiltered: this.result.filter !== undefined,
      following: this.following.state,
      validation: this.schemaMarks.validation?.status,
      diagnosed: this.schemaMarks.diagnosedCount,
    };
  }

  private restore(): void {
    if (!this.pendingState) return;
    const { index } = this.model.tree;
    const hasRecords = this.result.restoreRecords(this.pendingState);
    const fits = restoreView(this.navigator, this.pendingState) && hasRecords;
    if (index.complete && (fits || index.errors === 0)) this.pendingState = undefined;
  }

  /** The entry of the result after or before the focused one, wrapping at the ends. */
  private nextEntry(by: 1 | -1): Node {
    const { matches } = this.result.rows;
    const entry = lineage(this.model.tree, this.navigator.focus).at(1) ?? 0;
    const index = matches.countBefore(entry) + (by < 0 ? -1 : Number(this.result.hasRow(entry)));
    // After a late entry the search runs again, and may not have come this far.
    if (this.result.rows.state === 'running' && matches.indexFrom(entry + Number(by > 0)) < 0) {
      this.pendingJump = { node: entry + Number(by > 0), why: by > 0 ? 'search' : 'previous' };
      return NO_NODE;
    }
    return matches.length === 0 ? NO_NODE : matches.at((index + matches.length) % matches.length);
  }

  private statusOfEntries(): FindStatus {
    const { status, matches } = this.result.rows;
    return { ...status, current: matches.indexOf(lineage(this.model.tree, this.navigator.focus).at(1) ?? 0) + 1 };
  }

  private goToMatch(node: Node): void {
    if (node === NO_NODE) return;
    // Only the first of several jumps between matches is recorded, so that one step back leaves them all.
    if (this.navigator.focus !== this.lastFound) this.jumps.record(this.navigator.focus, node);
    this.lastFound = node;
    this.reveal([node]);
  }

  private onMatches(): void {
    try {
      if (this.result.filter) this.applyFilter();
      if (this.isSelectAllPending) this.selectSiblings();
      this.runPendingJump();
    } catch (error) {
      // If there are too many rows to select, the selection stays as it was.
      if (!hasCode(error, 'refused')) throw error;
    } finally {
      this.onChange();
    }
  }

  private runPendingJump(): void {
    const { finder, pendingJump, navigator } = this;
    // A filtered log goes to an entry, since going to the match inside it would expand it.
    const run = finder.request && !this.result.findsEntries ? finder : this.result.filter;
    if (!pendingJump || !run) return;
    const { matches } = run;
    const { request } = finder;
    const isOrdered =
      request?.mode === 'equal' || (request?.mode === 'text' && (request.order ?? 'preorder') === 'preorder');
    const index =
      isOrdered || (pendingJump.why !== 'search' && matches.inDocumentOrder) ? matches.indexFrom(pendingJump.node) : 0;
    if ((index < 0 || matches.length === 0) && run.state === 'running') return;
    this.pendingJump = undefined;
    if (pendingJump.why === 'previous') return this.goToMatch(this.nextEntry(-1));
    const isInMatch = (): boolean =>
      lineage(navigator.tree, navigator.focus).some((node) => matches.indexOf(node) >= 0);
    if (pendingJump.why === 'filter' && (navigator.layout.shows(navigator.focus) || isInMatch()))
      return this.reveal([navigator.focus]);
    if (matches.length === 0) return;
    const current =
      index < 0 && pendingJump.why === 'edit' && this.result.filter ? matches.length - 1 : Math.max(0, index);
    if (run === finder) finder.current = current;
    this.goToMatch(matches.at(current));
  }

  private goToProblem(by: 1 | -1): void {
    const { tree } = this.model;
    const { focus } = this.navigator;
    const damaged = this.model.problems().map(({ node }) => Math.max(node, tree.root));
    const nodes = [...damaged, ...this.schemaMarks.around(focus)].sort((a, b) => by * (a - b));
    const node = nodes.find((each) => by * (each - focus) > 0) ?? nodes.at(0);
    if (node !== undefined && tree.root !== NO_NODE) this.jumpTo(node);
  }
}
