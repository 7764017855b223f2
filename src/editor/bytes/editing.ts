import { setImmediate } from 'node:timers/promises';
import * as vscode from 'vscode';
import { type SaveConsent, Failure, hasCode, plural } from '../../core/host';
import { showStatus, showFailure, signalOf, showInfo, withProgress } from '../../workbench/messages';
import { EDIT_LABELS } from '../edit-labels';
import { type Direction, Editing } from '../editing';
import { isSameUri, nameOf, findTextDocument, storedInput } from '../../workbench/files';
import { coalesce } from '../../workbench/watch';
import { activeTab, tabsOf, roundTripToWorkbench } from '../../workbench/tabs';
import type { ByteDocument } from './document';

export type ChangeEvent =
  vscode.CustomDocumentEditEvent<ByteDocument> | vscode.CustomDocumentContentChangeEvent<ByteDocument>;

/**
 * Edits, undo and saving for a byte document. The core holds the real history: a step in VS Code's undo stack only
 * calls the core's undo or redo. VS Code derives the dirty mark from its position in that stack, so this class corrects
 * the mark whenever it disagrees with the core.
 */
export class ByteEditing extends Editing<ByteDocument> {
  steps = 0;
  /** The held edit (see `Editing.perform`), which VS Code does not know of yet, and the core's revision after it. */
  private held: { label: string; revision: number } | undefined;
  /** What the user has agreed to overwrite, for the save that `saveActive` is running. */
  private consent: SaveConsent = 'none';
  /**
   * Whether Undo and Redo in the tree go straight to the core. VS Code's undo stack belongs to the URI: a text model
   * adds its own steps and removes ours when it closes, and a rename loses the stack. After either, the stack is
   * unreliable.
   */
  private bypassesStack: boolean;
  /** The save that `clearDirtyMark` has started, which writes nothing. */
  private markClearing: Thenable<unknown> | undefined;
  /** Schedules a correction of the dirty mark. The timer only rate-limits work. */
  private readonly correctDirtyMark = coalesce(() => this.correctDirtyMarkNow().catch(() => undefined), 0);

  constructor(
    document: ByteDocument,
    private readonly emitChange: (event: ChangeEvent) => void,
    wasMoved: boolean,
  ) {
    super(document);
    this.bypassesStack = wasMoved || findTextDocument(document.uri) !== undefined;
    document.flushFields = () => this.flushFields();
    const subscriptions = vscode.Disposable.from(
      document.onDidChange(this.correctDirtyMark),
      vscode.window.tabGroups.onDidChangeTabs(this.correctDirtyMark),
      vscode.workspace.onDidOpenTextDocument(({ uri }) => (this.bypassesStack ||= isSameUri(uri, document.uri))),
      vscode.workspace.onDidChangeTextDocument((event) => void this.redirectUndo(event).catch(showFailure)),
    );
    document.onDidDispose(() => void subscriptions.dispose());
  }

  perform(label: string, work: () => Promise<boolean>, isHeld = false): Promise<void> {
    return this.enqueue(async () => {
      this.assertEditable();
      this.pushHeldStep();
      if (!(await work())) return;
      if (isHeld) this.held = { label, revision: this.document.client.status.revision };
      else this.pushUndoStep(label);
    });
  }

  confirmHeld(): Promise<void> {
    return this.enqueue(async () => this.pushHeldStep());
  }

  dropHeld(): Promise<void> {
    return this.enqueue(async () => {
      const isLastEdit = this.isHeldLast;
      this.held = undefined;
      if (isLastEdit) await this.document.client.change.travel('undo', this.lastView);
    });
  }

  syncDirtyMark(): Promise<void> {
    this.correctDirtyMark();
    return Promise.resolve();
  }

  async undoOrRedo(direction: Direction): Promise<void> {
    await this.confirmHeld();
    if (this.bypassesStack) return this.undoOrRedoInCore(direction);
    await this.whenIdle();
    await vscode.commands.executeCommand(direction);
    await this.whenIdle();
  }

  async saveActive(overwrite: boolean): Promise<void> {
    await this.whenIdle();
    while (this.markClearing) await this.markClearing;
    const { conflict } = this.document.client.status;
    if (overwrite) this.consent = conflict === 'changed' ? 'overwrite' : 'growth';
    // Use the command, since saving by URI would save a text editor of the file too, with its older content.
    await vscode.commands.executeCommand('workbench.action.files.save');
    this.consent = 'none';
  }

  reopenWithEncoding(encoding: string): Promise<void> {
    return this.enqueue(() => this.document.reopenWithEncoding(encoding));
  }

  /** Handles VS Code's request to save, or with `destination` its request to Save As. */
  async save(token: vscode.CancellationToken, destination?: vscode.Uri): Promise<void> {
    const { client, uri } = this.document;
    const isOwnFile = !destination || isSameUri(destination, uri);
    if (isOwnFile && this.markClearing) return;
    if (isOwnFile && destination && client.status.packing) this.assertEditable();
    const consent = destination ? 'overwrite' : this.consent;
    await this.flushFields();
    const write = async (): Promise<void> => {
      if (isOwnFile && !client.status.isDirty && client.status.conflict !== 'deleted') return;
      if (isOwnFile && this.document.isGrowing && consent === 'none') {
        const advice = 'Choose Save Anyway above the tree, or save it under another name.';
        throw new Failure(`Another program has been adding to ${nameOf(uri)}, so it was not saved. ${advice}`);
      }
      const target = destination ?? uri;
      if (target.scheme !== 'file') return this.saveWhole(target, isOwnFile, consent);
      await withProgress(`Saving ${nameOf(target)}`, ({ signal, onProgress }) =>
        client.task((task) => client.file.save(task, isOwnFile ? undefined : target.fsPath, consent), {
          signal: AbortSignal.any([signalOf(token), signal as AbortSignal]),
          onProgress,
        }),
      );
    };
    await this.enqueue(() => this.withoutHeld(write));
    if (isOwnFile) return this.document.sync();
    if (client.status.packing)
      showInfo(`${nameOf(destination)} holds the unpacked content, not the bytes of ${nameOf(uri)}.`);
  }

  revert(): Promise<void> {
    for (const field of this.fields) field.abandon();
    return this.enqueue(() => this.document.revert());
  }

  /** Flushes the fields and drops the held edit, since VS Code gives no chance to do so after a rename. */
  async prepareForRename(): Promise<void> {
    await this.flushFields();
    await this.dropHeld();
  }

  /** Reloads the file, and applies each unsaved edit again if its old value is still there. */
  async applyAgain(): Promise<void> {
    const { document } = this;
    const { client } = document;
    this.assertEditable();
    // The click that asks for this also commits an open field, whose undo must not meet the edits applied here.
    for (const field of this.fields) await field.finish();
    const edits = await this.enqueue(async () => {
      if (document.unappliedEdits && !client.status.conflict) return document.unappliedEdits.edits;
      const unsaved = [...(document.unappliedEdits?.edits ?? []), ...(await client.change.unsavedEdits())];
      await document.open();
      document.unappliedEdits = { edits: unsaved, wereTried: false };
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
      document.unappliedEdits = left.size > 0 ? { edits: [...left], wereTried: true } : undefined;
      document.notice =
        left.size > 0
          ? `${applied} For the rest, the old values are no longer there, or they were edits of all matches.`
          : undefined;
      if (left.size === 0) showStatus(`Applied ${plural(edits.length, 'edit')} to the new content`);
      document.notifyChanged();
    }
  }

  private get isHeldLast(): boolean {
    return this.held?.revision === this.document.client.status.revision;
  }

  private pushHeldStep(): void {
    if (this.held) this.pushUndoStep(this.held.label);
    this.held = undefined;
  }

  /** Pushes a step onto VS Code's undo stack. */
  private pushUndoStep(label: string): void {
    const step = (direction: Direction) => () => this.undoOrRedoInCore(direction).catch(showFailure);
    this.steps++;
    this.emitChange({ document: this.document, label, undo: step('undo'), redo: step('redo') });
  }

  /** Undoes the held edit in the core while `write` runs, so that the save leaves that edit out. */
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

  /** Saves through VS Code's file system API, which takes only whole files. `isOwnFile` is false for a copy. */
  private async saveWhole(target: vscode.Uri, isOwnFile: boolean, consent: SaveConsent): Promise<void> {
    const { file } = this.document.client;
    const stored = isOwnFile && consent !== 'overwrite' ? await storedInput(target).catch(() => undefined) : undefined;
    if (stored && (await file.check(stored.content))) {
      throw new Failure('The file has changed since it was read, so it was not saved over.', 'file-changed');
    }
    const content = await file.storedBytes();
    await vscode.workspace.fs.writeFile(target, content);
    if (isOwnFile) await file.markSaved(content);
  }

  private undoOrRedoInCore(direction: Direction): Promise<void> {
    return this.enqueue(async () => {
      if (!(await this.document.client.change.travel(direction, this.lastView))) showStatus(`Nothing to ${direction}`);
    });
  }

  /**
   * Handles the Edit menu's Undo in a tree when it has undone a step of the text model: redoes that step, and undoes
   * the tree's last edit instead.
   */
  private async redirectUndo({ document: text, reason }: vscode.TextDocumentChangeEvent): Promise<void> {
    if (reason !== vscode.TextDocumentChangeReason.Undo || !isSameUri(text.uri, this.document.uri) || !this.isActive)
      return;
    await this.enqueue(async () => vscode.commands.executeCommand('redo'));
    await this.undoOrRedoInCore('undo');
  }

  private get isActive(): boolean {
    return tabsOf(this.document.uri, this.document.viewType).some((tab) => tab === activeTab());
  }

  private async correctDirtyMarkNow(): Promise<void> {
    const { document } = this;
    const wrongTab = (): vscode.Tab | undefined => {
      if (document.isHandingOver() || this.held) return undefined;
      const isUnsaved = document.client.status.isDirty || [...this.fields].some((field) => field.isUnsaved);
      return tabsOf(document.uri, document.viewType).find((tab) => tab.isDirty !== isUnsaved);
    };
    if (!wrongTab()) return;
    // Wait for work that is under way, here or in VS Code, since that work may correct the mark.
    do {
      await this.whenIdle();
      await roundTripToWorkbench();
    } while (!document.queue.isIdle);
    const tab = wrongTab();
    if (tab && !tab.isDirty) this.emitChange({ document });
    else if (tab && this.isActive && !document.client.status.conflict) await this.clearDirtyMark();
  }

  /**
   * Clears the dirty mark with a Save that writes nothing. Of the commands that clear the mark, only Save is harmless
   * if it reaches another editor.
   */
  async clearDirtyMark(): Promise<void> {
    this.markClearing ??= Promise.resolve(vscode.commands.executeCommand('workbench.action.files.save')).finally(
      () => (this.markClearing = undefined),
    );
    await this.markClearing;
  }

  private enqueue<Result>(work: () => Promise<Result>): Promise<Result> {
    // VS Code has no event to say that it has received the end of a save. Yielding once lets that reply go out before
    // any event of this work.
    const queued = this.document.queue.run(() => setImmediate().then(work));
    void queued
      .catch((error: unknown) => hasCode(error, 'file-changed') && this.document.sync())
      .then(this.correctDirtyMark);
    return queued;
  }
}
