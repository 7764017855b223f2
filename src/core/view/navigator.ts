import { Failure } from '../basics/failure';
import { MAX_SELECTED } from '../basics/limits';
import { formatCount } from '../basics/wording';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';
import { children, labelOf, lineage } from '../tree/relatives';
import type { Motion, Navigation } from './actions';
import { ALL_LEVELS, Layout, type ExpansionRules } from './layout';
import { stickyCount } from './sticky';

/** Type-ahead gives up after this many rows, since a search is the tool for more. */
const TYPE_AHEAD_ROWS = 20_000;

/** Expansion, selection and scroll position of one view: a state machine that knows nothing of drawing. */
export class Navigator {
  rules: ExpansionRules = new Map();
  focus: Node;
  selection: Set<Node>;
  /** The node on the top row. It stays on top when rows above it appear or disappear. */
  top: Node;
  /** How many whole rows fit on screen. */
  height = 30;
  /** The fixed end of a range selection. */
  private anchor: Node;
  /** The nodes that a filter shows, with separate expansion rules. The unfiltered `rules` are kept for afterwards. */
  private filter: { nodes: Float64Array; rules: ExpansionRules } | undefined;
  private built: { layout: Layout; nodeCount: number } | undefined;
  /** The counts that one `Layout` passes on to the next. */
  private layoutCache = new Map<string, number>();

  constructor(
    public tree: Tree,
    private readonly initialLevels: number,
  ) {
    this.focus = this.top = this.anchor = tree.root;
    this.selection = new Set(tree.root === NO_NODE ? [] : [tree.root]);
  }

  get layout(): Layout {
    const { tree, filter } = this;
    if (this.built?.nodeCount === tree.nodeCount) return this.built.layout;
    if (this.built || !tree.index.complete || this.layoutCache.size > 10 * this.rules.size + 100)
      this.layoutCache = new Map();
    // The root can change while indexing, when a second top-level value turns the file into records.
    if (tree.root !== NO_NODE && !this.rules.has(tree.root))
      this.rules.set(tree.root, { open: true, levels: this.initialLevels });
    const layoutCache = tree.index.complete ? this.layoutCache : undefined;
    this.built = {
      layout: new Layout(tree, filter?.rules ?? this.rules, filter?.nodes, layoutCache),
      nodeCount: tree.nodeCount,
    };
    return this.built.layout;
  }

  get topRow(): number {
    return Math.max(0, Math.min(this.layout.rowOf(this.top), this.layout.rowCount - this.height));
  }

  /** Switches to a tree that has the same nodes as the current one, and more at its end. */
  growInto(tree: Tree): void {
    this.tree = tree;
    this.built = undefined;
    this.layoutCache = new Map();
  }

  /** Takes over what was opened and closed under the filter of an earlier navigator. */
  inheritFilter(earlier: Navigator, nodes: Float64Array, follow: (node: Node) => Node): void {
    const rules: ExpansionRules = new Map(
      [...(earlier.filter?.rules ?? [])].map(([node, rule]) => [follow(node), rule]),
    );
    rules.delete(NO_NODE);
    this.filter = { nodes, rules };
    this.built = undefined;
  }

  /** The nodes of the rows on screen. */
  get onScreen(): Node[] {
    const { layout, topRow, height } = this;
    const nodes = layout.rowCount > 0 ? [layout.nodeAt(topRow)] : [];
    for (
      let next;
      nodes.length > 0 && nodes.length <= height && (next = layout.next(nodes[nodes.length - 1])) !== NO_NODE;
    )
      nodes.push(next);
    return nodes;
  }

  /** The container whose children Select All selects: the parent of the focus, or else the root. */
  get focusParent(): Node {
    return Math.max(this.tree.root, this.tree.parent(this.focus));
  }

  selectAll(nodes: readonly Node[]): void {
    checkSelectionSize(nodes.length);
    if (nodes.length > 0) this.selection = new Set(nodes);
  }

  setFilter(nodes: Float64Array | undefined): void {
    if (!nodes && !this.filter) return;
    this.filter = nodes && { nodes, rules: this.filter?.rules ?? (new Map() as ExpansionRules) };
    this.built = undefined;
    if (!nodes && this.focus !== NO_NODE) this.reveal([this.focus]);
  }

  act(action: Navigation): void {
    if (action.type === 'resize') this.height = Math.max(1, action.height);
    const { tree, layout } = this;
    if (layout.rowCount === 0) return;
    const node = ('node' in action ? action.node : undefined) ?? this.focus;
    switch (action.type) {
      case 'scroll':
        return this.scrollTo(action.top);
      case 'move':
        return this.move(action.to, action.selection);
      case 'select':
        return this.select(node, action.how);
      case 'selectSiblings':
        return this.selectSiblings();
      case 'toggle':
        if (layout.isExpanded(node)) return this.close(node, action.recursive);
        return this.open(node, action.recursive ? ALL_LEVELS : undefined);
      case 'expand':
        return this.keepingFocusOnScreen(() => this.open(action.whole ? tree.root : node, action.levels));
      case 'collapse':
        return this.close(node, true);
      case 'expandSiblings':
        return this.keepingFocusOnScreen(() => this.expandSiblings());
      case 'typeAhead':
        return this.typeAhead(action.text.toLowerCase());
      case 'revealFocus':
      case 'reveal':
        return this.reveal([node]);
    }
  }

  /** Opens whatever hides some nodes, selects them and scrolls to the first. */
  reveal(nodes: readonly Node[]): void {
    const [node] = nodes;
    if (!this.layout.shows(node)) {
      const path = lineage(this.tree, node);
      path.slice(0, -1).forEach((ancestor, depth) => {
        const rule = this.activeRules.get(ancestor);
        // Under a filter, a node that is no match needs its parent opened in full.
        const isLeftOut = this.filter && !this.filter.nodes.includes(path[depth + 1]);
        this.activeRules.set(ancestor, { open: true, levels: rule?.levels ?? (isLeftOut ? 1 : undefined) });
      });
      this.built = undefined;
    }
    this.focus = this.anchor = node;
    this.selection = new Set(nodes);
    const row = this.layout.rowOf(node);
    const { topRow, height } = this;
    if (row < topRow - 1 || row > topRow + height) this.scrollTo(row - Math.floor(height / 2));
    else this.scrollToFocus();
  }

  /** Takes over the state of an earlier navigator. `follow` maps its nodes to this tree's, or to NO_NODE. */
  inherit(earlier: Pick<Navigator, 'rules' | 'focus' | 'selection' | 'top'>, follow: (node: Node) => Node): void {
    if (this.tree.root === NO_NODE) return;
    const found = (node: Node): Node => (node === NO_NODE ? NO_NODE : follow(node));
    this.rules = new Map([...earlier.rules].map(([node, rule]) => [found(node), rule]));
    this.rules.delete(NO_NODE);
    this.built = undefined;
    this.focus = this.anchor = Math.max(this.tree.root, found(earlier.focus));
    const selected = [...earlier.selection].map(found).filter((node) => node !== NO_NODE);
    this.selection = new Set(selected.length > 0 ? selected : [this.focus]);
    this.top = Math.max(this.tree.root, found(earlier.top));
    if (!this.filter) this.keepFocusShown();
  }

  scrollTo(row: number): void {
    const { rowCount } = this.layout;
    if (rowCount > 0) this.top = this.layout.nodeAt(Math.max(0, Math.min(Math.floor(row), rowCount - this.height)));
  }

  private get activeRules(): ExpansionRules {
    return this.filter?.rules ?? this.rules;
  }

  private scrollToFocus(): void {
    const row = this.layout.rowOf(this.focus);
    const covered = stickyCount(this.tree.depth(this.focus), this.height);
    this.scrollTo(Math.max(Math.min(this.topRow, row - covered), row - this.height + 1));
  }

  /** Runs `change`, and scrolls if rows that opened above the focus have pushed it off the screen. */
  private keepingFocusOnScreen(change: () => void): void {
    const onScreen = this.layout.rowOf(this.focus) - this.topRow;
    change();
    const now = this.layout.rowOf(this.focus) - this.topRow;
    if (onScreen >= 0 && onScreen < this.height && (now < 0 || now >= this.height))
      this.scrollTo(this.layout.rowOf(this.focus) - onScreen);
  }

  private deleteRulesBelow(node: Node): void {
    const end = this.tree.after(node);
    for (const other of this.activeRules.keys()) if (other > node && other < end) this.activeRules.delete(other);
  }

  private open(node: Node, levels?: number): void {
    if (!this.tree.isContainer(node)) return;
    if (levels !== undefined) this.deleteRulesBelow(node);
    this.activeRules.set(node, { open: true, levels: levels ?? this.activeRules.get(node)?.levels });
    this.built = undefined;
    this.keepFocusShown();
  }

  private close(node: Node, recursive = false): void {
    if (recursive) this.deleteRulesBelow(node);
    this.activeRules.set(node, { open: false, levels: recursive ? 1 : this.activeRules.get(node)?.levels });
    this.built = undefined;
    this.keepFocusShown();
  }

  /** Moves a hidden focus to its nearest visible ancestor, and deselects hidden nodes. */
  private keepFocusShown(): void {
    const { layout } = this;
    if (!layout.shows(this.focus)) {
      this.focus = this.anchor =
        lineage(this.tree, this.focus).findLast((node) => layout.shows(node)) ?? this.tree.root;
      this.selection = new Set([this.focus]);
      this.scrollToFocus();
    }
    this.selection = new Set([...this.selection].filter((node) => layout.shows(node)));
  }

  private expandSiblings(): void {
    const parent = this.tree.parent(this.focus);
    if (parent === NO_NODE) return this.open(this.focus);
    const { activeRules } = this;
    for (const [node, rule] of activeRules)
      if (this.tree.parent(node) === parent) activeRules.set(node, { ...rule, open: true });
    const isOpenAlready = this.layout.isExpanded(this.focus) && !activeRules.has(this.focus);
    if (!isOpenAlready)
      activeRules.set(parent, { open: true, levels: Math.max(2, activeRules.get(parent)?.levels ?? 0) });
    this.built = undefined;
  }

  private move(motion: Motion, selection?: 'extend' | 'keep'): void {
    const { tree, layout, focus, height } = this;
    const row = layout.rowOf(focus);
    if (motion === 'in' && !layout.isExpanded(focus)) return this.open(focus);
    if (motion === 'out' && layout.isExpanded(focus)) return this.close(focus);
    const page = Math.max(1, height - 1);
    const rows = {
      up: row - 1,
      down: row + 1,
      in: row + 1,
      pageUp: row - page,
      pageDown: row + page,
      first: 0,
      last: Infinity,
    };
    const target =
      motion === 'out'
        ? Math.max(tree.root, tree.parent(focus))
        : layout.nodeAt(Math.max(0, Math.min(rows[motion], layout.rowCount - 1)));
    if (selection === 'keep') this.focus = target;
    else this.select(target, selection === 'extend' ? 'range' : 'only');
    this.scrollToFocus();
  }

  private select(node: Node, how: 'only' | 'toggle' | 'range' | 'include'): void {
    if (how === 'range') {
      const { layout } = this;
      const [first, last] = [Math.min(this.anchor, node), Math.max(this.anchor, node)];
      checkSelectionSize(layout.rowOf(last) - layout.rowOf(first) + 1);
      this.selection = new Set();
      for (let each = layout.next(first - 1); each !== NO_NODE && each <= last; each = layout.next(each))
        this.selection.add(each);
    } else if (how === 'toggle') {
      if (!this.selection.delete(node)) this.selection.add(node);
    } else if (how === 'only' || !this.selection.has(node)) {
      this.selection = new Set([node]);
    }
    this.focus = node;
    if (how !== 'range') this.anchor = node;
  }

  private selectSiblings(): void {
    checkSelectionSize(this.tree.childCount(this.focusParent));
    this.selectAll([...children(this.tree, this.focusParent)].filter((node) => this.layout.shows(node)));
  }

  private typeAhead(text: string): void {
    const { tree, layout } = this;
    // The same letter again and again steps through the rows that begin with it.
    const prefix = /^(.)\1*$/.test(text) ? text[0] : text;
    const following = (node: Node): Node => Math.max(tree.root, layout.next(node));
    let node = prefix.length > 1 ? this.focus : following(this.focus);
    for (let tried = 0; tried < Math.min(TYPE_AHEAD_ROWS, layout.rowCount); tried++, node = following(node)) {
      if (!labelOf(tree, node, prefix.length).toLowerCase().startsWith(prefix)) continue;
      this.select(node, 'only');
      return this.scrollToFocus();
    }
  }
}

function checkSelectionSize(count: number): void {
  if (count > MAX_SELECTED)
    throw new Failure(
      `Up to ${formatCount(MAX_SELECTED)} rows can be selected. Select their parent, or use Delete Matches.`,
    );
}
