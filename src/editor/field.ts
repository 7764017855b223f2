import * as vscode from 'vscode';
import {
  type Address,
  type DocumentClient,
  type Draft,
  type Edit,
  Failure,
  type PackedError,
  quoted,
  type Remote,
  type Target,
  type TextPart,
} from '../core/host';
import { inert } from '../messages';
import type { WebviewCalls } from '../protocol';
import type { TreeDocument } from './document';
import { EDIT_LABELS } from './edit-labels';
import type { Editing, OpenField } from './editing';
import { nameOf } from './subjects';
import { Turns } from './turns';

/** The tab that a field is in. */
interface FieldOwner {
  readonly id: number;
  readonly client: DocumentClient;
  readonly document: TreeDocument;
  readonly editing: Editing;
  readonly panel: vscode.WebviewPanel;
  readonly webview: Remote<WebviewCalls>;
  edit(edit: Edit, targets?: Target[]): Promise<boolean>;
}

interface Typing {
  address: Address;
  part: TextPart;
  /** What the field began with, with the line ends that a text field has. */
  draft: Draft;
  text: string;
  /** The text that the document has, as it was typed and as the node's draft now is. */
  applied: string;
  expected: string;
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
  private readonly turns = new Turns();

  constructor(private readonly tab: FieldOwner) {}

  /** Makes an insertion that the user is about to fill in, and that Escape therefore takes back. */
  insert(edit: Edit, targets?: Target[]): Promise<void> {
    return this.turns.take(async () => {
      this.reset();
      this.steps.insertion = await this.counting(() => this.tab.edit(edit, targets));
    });
  }

  open(target: Target, part: TextPart): Promise<Draft> {
    const { editing, client } = this.tab;
    return this.turns.take(async () => {
      editing.assertEditable();
      const [given, details] = await Promise.all([
        client.change.draft(target, part),
        client.features.inspect.details(target),
      ]);
      if (!details) throw new Failure('The document has changed meanwhile. Try again.');
      const draft = { ...given, text: given.text.replace(/\r\n?/g, '\n') };
      const { text } = draft;
      this.typing = { address: details.address, part, draft, text, applied: text, expected: given.text };
      this.steps.early = 0;
      return draft;
    });
  }

  /** The user has typed. */
  hold(text: string): Promise<void> {
    return this.turns.take(async () => {
      if (!this.typing) return;
      this.typing.text = text;
      await this.mark();
    });
  }

  check(text: string): Promise<PackedError | undefined> {
    const { typing } = this;
    if (!typing) return Promise.resolve(undefined);
    return this.tab.client.change.checkDraft(typing.address, typing.part, { text, isJson: typing.draft.isJson });
  }

  flush(): Promise<void> {
    return this.turns.take(async () => {
      const { typing, tab } = this;
      if (!typing || typing.text === typing.applied) return;
      const edit = this.editOf(typing, true);
      const label = EDIT_LABELS[edit.type];
      try {
        await this.assertUnchanged(typing);
        const perform = (): Promise<void> =>
          tab.editing.perform(label, () => tab.client.change.edit(edit, [typing.address], tab.id));
        await this.addSteps(perform);
        typing.applied = typing.text;
        typing.expected = (await tab.client.change.draft(typing.address, typing.part)).text;
      } catch {
        // The field says what is wrong with its text, and keeps it.
      }
      this.isUnsaved = false;
    });
  }

  /** False if the user declined a question on the way. With `goesOn`, the value's field follows the key's. */
  commit(text: string, keepsSelection: boolean, goesOn: boolean): Promise<boolean> {
    return this.turns.take(async () => {
      const { typing, tab } = this;
      if (!typing) return true;
      typing.text = text;
      const isChanged = text !== typing.draft.text;
      const fault = isChanged ? await this.check(text) : undefined;
      if (fault) throw new Failure(fault.message);
      if (isChanged) await this.assertUnchanged(typing);
      await this.takeBack(typing, this.steps.early);
      let isDone = text === typing.applied;
      try {
        const made = isDone
          ? 0
          : await this.counting(
              async () => (isDone = await tab.edit(this.editOf(typing, keepsSelection), [typing.address])),
            );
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
    return this.turns.take(async () => {
      if (this.typing) await this.takeBack(this.typing, this.steps.early + this.steps.insertion);
      this.reset();
      await this.mark();
    });
  }

  abandon(): void {
    this.reset();
    void this.tab.webview.closeField.asEvent();
  }

  /** Someone else has changed the document. A field that holds nothing of the user's would only be in the way. */
  noticeChange(): void {
    const { typing } = this;
    if (!typing || !this.turns.isIdle || this.revision === this.tab.client.status.revision) return;
    if (typing.text === typing.applied && typing.applied !== typing.draft.text) this.abandon();
  }

  /** The tab has gone. Text that never reached the document is offered once more. */
  async close(): Promise<void> {
    const { typing } = this;
    this.reset();
    if (!typing || typing.text === typing.applied) return;
    const message = `${quoted(typing.text)} was still in a field of ${nameOf(this.tab.document.uri)}, and is not in the file.`;
    if (await vscode.window.showWarningMessage(inert(message), 'Copy the Text'))
      await vscode.env.clipboard.writeText(typing.text);
  }

  private editOf({ part, text, draft }: Typing, keepsSelection: boolean): Edit {
    return part === 'key'
      ? { type: 'rename', key: text, keepsSelection }
      : { type: 'setValue', text, isJson: draft.isJson, keepsSelection };
  }

  private reset(insertion = 0): void {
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

  private async assertUnchanged({ address, part, expected }: Typing): Promise<void> {
    const now = await this.tab.client.change.draft(address, part).catch(() => undefined);
    if (now?.text === expected) return;
    throw new Failure(
      `This ${part} has changed or moved since you began to edit it. Copy your text, and press Escape.`,
    );
  }

  /** Undo goes to whichever editor is active, so the steps stay unless that is this tab. */
  private async takeBack(typing: Typing, count: number): Promise<void> {
    const { editing, client, panel } = this.tab;
    this.steps.early = 0;
    if (count === 0 || this.revision !== client.status.revision || !panel.active) return;
    this.isUnsaved = false;
    for (let left = count; left > 0; left--) await editing.travel('undo');
    this.revision = client.status.revision;
    typing.applied = typing.draft.text;
    typing.expected = (await client.change.draft(typing.address, typing.part).catch(() => typing.draft)).text;
  }
}
