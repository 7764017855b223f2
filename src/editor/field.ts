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
import { inert } from '../workbench/messages';
import type { CommitFieldOptions, WebviewCalls } from '../protocol';
import type { TreeDocument } from './document';
import { EDIT_LABELS } from './edit-labels';
import type { Editing, OpenField } from './editing';
import { nameOf } from '../workbench/files';

const MOVED = 'This node has changed or moved since you began to edit it.';

/** The tab that a field is in. */
interface FieldOwner {
  readonly id: number;
  readonly client: DocumentClient;
  readonly document: TreeDocument;
  readonly editing: Editing;
  readonly panel: vscode.WebviewPanel;
  readonly webview: Remote<WebviewCalls>;
}

interface Typing {
  address: Address;
  part: TextPart;
  /** What the field began with, with the line ends that a text field has. */
  draft: Draft;
  text: string;
  /** The text that the document has, and the node's identity with that. */
  applied: string;
  identity: string;
}

/**
 * The text field over a row, as the document sees it. Its text counts as an unsaved edit from the first key, and goes
 * into the document early whenever that is saved or the user leaves for another part of the window. Enter makes one
 * undo step of it all, and Escape takes it all back.
 */
export class Field implements OpenField {
  isUnsaved = false;
  private typing: Typing | undefined;
  /** The undo steps that the text has made so far, and those of the insertion that it is part of. */
  private readonly steps = { early: 0, insertion: 0 };
  /** The document's revision after the last of those steps. At another, they may no longer be the ones to undo. */
  private revision = -1;
  private noticedRevision = -1;
  private holdsInsertion = false;
  private readonly queue = new Queue();

  constructor(private readonly tab: FieldOwner) {}

  get isOpen(): boolean {
    return this.typing !== undefined;
  }

  get place(): Pick<Typing, 'address' | 'part'> | undefined {
    return this.typing;
  }

  /**
   * Makes an insertion that the user is about to fill in, and that Escape therefore takes back. With `isHeld` it stays out
   * of the file until the user types or presses Enter.
   */
  insert(edit: Edit, targets?: Target[], isHeld = false): Promise<void> {
    const { editing, id } = this.tab;
    return this.queue.run(async () => {
      this.reset();
      this.steps.insertion = await this.counting(() => editing.edit(edit, targets, id, isHeld));
      this.holdsInsertion = isHeld;
    });
  }

  open(target: Target, part: TextPart): Promise<Draft> {
    const { editing, client } = this.tab;
    return this.queue.run(async () => {
      editing.assertEditable();
      // A field that the page draws anew brings its text along, which was for the node that it was first opened on.
      if (this.typing && !(await this.locate(this.typing))) {
        this.giveUp();
        throw new Failure(MOVED);
      }
      const [given, details] = await Promise.all([
        client.change.draft(target, part),
        client.features.inspect.details(target),
      ]);
      if (!details) throw new Failure('The document has changed meanwhile. Try again.');
      const draft = { ...given, text: given.text.replace(/\r\n?/g, '\n') };
      const { text } = draft;
      this.typing = {
        address: details.address,
        part,
        draft,
        text,
        applied: text,
        identity: await client.change.identify(details.address),
      };
      this.steps.early = 0;
      return draft;
    });
  }

  /** The user has typed. */
  hold(text: string): Promise<void> {
    return this.queue.run(async () => {
      if (!this.typing) return;
      this.typing.text = text;
      if (text !== this.typing.draft.text) await this.confirmInsertion();
      await this.mark();
    });
  }

  check(text: string): Promise<PackedError | undefined> {
    const { typing } = this;
    if (!typing) return Promise.resolve(undefined);
    return this.tab.client.change.checkDraft(typing.address, typing.part, { text, isJson: typing.draft.isJson });
  }

  remind(): Promise<void> {
    return this.queue.run(() => this.addSteps(() => this.tab.editing.markFields()));
  }

  flush(): Promise<void> {
    return this.queue.run(async () => {
      const { typing, tab } = this;
      if (!typing || typing.text === typing.applied) return;
      const edit = this.editOf(typing, true);
      const work = async (): Promise<boolean> => tab.client.change.edit(edit, await this.targetsOf(typing), tab.id);
      try {
        await this.addSteps(() => tab.editing.perform(EDIT_LABELS[edit.type], work));
        await this.noteApplied(typing, typing.text);
      } catch {
        // The field says what is wrong with its text, and keeps it.
      }
      this.isUnsaved = false;
    });
  }

  /** False if the user declined a question on the way. */
  commit(text: string, { keepsSelection, continuesToValue: goesOn, isJson }: CommitFieldOptions): Promise<boolean> {
    return this.queue.run(async () => {
      const { typing, tab } = this;
      if (!typing) return true;
      if (isJson && !typing.draft.isJson) {
        typing.draft = { text: JSON.stringify(typing.draft.text), isJson };
        typing.applied = JSON.stringify(typing.applied);
      }
      typing.text = text;
      const isChanged = text !== typing.draft.text;
      const fault = isChanged ? await this.check(text) : undefined;
      if (fault) throw new Failure(fault.message);
      await this.confirmInsertion();
      await this.takeBack(typing, this.steps.early);
      let isDone = text === typing.applied;
      try {
        const apply = async (): Promise<void> => {
          const edit = this.editOf(typing, keepsSelection);
          isDone = await tab.editing.edit(edit, () => this.targetsOf(typing), tab.id);
        };
        const made = isDone ? 0 : await this.counting(apply);
        this.steps.insertion += this.steps.insertion > 0 ? made : 0;
        return isDone;
      } finally {
        if (isDone) this.reset(goesOn ? this.steps.insertion : 0);
        await this.mark();
      }
    });
  }

  /** Escape. */
  cancel(): Promise<void> {
    return this.queue.run(async () => {
      if (this.typing) await this.takeBack(this.typing, this.steps.early + this.steps.insertion);
      this.reset();
      await this.mark();
    });
  }

  abandon(): void {
    this.reset();
    void this.tab.webview.closeField.asEvent();
  }

  /** After someone else's change, a field goes if its text is in the document already, or its node is not where it was. */
  noticeChange(): void {
    const { typing, tab } = this;
    const { revision } = tab.client.status;
    if (!typing || revision === this.revision || revision === this.noticedRevision) return;
    this.noticedRevision = revision;
    void this.queue.run(async () => {
      if (this.typing !== typing || this.revision === tab.client.status.revision) return;
      const isSpent = typing.text === typing.applied && typing.applied !== typing.draft.text;
      if (!isSpent && (await this.locate(typing))) return;
      this.giveUp();
    });
  }

  private giveUp(): void {
    void this.offerText('could not be applied, since its node has changed or moved');
    this.abandon();
  }

  /** The tab has gone. */
  close(): void {
    void this.offerText(`was still in a field of ${nameOf(this.tab.document.uri)}, and is not in the file`);
    this.reset();
  }

  /** Text that never reached the document is not dropped without a word. */
  private async offerText(fate: string): Promise<void> {
    const { typing } = this;
    if (!typing || typing.text === typing.applied) return;
    const answer = await vscode.window.showWarningMessage(inert(`${quoted(typing.text)} ${fate}.`), 'Copy the Text');
    if (answer) await vscode.env.clipboard.writeText(typing.text);
  }

  private editOf({ part, text, draft }: Typing, keepsSelection: boolean): Edit {
    return part === 'key'
      ? { type: 'rename', key: text, keepsSelection }
      : { type: 'setValue', text, isJson: draft.isJson, keepsSelection };
  }

  private async confirmInsertion(): Promise<void> {
    if (!this.holdsInsertion) return;
    this.holdsInsertion = false;
    this.steps.insertion = await this.counting(() => this.tab.editing.confirmHeld());
  }

  private reset(insertion = 0): void {
    // The one way for this to fail is that the document has closed.
    if (this.holdsInsertion) this.tab.editing.dropHeld().catch(() => undefined);
    this.holdsInsertion = false;
    this.typing = undefined;
    this.isUnsaved = false;
    this.steps.early = 0;
    this.steps.insertion = insertion;
  }

  private async mark(): Promise<void> {
    this.isUnsaved = this.typing !== undefined && this.typing.text !== this.typing.applied;
    await this.addSteps(() => this.tab.editing.markFields());
  }

  private async addSteps(work: () => Promise<unknown>): Promise<void> {
    const made = await this.counting(work);
    this.steps.early += made;
  }

  /** Returns how many undo steps some work has made. */
  private async counting(work: () => Promise<unknown>): Promise<number> {
    const { editing, client } = this.tab;
    if (this.revision !== client.status.revision) this.steps.early = this.steps.insertion = 0;
    const before = editing.steps;
    await work();
    this.revision = client.status.revision;
    return editing.steps - before;
  }

  private locate({ address, identity }: Typing): Promise<Target | undefined> {
    return this.tab.client.change.locate(address, identity).catch(() => undefined);
  }

  /** It must run in the edit's own turn, when the core has the latest content. */
  private async targetsOf(typing: Typing): Promise<Target[]> {
    const target = await this.locate(typing);
    if (!target) throw new Failure(MOVED);
    return [target];
  }

  private async noteApplied(typing: Typing, text: string): Promise<void> {
    typing.applied = text;
    typing.identity = await this.tab.client.change.identify(typing.address).catch(() => '');
  }

  /** Undo goes to whichever editor is active, so the steps stay unless that is this tab. */
  private async takeBack(typing: Typing, count: number): Promise<void> {
    const { editing, client, panel } = this.tab;
    this.steps.early = 0;
    if (count === 0 || this.revision !== client.status.revision || !panel.active) return;
    this.isUnsaved = false;
    for (let left = count; left > 0; left--) {
      if (this.typing !== typing || !panel.active) return;
      await editing.travel('undo');
    }
    this.revision = client.status.revision;
    await this.noteApplied(typing, typing.draft.text);
  }
}
