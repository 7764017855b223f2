import * as vscode from 'vscode';
import { type Conflict, DocumentClient, type TextChange } from '../../core/host';
import type { DocumentState } from '../../protocol';
import { HostDocument } from '../document';
import { bufferInput, isSameUri } from '../../workbench/files';
import { byteViewType } from '../../workbench/tabs';
import { SavedText } from './saved-text';

/**
 * VS Code reloads a changed file well within this time if it watches the file. It has no event to say that it does not
 * watch a file.
 */
const RELOAD_TIMEOUT_MS = 2_500;

/** A tree that is a view of a `TextDocument`. The core holds a copy of the text, which follows every change. */
export class TextTreeDocument extends HostDocument {
  readonly saved: SavedText;
  /** The view that should reveal the next change of the text. */
  revealIn: number | undefined;
  /** The changes of a held edit, which the core has but the text does not. Dropped when the core gets newer text. */
  heldChanges: TextChange[] | undefined;
  /** The `textVersion` that the core's copy matches, or undefined if it matches none. */
  private mirroredVersion: string | undefined;
  /** The line that has half-typed, invalid text. Meanwhile the tree shows the last valid text. */
  private unfinishedLine: number | undefined;
  private conflict: Conflict | undefined;
  /** When the file was first seen to be newer than the text, while the text has no unsaved changes. */
  private staleSince: number | undefined;

  constructor(readonly text: vscode.TextDocument) {
    super(text.uri, new DocumentClient());
    this.saved = new SavedText(text);
    this.subscriptions.push(
      vscode.workspace.onDidSaveTextDocument(({ uri }) => isSameUri(uri, this.uri) && this.saved.resetBaseline()),
      vscode.window.onDidChangeActiveTextEditor(() => this.unfinishedLine !== undefined && this.sync()),
    );
  }

  override get state(): DocumentState {
    const state = super.state;
    return {
      ...state,
      status: { ...state.status, isDirty: this.text.isDirty, conflict: this.conflict },
      unfinishedLine: this.unfinishedLine,
    };
  }

  get matchesText(): boolean {
    return this.isCaughtUp && !this.heldChanges;
  }

  /** Whether the core has the text as it is now, apart from a held edit. */
  get isCaughtUp(): boolean {
    return this.mirroredVersion === this.textVersion;
  }

  private get textVersion(): string {
    return [this.text.version, this.text.languageId, this.text.encoding].join();
  }

  async open(): Promise<void> {
    this.mirroredVersion = this.textVersion;
    await this.client.file.open(bufferInput(this.text), { encoding: 'utf8', savedAs: this.text.encoding });
    this.sync();
  }

  /** Gives the core the current text. Must be called from work in `queue`. */
  async catchUp(isTyping = false): Promise<void> {
    if (this.isCaughtUp) return;
    this.heldChanges = undefined;
    const [version, view] = [this.textVersion, this.revealIn];
    this.revealIn = undefined;
    const options = { encoding: 'utf8', savedAs: this.text.encoding };
    this.unfinishedLine = await this.client.file.mirror(bufferInput(this.text), options, { isTyping, view });
    this.mirroredVersion = this.unfinishedLine === undefined ? version : undefined;
  }

  /** Records that the core's copy was edited. `textHasSameEdit` says that the text has had exactly the same edit. */
  coreChanged(textHasSameEdit: boolean): void {
    this.mirroredVersion = textHasSameEdit ? this.textVersion : undefined;
  }

  /**
   * Checks the file on disk, and returns its conflict with the text, if any. Also sets `wantedSwitch` if the file
   * should become a byte document.
   */
  async check(): Promise<Conflict | undefined> {
    const diskState = await this.saved.check();
    const isClean = !this.text.isDirty;
    this.conflict =
      diskState === 'deleted'
        ? diskState
        : isClean || diskState === 'same'
          ? undefined
          : diskState === 'appended'
            ? diskState
            : 'changed';
    const isStale = isClean && (diskState === 'changed' || diskState === 'appended');
    if (isStale && this.staleSince === undefined) setTimeout(this.sync, RELOAD_TIMEOUT_MS);
    this.staleSince = isStale ? (this.staleSince ?? Date.now()) : undefined;
    const isUnwatched = Date.now() - (this.staleSince ?? Infinity) >= RELOAD_TIMEOUT_MS;
    // Only a byte document can unwrap quoted JSON, or read appended lines while there are unsaved edits.
    const isQuoted = this.client.status.canUnwrap && !this.text.isUntitled;
    const isUrgent = isClean && (diskState === 'unsuited' || isUnwatched || isQuoted);
    const isLog = isClean && this.saved.hasGrown && this.client.status.hasLines;
    if (!this.wantedSwitch?.isUrgent)
      this.wantedSwitch = isUrgent || isLog ? { viewType: byteViewType(this.uri), isUrgent } : undefined;
    return this.conflict;
  }

  protected async follow(): Promise<void> {
    const isTyping = (): boolean => vscode.window.activeTextEditor?.document === this.text && this.text.isDirty;
    // Ignore a failure, which can only mean that the document has been closed.
    await this.queue.run(() => this.catchUp(isTyping())).catch(() => undefined);
    await this.check();
  }
}
