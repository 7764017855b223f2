import * as vscode from 'vscode';
import {
  type Address,
  type DocumentClient,
  type Draft,
  type Edit,
  Failure,
  type PackedError,
  Queue,
  quoted,
  type Remote,
  type Target,
  type TextPart,
} from '../core/host';
import { escapeMarkup } from '../workbench/messages';
import type { CommitFieldOptions, WebviewCalls } from '../protocol';
import type { HostDocument } from './document';
import { EDIT_LABELS } from './edit-labels';
import type { Editing, OpenField } from './editing';
import { nameOf } from '../workbench/files';

const NODE_MOVED_MESSAGE = 'This node has changed or moved since you began to edit it.';

/** The tab that a field is in. */
interface FieldOwner {
  readonly id: number;
  readonly client: DocumentClient;
  readonly document: HostDocument;
  readonly editing: Editing;
  readonly panel: vscode.WebviewPanel;
  readonly webview: Remote<WebviewCalls>;
}

/** The state of an open field. */
interface FieldState {
  address: Address;
  part: TextPart;
  /** The field's initial text, with line ends normalized to LF as in a text field. */
  draft: Draft;
  text: string;
  /** The text that the document has for the node. */
  applied: string;
  /** The node's identity while it has the `applied` text, by which the node is recognized after other changes. */
  identity: string;
  /** What `applied` and `identity` were before the field's early undo steps, and will be again once those are undone. */
  beforeSteps?: Pick<FieldState, 'applied' | 'identity'>;
}

/**
 * The host's side of the text field over a row. The field's text counts as an unsaved edit from the first key, and is
 * written to the document early when the document is saved or the user moves to another part of the window. Enter
 * merges all of that into one undo step, and Escape undoes all of it.
 */
export class Field implements OpenField {
  isUnsaved = false;
  private state: FieldState | undefined;
  /**
   * How many undo steps the field has made before its commit, and how many the insertion that opened the field made.
   */
  private readonly undoSteps = { early: 0, insertion: 0 };
  /** The document's revision after the last of `undoSteps`. At any other revision, Undo might undo something else. */
  private revision = -1;
  /** The last revision that `onDocumentChanged` has handled. */
  private noticedRevision = -1;
  private holdsInsertion = false;
  private readonly queue = new Queue();

  constructor(private readonly tab: FieldOwner) {}

  get isOpen(): boolean {
    return this.state !== undefined;
  }

  get editedPart(): Pick<FieldState, 'address' | 'part'> | undefined {
    return this.state;
  }

  /**
   * Makes an insertion that the user is about to fill in, and that Escape therefore undoes. With `isHeld` the insertion
   * stays out of the file until the user types or presses Enter.
   */
  insert(edit: Edit, targets?: Target[], isHeld = false): Promise<void> {
    const { editing, id } = this.tab;
    return this.queue.run(async () => {
      this.reset();
      this.undoSteps.insertion = await this.countUndoSteps(() => editing.edit(edit, targets, id, isHeld));
      this.holdsInsertion = isHeld;
    });
  }

  open(target: Target, part: TextPart): Promise<Draft> {
    const { editing, client } = this.tab;
    return this.queue.run(async () => {
      editing.assertEditable();
      // A field that the webview redraws keeps its text, which belongs to the node that the field was first opened on.
      if (this.state && !(await this.locate(this.state))) {
        this.closeAsMoved();
        throw new Failure(NODE_MOVED_MESSAGE);
      }
      const [given, details] = await Promise.all([
        client.change.draft(target, part),
        client.features.inspect.details(target),
      ]);
      if (!details) throw new Failure('The document has changed meanwhile. Try again.');
      const draft = { ...given, text: given.text.replace(/\r\n?/g, '\n') };
      const { text } = draft;
      this.state = {
        address: details.address,
        part,
        draft,
        text,
        applied: text,
        identity: await client.change.identify(details.address),
      };
      this.undoSteps.early = 0;
      return draft;
    });
  }

  /** Records the text that the user has typed, without editing the document. */
  setText(text: string): Promise<void> {
    return this.queue.run(async () => {
      if (!this.state) return;
      this.state.text = text;
      if (text !== this.state.draft.text) await this.confirmInsertion();
      await this.updateDirtyMark();
    });
  }

  check(text: string): Promise<PackedError | undefined> {
    const { state } = this;
    if (!state) return Promise.resolve(undefined);
    return this.tab.client.change.checkDraft(state.address, state.part, { text, isJson: state.draft.isJson });
  }

  markDirtyAgain(): Promise<void> {
    return this.queue.run(() => this.addSteps(() => this.tab.editing.syncDirtyMark()));
  }

  flush(): Promise<void> {
    return this.queue.run(async () => {
      const { state, tab } = this;
      if (!state || state.text === state.applied) return;
      const edit = this.editOf(state, /* keepsSelection */ true);
      let { identity } = state;
      const work = async (): Promise<boolean> => {
        const isChanged = await tab.client.change.edit(edit, await this.targetsOf(state), tab.id);
        // Only here, in the edit's own entry in the document's queue, is the address sure to mean the edited node.
        identity = await tab.client.change.identify(state.address).catch(() => '');
        return isChanged;
      };
      try {
        await this.addSteps(() => tab.editing.perform(EDIT_LABELS[edit.type], work));
        Object.assign(state, { applied: state.text, identity });
      } catch {
        // The field says what is wrong with its text, and keeps it.
      }
      this.isUnsaved = false;
    });
  }

  /** Handles Enter. Returns false if the user declined a confirmation prompt. */
  commit(text: string, { keepsSelection, continuesToValue, isJson }: CommitFieldOptions): Promise<boolean> {
    return this.queue.run(async () => {
      const { state, tab } = this;
      if (!state) return true;
      if (isJson && !state.draft.isJson) {
        state.draft = { text: JSON.stringify(state.draft.text), isJson };
        state.applied = JSON.stringify(state.applied);
        if (state.beforeSteps) state.beforeSteps.applied = JSON.stringify(state.beforeSteps.applied);
      }
      state.text = text;
      const isChanged = text !== state.draft.text;
      const problem = isChanged ? await this.check(text) : undefined;
      if (problem) throw new Failure(problem.message);
      await this.confirmInsertion();
      await this.undoOwnSteps(state, this.undoSteps.early);
      let isDone = text === state.applied;
      try {
        const apply = async (): Promise<void> => {
          const edit = this.editOf(state, keepsSelection);
          isDone = await tab.editing.edit(edit, () => this.targetsOf(state), tab.id);
        };
        const made = isDone ? 0 : await this.countUndoSteps(apply);
        this.undoSteps.insertion += this.undoSteps.insertion > 0 ? made : 0;
        return isDone;
      } finally {
        if (isDone) this.reset(continuesToValue ? this.undoSteps.insertion : 0);
        await this.updateDirtyMark();
      }
    });
  }

  /** Handles Escape: undoes the text that was written early, and the insertion if there was one. */
  cancel(): Promise<void> {
    return this.queue.run(async () => {
      if (this.state) await this.undoOwnSteps(this.state, this.undoSteps.early + this.undoSteps.insertion);
      this.reset();
      await this.updateDirtyMark();
    });
  }

  async finish(): Promise<void> {
    await this.flush();
    await this.queue.run(async () => this.state && this.closeAsMoved());
  }

  abandon(): void {
    this.reset();
    void this.tab.webview.closeField.asEvent();
  }

  /** After a change from elsewhere, closes the field if its text is already in the document or its node has moved. */
  onDocumentChanged(): void {
    const { state, tab } = this;
    const { revision } = tab.client.status;
    if (!state || revision === this.revision || revision === this.noticedRevision) return;
    this.noticedRevision = revision;
    void this.queue.run(async () => {
      if (this.state !== state || this.revision === tab.client.status.revision) return;
      const isAlreadyApplied = state.text === state.applied && state.applied !== state.draft.text;
      if (!isAlreadyApplied && (await this.locate(state))) return;
      this.closeAsMoved();
    });
  }

  private closeAsMoved(): void {
    void this.offerToCopyText('could not be applied, since its node has changed or moved');
    this.abandon();
  }

  /** Called when the tab closes. */
  close(): void {
    void this.offerToCopyText(`was still in a field of ${nameOf(this.tab.document.uri)}, and is not in the file`);
    this.reset();
  }

  /** Warns of text that never reached the document, and offers to copy it. `reason` completes the message. */
  private async offerToCopyText(reason: string): Promise<void> {
    const { state } = this;
    if (!state || state.text === state.applied) return;
    const answer = await vscode.window.showWarningMessage(
      escapeMarkup(`${quoted(state.text)} ${reason}.`),
      'Copy the Text',
    );
    if (answer) await vscode.env.clipboard.writeText(state.text);
  }

  private editOf({ part, text, draft }: FieldState, keepsSelection: boolean): Edit {
    return part === 'key'
      ? { type: 'rename', key: text, keepsSelection }
      : { type: 'setValue', text, isJson: draft.isJson, keepsSelection };
  }

  private async confirmInsertion(): Promise<void> {
    if (!this.holdsInsertion) return;
    this.holdsInsertion = false;
    this.undoSteps.insertion = await this.countUndoSteps(() => this.tab.editing.confirmHeld());
  }

  private reset(keptInsertionSteps = 0): void {
    // Ignore a failure, which can only mean that the document has closed.
    if (this.holdsInsertion) this.tab.editing.dropHeld().catch(() => undefined);
    this.holdsInsertion = false;
    this.state = undefined;
    this.isUnsaved = false;
    this.undoSteps.early = 0;
    this.undoSteps.insertion = keptInsertionSteps;
  }

  private async updateDirtyMark(): Promise<void> {
    this.isUnsaved = this.state !== undefined && this.state.text !== this.state.applied;
    await this.addSteps(() => this.tab.editing.syncDirtyMark());
  }

  private async addSteps(work: () => Promise<unknown>): Promise<void> {
    const { state } = this;
    const made = await this.countUndoSteps(work);
    if (state && this.undoSteps.early === 0) state.beforeSteps = { applied: state.applied, identity: state.identity };
    this.undoSteps.early += made;
  }

  /** Runs `work`, and returns how many undo steps it made. */
  private async countUndoSteps(work: () => Promise<unknown>): Promise<number> {
    const { editing, client } = this.tab;
    if (this.revision !== client.status.revision) this.undoSteps.early = this.undoSteps.insertion = 0;
    const before = editing.steps;
    await work();
    this.revision = client.status.revision;
    return editing.steps - before;
  }

  private locate({ address, identity }: FieldState): Promise<Target | undefined> {
    return this.tab.client.change.locate(address, identity).catch(() => undefined);
  }

  /** Must be called from the edit's own entry in the document's queue, when the core has the latest content. */
  private async targetsOf(state: FieldState): Promise<Target[]> {
    const target = await this.locate(state);
    if (!target) throw new Failure(NODE_MOVED_MESSAGE);
    return [target];
  }

  /** Undoes `count` steps. VS Code's Undo goes to the active editor, so the steps stay unless this tab is active. */
  private async undoOwnSteps(state: FieldState, count: number): Promise<void> {
    const { editing, client, panel } = this.tab;
    this.undoSteps.early = 0;
    if (count === 0 || this.revision !== client.status.revision || !panel.active) return;
    this.isUnsaved = false;
    for (let left = count; left > 0; left--) {
      if (this.state !== state || !panel.active) return;
      await editing.undoOrRedo('undo');
    }
    this.revision = client.status.revision;
    Object.assign(state, state.beforeSteps);
  }
}
