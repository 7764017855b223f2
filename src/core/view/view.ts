import { bisect } from '../basics/bisect';
import { Failure, hasCode } from '../basics/failure';
import { oneLine, shorten } from '../basics/wording';
import type { Model, ModelListener } from '../document/model';
import type { Tab } from '../features/feature';
import { keyOfSearch, type Searching, violationSearchIn } from '../features/search/request';
import type { TextPart } from '../tree/edit/edit';
import { type Hit, KIND_NAMES, type KindName, NO_NODE, type Node } from '../tree/kind';
import { labelOf, lineage } from '../tree/relatives';
import type { Action } from './actions';
import { nextAlike } from './alike';
import { Finder, type FindStatus } from './finder';
import type { Findings } from './findings';
import { Following, type FollowState } from './following';
import { Jumps } from './jumps';
import { Navigator } from './navigator';
import { type Row, RowMaker } from './rows';
import { restoreView, type SavedView, saveView } from './saved-view';
import type { ValidationStatus } from './validation';

/** Everything that a view shows at one moment. */
export interface Frame {
  revision: number;
  rowCount: number;
  top: number;
  /** The rows on screen, and some on each side to scroll into. */
  firstRow: number;
  rows: Row[];
  /** The containers around the first of them. */
  around: Row[];
  canGo: { back: boolean; forward: boolean };
  focus?: { node: Node; row: number; kind: KindName; hasKey: boolean };
  selectedCount: number;
  /** An action was dropped, since its node is gone. */
  hasMissed?: boolean;
  /** From the root to the focus. Of a long path, the root and the last few. */
  crumbs: { node: Node; depth: number; label: string }[];
  find?: FindStatus;
  /** Changes when the search that narrows the view does. */
  narrowing: string;
  following: FollowState;
  validation?: ValidationStatus;
  /** How many marks another checker has given. */
  diagnosed: number;
}

const MOST_CRUMBS = 40;
const FOLLOWED_REVISIONS = 4;
const MARGIN_ROWS = 20;

/** One tab's window on a document. Several can share a model. */
export class View implements ModelListener, Tab {
  navigator: Navigator;
  readonly finder: Finder;
  private readonly following: Following;
  private readonly jumps = new Jumps();
  private readonly closing = new AbortController();
  private rowMaker: RowMaker;
  /** Stored state that does not fit yet, since the index is still growing or the text is half typed. */
  private pending: SavedView | undefined;
  /** Stands in for the present state when the file has changed, and that can no longer be read. */
  private lastSaved: SavedView | undefined;
  /** Once the search has a match at or after this node, the view goes there. */
  private awaitedMatch: Node | undefined;
  /** For each of the last few revisions, where the nodes of the one before have gone. */
  private successions: ((node: Node) => Node)[] = [];
  private lastFound: Node = NO_NODE;
  /** What was just edited, and its ancestors, stay in sight under a filter that they do not match. */
  private pinned: Node[] = [];

  constructor(
    private readonly model: Model,
    private readonly findings: Findings,
    private readonly initialLevels: number,
    saved: SavedView | undefined,
    private readonly onChange: () => void,
  ) {
    this.finder = new Finder(model, findings, () => this.onMatches());
    this.pending = saved?.version === 1 ? saved : undefined;
    this.following = new Following(this.pending?.follows ? 'on' : 'off');
    this.navigator = new Navigator(model.tree, initialLevels);
    this.rowMaker = new RowMaker(model.tree, findings);
    this.restore();
    model.listeners.add(this);
  }

  get search(): Searching | undefined {
    return this.finder.searching;
  }

  get narrowing(): Searching | undefined {
    const { search } = this;
    return search?.request.mode === 'query' || this.finder.filter ? search : undefined;
  }

  get closed(): AbortSignal {
    return this.closing.signal;
  }

  get firstMatch(): Node {
    return this.finder.matches.length > 0 ? this.finder.matches.at(0) : NO_NODE;
  }

  hitsIn(node: Node, part: TextPart, text: string, isStart: boolean): Hit[] {
    const hit = this.finder.hitsOf(node)?.[part];
    return isStart ? this.finder.highlights(text, hit, 0) : hit ? this.finder.occurrences(text) : [];
  }

  marksAt(node: Node): string[] {
    return this.findings.within(node, node + 1).map(({ message }) => message);
  }

  /** The document has got another schema, or has none any more. */
  didChangeSchema(): void {
    const { request, from, filter } = this.finder;
    if (request && violationSearchIn(request)) this.finder.start(request, from, filter);
    this.onChange();
  }

  isMatch(node: Node): boolean {
    return this.finder.matches.indexOf(node) >= 0;
  }

  notify(): void {
    this.onChange();
  }

  close(): void {
    this.closing.abort();
    this.finder.stop();
    this.model.listeners.delete(this);
  }

  /** The selection in document order, or the focus where nothing is selected. Nothing that a filter hides counts. */
  get selected(): Node[] {
    const { selection, focus, layout } = this.navigator;
    const nodes = selection.size > 0 ? [...selection].sort((a, b) => a - b) : focus === NO_NODE ? [] : [focus];
    if (!this.finder.isFiltering) return nodes;
    return this.awaitedMatch === undefined ? nodes.filter((node) => layout.shows(node)) : [];
  }

  save(): SavedView | undefined {
    try {
      const saved = this.pending ?? saveView(this.navigator);
      this.lastSaved = saved && this.following.state === 'on' ? { ...saved, follows: true } : saved;
    } catch (error) {
      if (!hasCode(error, 'file-changed')) throw error;
    }
    return this.lastSaved;
  }

  willLoad(): void {
    this.pending = this.save();
  }

  didSwitch(follow?: (node: Node) => Node): void {
    const earlier = this.navigator;
    const { tree } = this.model;
    this.pinned = [];
    this.successions = follow ? [...this.successions, follow].slice(-FOLLOWED_REVISIONS) : [];
    this.jumps.keep(earlier.tree.root !== NO_NODE && tree.root !== NO_NODE ? follow : undefined);
    this.navigator = new Navigator(tree, this.initialLevels);
    this.rowMaker = new RowMaker(tree, this.findings);
    this.navigator.height = earlier.height;
    if (follow && earlier.tree.root !== NO_NODE && tree.root !== NO_NODE) {
      this.pending = undefined;
      const { topRow } = earlier;
      this.navigator.inherit(earlier, follow);
      if (earlier.top !== NO_NODE && follow(earlier.top) === NO_NODE) this.navigator.scrollTo(topRow);
    }
    this.restore();
    const { request, from, filter } = this.finder;
    if (!request) return;
    const followed = follow && from !== NO_NODE ? follow(from) : NO_NODE;
    this.awaitedMatch = undefined;
    this.finder.start(request, followed === NO_NODE ? this.navigator.focus : followed, filter);
  }

  didGrow(): void {
    this.restore();
  }

  didAppend(firstChanged: Node): void {
    const { tree } = this.model;
    this.navigator.growInto(tree);
    this.rowMaker = new RowMaker(tree, this.findings);
    this.finder.goOn(firstChanged);
  }

  /** The number that a node of a recent revision has now, or NO_NODE. */
  presentOf(node: Node, revision: number): Node {
    const { model, successions } = this;
    const age = revision >= model.numbering && revision <= model.revision ? 0 : model.revision - revision;
    if (age < 0 || age > successions.length) return NO_NODE;
    const found = successions
      .slice(successions.length - age)
      .reduce((each, follow) => (each === NO_NODE ? each : follow(each)), node);
    return model.find({ node: found, revision: model.revision });
  }

  act(action: Action): void {
    const { navigator, finder, model } = this;
    this.following.notice(action);
    if (action.type === 'resize') return navigator.act(action);
    this.pending = undefined;
    if (action.type !== 'scroll' && action.type !== 'stopFind') this.awaitedMatch = undefined;
    switch (action.type) {
      case 'revealAddress':
        return this.jumpTo(model.require(action.address));
      case 'jump':
        return this.jumpTo(action.node);
      case 'retrace':
        return this.reveal([this.jumps.travel(action.direction, navigator.focus) ?? navigator.focus]);
      case 'move': {
        const from = navigator.focus;
        navigator.act(action);
        if (action.to === 'first' || action.to === 'last') this.jumps.note(from, navigator.focus);
        return;
      }
      case 'nextProblem':
        return this.goToProblem(action.by);
      case 'nextAlike': {
        const found = nextAlike(model.tree, navigator.focus, action.by);
        if (found === NO_NODE) throw new Failure(`No ${action.by > 0 ? 'later' : 'earlier'} sibling has this path.`);
        return this.jumpTo(found);
      }
      case 'find': {
        // While the user refines a search, the focus follows its matches, and the scope must not follow the focus.
        const keepsFrom = finder.request !== undefined && navigator.focus === this.lastFound;
        finder.start(
          action.request,
          action.from ? model.require(action.from) : keepsFrom ? finder.from : navigator.focus,
          action.filter ?? false,
        );
        this.awaitedMatch = navigator.focus;
        this.pinned = [];
        if (!action.request || !action.filter) navigator.setFilter(undefined);
        return;
      }
      case 'nextMatch':
        return this.goToMatch(finder.step(navigator.focus, action.by));
      case 'follow':
        return;
      case 'stopFind':
        return finder.stop();
      default:
        return navigator.act(action);
    }
  }

  /** Selects what an edit left. After a deletion under a filter that is the next match, not a hidden sibling. */
  showEdited(nodes: readonly Node[], isDeletion: boolean): void {
    this.following.notice({ type: 'revealFocus' });
    this.reveal(nodes);
    if (!this.finder.isFiltering || nodes.length === 0) return;
    if (isDeletion) this.awaitedMatch = nodes[0];
    else this.pinned = [...new Set([...lineage(this.model.tree, nodes[0]), ...nodes])];
  }

  private jumpTo(node: Node): void {
    this.jumps.note(this.navigator.focus, node);
    this.reveal([node]);
  }

  private reveal(nodes: readonly Node[]): void {
    if (nodes.length === 0 || nodes[0] < this.model.tree.root) return;
    this.pending = undefined;
    this.navigator.reveal(nodes);
  }

  /** After a replacement the search runs again, so the next match may not be known yet. */
  goToNextMatchWhenFound(): void {
    this.awaitedMatch = this.navigator.focus + 1;
    this.onMatches();
  }

  frame(): Frame {
    const { navigator, finder } = this;
    this.following.place(navigator);
    const { tree, layout, focus, topRow, height } = navigator;
    const firstRow = Math.max(0, topRow - MARGIN_ROWS);
    const path = focus === NO_NODE ? [] : lineage(tree, focus).map((node, depth) => ({ node, depth }));
    const rows = this.rowMaker.rows(navigator, finder, firstRow, topRow - firstRow + height + MARGIN_ROWS);
    return {
      revision: this.model.revision,
      rowCount: layout.rowCount,
      top: topRow,
      firstRow,
      rows,
      around: rows.length > 0 ? this.rowMaker.around(rows[0].node, finder) : [],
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
        .filter(({ depth }) => depth === 0 || depth >= path.length - MOST_CRUMBS)
        .map((crumb) => ({ ...crumb, label: oneLine(shorten(labelOf(tree, crumb.node, 41), 40)) })),
      find: finder.status(focus),
      narrowing: keyOfSearch(this.narrowing),
      following: this.following.state,
      validation: this.findings.validation?.status,
      diagnosed: this.findings.diagnosedCount,
    };
  }

  private restore(): void {
    if (!this.pending) return;
    const { index } = this.model.tree;
    const fits = restoreView(this.navigator, this.pending);
    if (index.complete && (fits || index.errors === 0)) this.pending = undefined;
  }

  private goToMatch(node: Node): void {
    if (node === NO_NODE) return;
    // One step back leaves a whole run of matches.
    if (this.navigator.focus !== this.lastFound) this.jumps.note(this.navigator.focus, node);
    this.lastFound = node;
    this.reveal([node]);
  }

  private onMatches(): void {
    const { finder, navigator } = this;
    const { matches } = finder;
    try {
      if (finder.filter) navigator.setFilter(this.withPinned(matches.shown));
      if (this.awaitedMatch !== undefined && matches.length > 0) {
        const isOrdered =
          matches.inDocumentOrder &&
          finder.request?.mode === 'text' &&
          (finder.request.order ?? 'preorder') === 'preorder';
        const index = isOrdered || finder.request?.mode === 'equal' ? matches.indexFrom(this.awaitedMatch) : 0;
        if (index >= 0 || finder.state !== 'running') {
          this.awaitedMatch = undefined;
          finder.current = Math.max(0, index);
          this.goToMatch(matches.at(finder.current));
        }
      }
    } finally {
      this.onChange();
    }
  }

  private withPinned(shown: Float64Array): Float64Array {
    const missing = this.pinned.filter((node) => shown[bisect(shown.length, (index) => shown[index] < node)] !== node);
    if (missing.length === 0) return shown;
    const all = new Float64Array(shown.length + missing.length);
    all.set(shown);
    all.set(missing, shown.length);
    return all.sort();
  }

  private goToProblem(by: 1 | -1): void {
    const { tree } = this.model;
    const { focus } = this.navigator;
    const damaged = this.model.problems().map(({ node }) => Math.max(node, tree.root));
    const nodes = [...damaged, ...this.findings.around(focus)].sort((a, b) => by * (a - b));
    const node = nodes.find((each) => by * (each - focus) > 0) ?? nodes.at(0);
    if (node !== undefined && tree.root !== NO_NODE) this.jumpTo(node);
  }
}
