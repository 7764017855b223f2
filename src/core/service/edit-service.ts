import { Failure, hasCode, type PackedError, packError } from '../basics/failure';
import { singleRunTree } from '../bytes/piece-tree';
import {
  describePlace,
  type EditNote,
  findLocatedNode,
  fingerprintOfNode,
  noteOf,
  NodeLocatorFactory,
} from '../document/edit-note';
import type { JobOptions } from '../document/jobs';
import { Renumbering } from '../tree/edit/renumbering';
import { textChanges } from '../document/text-changes';
import { planReplacement, type Replacement, type ReplacePlan } from '../features/search/replace';
import { setCells } from '../features/table/set-cells';
import type { Draft, Edit, RepairPlan, TextChange, TextPart } from '../tree/edit/edit';
import { withPlanFile } from '../tree/edit/plan';
import { type Editor, editorOf } from '../tree/format';
import { type Address, NO_NODE, type Node, type Target } from '../tree/kind';
import type { Session } from './session';

export type ReplaceOutcome = Omit<ReplacePlan, 'late'> & { changed: boolean };

/** The task id of an edit that nobody watches or cancels. */
const NO_TASK = 0;

/**
 * The calls behind `client.change`: drafts, edits, replace, undo and redo. Edits share one queue with loads and saves,
 * so an edit made during a save waits for the save.
 */
export class EditService {
  constructor(private readonly session: Session) {}

  private get model(): Session['model'] {
    return this.session.model;
  }

  private get editor(): Editor {
    return editorOf(this.model.tree);
  }

  async draft(target: Target, part: TextPart): Promise<Draft> {
    const node = await this.model.settled(target);
    return this.editor.draft(this.model.tree, node, part);
  }

  /** A fingerprint that stays the same for as long as the address leads to the same node with the same value. */
  async identify(address: Address): Promise<string> {
    const node = await this.model.settled(address);
    return fingerprintOfNode(this.model.tree, node);
  }

  /**
   * The node at an address, if it still has the `identity` that `identify` gave it, or else undefined. No later edit
   * can make the returned target mean another node.
   */
  async locate(address: Address, identity: string): Promise<Target | undefined> {
    const node = await this.model.settled(address);
    const { tree, revision } = this.model;
    return fingerprintOfNode(tree, node) === identity ? { node, revision } : undefined;
  }

  /** What is wrong with typed text, if anything. */
  checkDraft(target: Target, part: TextPart, typed: Draft): PackedError | undefined {
    try {
      this.editor.check(this.model.tree, this.model.require(target), part, typed);
      return undefined;
    } catch (error) {
      return packError(error);
    }
  }

  /** Throws the error that making the edit would throw, without making it. */
  checkEdit(edit: Edit, target: Target): void {
    this.editor.checkEdit?.(this.model.tree, this.model.require(target), edit);
  }

  /**
   * Without targets, the edit applies to what is selected in the view when the queue reaches it. Resolves to false if
   * nothing changed.
   */
  edit(edit: Edit, targets: Target[] | undefined, view?: number, task = NO_TASK): Promise<boolean> {
    return this.session.enqueueTask(task, async (options) => {
      const root = this.model.require([]);
      if (!targets) await this.session.views.get(view ?? -1)?.whenSelected();
      const isWhole = ['patch', 'repair', 'setByteOrder'].includes(edit.type);
      const nodes = isWhole
        ? [root]
        : (targets?.map((target) => this.model.require(target)) ?? this.session.view(view ?? -1).selected);
      if (nodes.length === 0) throw new Failure('No visible row is selected.');
      const selection = await this.applyEdit(
        edit,
        nodes,
        isWhole || edit.type === 'setCells' ? [] : edit.type === 'move' ? nodes.slice(0, -1) : nodes,
        options,
      );
      const keepsSelection = 'keepsSelection' in edit && edit.keepsSelection;
      if (selection && !keepsSelection)
        this.session.views.get(view ?? -1)?.showEdited(selection, edit.type === 'delete');
      return selection !== undefined;
    });
  }

  planRepair(): Promise<RepairPlan> {
    return this.session.enqueue(async () => {
      await this.model.whenIndexed();
      this.model.require([]);
      const { editor } = this;
      if (!editor.planRepair) throw new Failure(`${this.model.tree.format.traits.title} cannot be repaired.`);
      return editor.planRepair(this.model.tree);
    });
  }

  /** Replaces the matches of a view's search: all of them, or those in the focused node. */
  replace(task: number, id: number, text: string, all: boolean): Promise<ReplaceOutcome> {
    const { session } = this;
    return session.enqueueTask(task, async (options) => {
      const view = session.view(id);
      const { request: search, from } = view.finder;
      if (search?.mode !== 'text') throw new Failure('Replace works with a text search, not with a query.');
      const { matches } = view.result;
      const rows = matches?.type === 'within' ? matches.rows : undefined;
      const replacement = { search, from, text, rows, only: all ? undefined : view.navigator.focus };
      const outcome = await this.applyReplacement(replacement, view.selected, options);
      if (!all) view.goToNextMatchWhenFound();
      return outcome;
    });
  }

  /** Undoes or redoes one step. Resolves to false if there is no step in that direction. */
  travel(direction: 'undo' | 'redo', view?: number): Promise<boolean> {
    return this.session.enqueue(async () => {
      await this.session.storage.prepareEdit();
      const selection = await this.session.history.travel(direction);
      if (selection) this.session.views.get(view ?? -1)?.showEdited(selection, false);
      return selection !== undefined;
    });
  }

  /** The last edit as changes to apply to a text editor that still holds the content from before that edit. */
  lastEditAsText(): TextChange[] {
    const { beforeLastEdit: earlier, model } = this.session;
    const contentOf = ({
      version,
      tree,
    }: Pick<Session['model'], 'version' | 'tree'>): Parameters<typeof textChanges>[0] => ({
      pieces: version.pieces ?? singleRunTree(model.base.content.size),
      bytes: tree.bytes,
    });
    return textChanges(contentOf(earlier ?? model), contentOf(model));
  }

  /** The edits that have not been saved. */
  unsavedEdits(): EditNote[] {
    return this.session.history.notesSince(this.session.storage.saved);
  }

  addedText(): string {
    return this.session.history.addedText();
  }

  /**
   * Replays a noted edit as one undo step. Resolves to false unless its paths exist and still have their old values.
   */
  applyAgain(task: number, note: EditNote): Promise<boolean> {
    return this.session.enqueueTask(task, (options) =>
      this.replay(note, options).catch((error: unknown) => {
        if (hasCode(error, 'refused') || hasCode(error, 'key-exists')) return false;
        throw error;
      }),
    );
  }

  private async replay({ action, targets, victims }: EditNote, options: JobOptions): Promise<boolean> {
    const found = [...targets, ...victims].map((witness) => findLocatedNode(this.model.tree, witness));
    if (action.type === 'unknown' || action.type === 'bulk' || found.includes(NO_NODE)) return false;
    const nodes = found.slice(0, targets.length);
    if (action.type === 'replace') {
      const { search, text, isAll, count } = action;
      const replacement = { search, text, from: nodes[0], only: isAll ? undefined : nodes[0] };
      return (await this.applyReplacement(replacement, [], options, count)).changed;
    }
    const edit =
      action.type === 'setPayload' ? { type: action.type, payload: Buffer.from(action.base64, 'base64') } : action;
    await this.applyEdit(edit, nodes, [], options);
    return true;
  }

  private async applyEdit(
    edit: Edit,
    nodes: Node[],
    selected: Node[],
    options: JobOptions,
  ): Promise<Node[] | undefined> {
    const { editor } = this;
    await this.session.prepareEdit();
    const { tree: before, numbering } = this.model;
    // For an edit that only changes or deletes its nodes: how many nodes each one's subtree has afterwards.
    let sizes: number[] | undefined;
    const selection = await this.session.history.perform(
      selected,
      async (transaction) => {
        if (edit.type === 'setCells') {
          const records = await setCells(transaction, nodes, edit);
          sizes = records.map((record) => transaction.tree.after(record) - record);
          return undefined;
        }
        const place = await editor.apply(transaction, nodes, edit);
        if (edit.type === 'delete') sizes = nodes.map(() => 0);
        if (edit.type === 'setValue') sizes = nodes.map((node) => transaction.tree.after(node) - node);
        return place;
      },
      (tree) => noteOf(tree, edit, nodes, editor.overwrittenNodes?.(tree, edit) ?? []),
      options,
    );
    const resizes = sizes?.map((after, index) => ({
      node: nodes[index],
      before: before.after(nodes[index]) - nodes[index],
      after,
    }));
    const renumbering = selection && resizes && new Renumbering(resizes);
    if (renumbering && renumbering.addedNodes === this.model.tree.nodeCount - before.nodeCount)
      this.session.history.noteRenumbering(numbering, renumbering);
    return selection;
  }

  /** With `expected`, nothing changes unless there are exactly that many occurrences. */
  private applyReplacement(
    replacement: Replacement,
    selected: Node[],
    options: JobOptions,
    expected?: number,
  ): Promise<ReplaceOutcome> {
    const { search, text, from, only } = replacement;
    return withPlanFile(async (descriptor) => {
      const { late, ...outcome } = await this.model.run(planReplacement, [replacement, descriptor], options);
      if (outcome.replaced !== (expected ?? outcome.replaced)) return { ...outcome, changed: false };
      await this.session.prepareEdit();
      const selection = await this.session.history.perform(
        selected,
        (transaction) => transaction.applyPlan({ descriptor, late }).then(() => undefined),
        (tree) => {
          const node = only ?? (search.scope ? from : tree.root);
          return {
            action: { type: 'replace', search, text, isAll: only === undefined, count: outcome.replaced },
            targets: [new NodeLocatorFactory(tree).of(node, only !== undefined)],
            victims: [],
            place: describePlace(tree, node),
          };
        },
        options,
      );
      return { ...outcome, changed: selection !== undefined };
    });
  }
}
