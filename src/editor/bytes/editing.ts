import { setImmediate } from 'node:timers/promises';
import * as vscode from 'vscode';
import { type SaveConsent, Failure, hasCode, plural } from '../../core/host';
import { mention, showFailure, signalOf, tell, withProgress } from '../../workbench/messages';
import { EDIT_LABELS } from '../edit-labels';
import { type Direction, Editing } from '../editing';
import { isSameUri, nameOf, openText, storedInput } from '../../workbench/files';
import { coalesce } from '../../workbench/watch';
import { activeTab, tabsOf, workbenchHeard } from '../../workbench/tabs';
import type { ByteDocument } from './document';

export type ChangeEvent =
  vscode.CustomDocumentEditEvent<ByteDocument> | vscode.CustomDocumentContentChangeEvent<ByteDocument>;

/**
 * The core's history is the truth. A step in VS Code's undo stack only says "undo" or "redo" to it, and VS Code's dirty
 * mark, which goes by its position in that stack, is corrected whenever it is wrong.
 */
export class ByteEditing extends Editing<ByteDocument> {
  steps = 0;
  /** The held edit, of which VS Code has not been told, and the core's revision after it. */
  private held: { label: string; revision: number } | undefined;
  private consent: SaveConsent = 'none';
  /**
   * VS Code's stack belongs to the URI. A text model puts its own steps on it and takes ours off when it closes, and a
   * rename leaves it behind. From then on, undo goes straight to the core.
   */
  private bypassesStack: boolean;
  /** The save that `clearMark` has started, which writes nothing. */
  private markClearing: Thenable<unknown> | undefined;
  private readonly correctMark = coalesce(() => this.correctMarkNow().catch(() => undefined), 0);

  constructor(
    document: ByteDocument,
    private readonly announce: (event: ChangeEvent) => void,
    wasMoved: boolean,
  ) {
    super(document);
    this.bypassesStack = wasMoved || openText(document.uri) !== undefined;
    document.flushFields = () => this.flushFields();
    const subscriptions = vscode.Disposable.from(
      document.onDidChange(this.correctMark),
      vscode.window.tabGroups.onDidChangeTabs(this.correctMark),
      vscode.workspace.onDidOpenTextDocument(({ uri }) => (this.bypassesStack ||= isSameUri(uri, document.uri))),
      vscode.workspace.onDidChangeTextDocument((event) => void this.redirectUndo(event).catch(showFailure)),
    );
    document.onDidDispose(() => void subscriptions.dispose());
  }

  perform(label: string, work: () => Promise<boolean>, isHeld = false): Promise<void> {
    return this.inTurn(async () => {
      this.assertEditable();
      this.announceHeld();
      if (!(await work())) return;
      if (isHeld) this.held = { label, revision: this.document.client.status.revision };
      else this.announceStep(label);
    });
  }

  confirmHeld(): Promise<void> {
    return this.inTurn(async () => this.announceHeld());
  }

  dropHeld(): Promise<void> {
    return this.inTurn(async () => {
      const isLastEdit = this.isHeldLast;
      this.held = undefined;
      if (isLastEdit) await this.document.client.change.travel('undo', this.lastView);
    });
  }

  markFields(): Promise<void> {
    this.correctMark();
    return Promise.resolve();
  }

  async travel(direction: Direction): Promise<void> {
    await this.confirmHeld();
    if (this.bypassesStack) return this.travelInCore(direction);
    await this.settled();
    await vscode.commands.executeCommand(direction);
    await this.settled();
  }

  async saveActive(overwrite: boolean): Promise<void> {
    await this.settled();
    while (this.markClearing) await this.markClearing;
    const { conflict } = this.document.client.status;
    if (overwrite) this.consent = conflict === 'changed' ? 'overwrite' : 'growth';
    // Saving by URI would save a text editor of the file too, with its older content.
    await vscode.commands.executeCommand('workbench.action.files.save');
    this.consent = 'none';
  }

  reopenWithEncoding(encoding: string): Promise<void> {
    return this.inTurn(() => this.document.reopenWithEncoding(encoding));
  }

  async save(token: vscode.CancellationToken, destination?: vscode.Uri): Promise<void> {
    const { client, uri } = this.document;
    const isOwn = !destination || isSameUri(destination, uri);
    if (isOwn && this.markClearing) return;
    if (isOwn && destination && client.status.packing) this.assertEditable();
    const consent = destination ? 'overwrite' : this.consent;
    await this.flushFields();
    const write = async (): Promise<void> => {
      if (isOwn && !client.status.isDirty && client.status.conflict !== 'deleted') return;
      if (isOwn && this.document.isGrowing && consent === 'none') {
        const advice = 'Choose Save Anyway above the tree, or save it under another name.';
        throw new Failure(`Another program has been adding to ${nameOf(uri)}, so it was not saved. ${advice}`);
      }
      const target = destination ?? uri;
      if (target.scheme !== 'file') return this.saveWhole(target, isOwn, consent);
      await withProgress(`Saving ${nameOf(target)}`, ({ signal, onProgress }) =>
        client.task((task) => client.file.save(task, isOwn ? undefined : target.fsPath, consent), {
          signal: AbortSignal.any([signalOf(token), signal as AbortSignal]),
          onProgress,
        }),
      );
    };
    await this.inTurn(() => this.withoutHeld(write));
    if (isOwn) return this.document.sync();
    if (client.status.packing)
      tell(`${nameOf(destination)} holds the unpacked content, not the bytes of ${nameOf(uri)}.`);
  }

  revert(): Promise<void> {
    for (const field of this.fields) field.abandon();
    return this.inTurn(() => this.document.revert());
  }

  /** Makes ready for a rename, after which VS Code asks no more questions. */
  async settleAll(): Promise<void> {
    await this.flushFields();
    await this.dropHeld();
  }

  /** Reads the file as it now is, and makes each unsaved edit again where its old value still stands. */
  async applyAgain(): Promise<void> {
    const { document } = this;
    const { client } = document;
    this.assertEditable();
    const edits = await this.inTurn(async () => {
      if (document.stranded && !client.status.conflict) return document.stranded.edits;
      const unsaved = [...(document.stranded?.edits ?? []), ...(await client.change.unsavedEdits())];
      await document.open();
      document.stranded = { edits: unsaved, wereTried: false };
      return unsaved;
    });
    const left = new Set(edits);
    try {
      await withProgress('Applying your edits', async (options) => {
        for (const note of edits) {
          if (note.action.type === 'unknown' || note.action.type === 'bulk') continue;
          await this.perform(EDIT_LABELS[note.action.type], async () => {
            const isApplied = await client.task((task) => client.change.applyAgain(task, note), options);
            return isApplied && left.delete(note);
          });
        }
      });
    } finally {
      const applied = `${plural(edits.length - left.size, 'edit')} of ${edits.length} could be applied again.`;
      document.stranded = left.size > 0 ? { edits: [...left], wereTried: true } : undefined;
      document.notice =
        left.size > 0
          ? `${applied} For the rest, the old values are no longer there, or they were edits of all matches.`
          : undefined;
      if (left.size === 0) mention(`Applied ${plural(edits.length, 'edit')} to the new content`);
      document.tell();
    }
  }

  private get isHeldLast(): boolean {
    return this.held?.revision === this.document.client.status.revision;
  }

  private announceHeld(): void {
    if (this.held) this.announceStep(this.held.label);
    this.held = undefined;
  }

  private announceStep(label: string): void {
    const step = (direction: Direction) => () => this.travelInCore(direction).catch(showFailure);
    this.steps++;
    this.announce({ document: this.document, label, undo: step('undo'), redo: step('redo') });
  }

  /** Takes the held edit out of the core for the time of a save. */
  private async withoutHeld(write: () => Promise<void>): Promise<void> {
    const { held } = this;
    const { client } = this.document;
    if (!held || !this.isHeldLast) return write();
    await client.change.travel('undo');
    try {
      await write();
    } finally {
      await client.change.travel('redo', this.lastView);
      held.revision = client.status.revision;
    }
  }

  private async saveWhole(target: vscode.Uri, isOwn: boolean, consent: SaveConsent): Promise<void> {
    const { file } = this.document.client;
    const stored = isOwn && consent !== 'overwrite' ? await storedInput(target).catch(() => undefined) : undefined;
    if (stored && (await file.check(stored.content))) {
      throw new Failure('The file has changed since it was read, so it was not saved over.', 'file-changed');
    }
    const content = await file.storedBytes();
    await vscode.workspace.fs.writeFile(target, content);
    if (isOwn) await file.markSaved(content);
  }

  private travelInCore(direction: Direction): Promise<void> {
    return this.inTurn(async () => {
      if (!(await this.document.client.change.travel(direction, this.lastView))) mention(`Nothing to ${direction}`);
    });
  }

  /** The Edit menu's Undo in a tree has hit a step of the text model. That is taken back, and ours is undone. */
  private async redirectUndo({ document: text, reason }: vscode.TextDocumentChangeEvent): Promise<void> {
    if (reason !== vscode.TextDocumentChangeReason.Undo || !isSameUri(text.uri, this.document.uri) || !this.isActive)
      return;
    await this.inTurn(async () => vscode.commands.executeCommand('redo'));
    await this.travelInCore('undo');
  }

  private get isActive(): boolean {
    return tabsOf(this.document.uri, this.document.viewType).some((tab) => tab === activeTab());
  }

  private async correctMarkNow(): Promise<void> {
    const { document } = this;
    const wrongTab = (): vscode.Tab | undefined => {
      if (document.isHandingOver() || this.held) return undefined;
      const isUnsaved = document.client.status.isDirty || [...this.fields].some((field) => field.isUnsaved);
      return tabsOf(document.uri, document.viewType).find((tab) => tab.isDirty !== isUnsaved);
    };
    if (!wrongTab()) return;
    // Work that is under way, here or in VS Code, may yet put the mark right.
    do {
      await this.settled();
      await workbenchHeard();
    } while (!document.queue.isIdle);
    const tab = wrongTab();
    if (tab && !tab.isDirty) this.announce({ document });
    else if (tab && this.isActive && !document.client.status.conflict) await this.clearMark();
  }

  /** Of the commands that clear the mark, Save is the one that can do no harm should it reach another editor. */
  async clearMark(): Promise<void> {
    this.markClearing ??= Promise.resolve(vscode.commands.executeCommand('workbench.action.files.save')).finally(
      () => (this.markClearing = undefined),
    );
    await this.markClearing;
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    // The pause lets VS Code hear that an earlier save has ended before it hears of this work.
    const turn = this.document.queue.run(() => setImmediate().then(work));
    void turn.catch((error: unknown) => hasCode(error, 'file-changed') && this.document.sync()).then(this.correctMark);
    return turn;
  }
}
