import * as vscode from 'vscode';
import { type Conflict, DocumentClient, type TextChange } from '../../core/host';
import type { DocumentState } from '../../protocol';
import { TreeDocument } from '../document';
import { bufferInput, isSameUri } from '../../workbench/files';
import { byteViewType } from '../../workbench/tabs';
import { SavedText } from './saved-text';

/** VS Code reloads a changed file well within this time if it watches the file. It has no event to say that it does not. */
const RELOAD_MS = 2_500;

/** A tree that is a view of a `TextDocument`. The core holds a copy of the text, which follows every change. */
export class TextTreeDocument extends TreeDocument {
  readonly saved: SavedText;
  /** The view that is to show what the next change does. */
  revealIn: number | undefined;
  /** The changes of a held edit, which the core has and the text has not. They go when the core is given newer text. */
  heldChanges: TextChange[] | undefined;
  /** The state of the text that the core has. */
  private mirrored: string | undefined;
  /** The line of half-typed text, while the tree goes on showing the text before that. */
  private waitsAt: number | undefined;
  private conflict: Conflict | undefined;
  private staleSince: number | undefined;

  constructor(readonly text: vscode.TextDocument) {
    super(text.uri, new DocumentClient());
    this.saved = new SavedText(text);
    this.subscriptions.push(
      vscode.workspace.onDidSaveTextDocument(({ uri }) => isSameUri(uri, this.uri) && this.saved.forget()),
      vscode.window.onDidChangeActiveTextEditor(() => this.waitsAt !== undefined && this.sync()),
    );
  }

  override get state(): DocumentState {
    const state = super.state;
    return {
      ...state,
      status: { ...state.status, isDirty: this.text.isDirty, conflict: this.conflict },
      unfinishedLine: this.waitsAt,
    };
  }

  get matchesText(): boolean {
    return this.isCaughtUp && !this.heldChanges;
  }

  /** Whether the core has the text as it is now, apart from a held edit. */
  get isCaughtUp(): boolean {
    return this.mirrored === this.stateOfText;
  }

  private get stateOfText(): string {
    return [this.text.version, this.text.languageId, this.text.encoding].join();
  }

  async open(): Promise<void> {
    this.mirrored = this.stateOfText;
    await this.client.file.open(bufferInput(this.text), { encoding: 'utf8', savedAs: this.text.encoding });
    this.sync();
  }

  /** Gives the core the text as it is now. The caller has a turn. */
  async catchUp(isPatient = false): Promise<void> {
    if (this.isCaughtUp) return;
    this.heldChanges = undefined;
    const [state, view] = [this.stateOfText, this.revealIn];
    this.revealIn = undefined;
    const options = { encoding: 'utf8', savedAs: this.text.encoding };
    this.waitsAt = await this.client.file.mirror(bufferInput(this.text), options, { isTyping: isPatient, view });
    this.mirrored = this.waitsAt === undefined ? state : undefined;
  }

  /** The core has been edited. `isApplied` says that the text has had just the same edit. */
  coreChanged(isApplied: boolean): void {
    this.mirrored = isApplied ? this.stateOfText : undefined;
  }

  /** Looks at the file, and says how it differs from what the text was last read from or saved as. */
  async check(): Promise<Conflict | undefined> {
    const finding = await this.saved.look();
    const isClean = !this.text.isDirty;
    this.conflict =
      finding === 'deleted'
        ? finding
        : isClean || finding === 'same'
          ? undefined
          : finding === 'appended'
            ? finding
            : 'changed';
    const isStale = isClean && (finding === 'changed' || finding === 'appended');
    if (isStale && this.staleSince === undefined) setTimeout(this.sync, RELOAD_MS);
    this.staleSince = isStale ? (this.staleSince ?? Date.now()) : undefined;
    const isUnwatched = Date.now() - (this.staleSince ?? Infinity) >= RELOAD_MS;
    // Only a byte document looks inside quoted JSON, and takes in new lines beside pending edits.
    const isQuoted = this.client.status.canUnwrap && !this.text.isUntitled;
    const isUrgent = isClean && (finding === 'unsuited' || isUnwatched || isQuoted);
    const isLog = isClean && this.saved.hasGrown && this.client.status.hasLines;
    if (!this.wantedSwitch?.isUrgent)
      this.wantedSwitch = isUrgent || isLog ? { viewType: byteViewType(this.uri), isUrgent } : undefined;
    return this.conflict;
  }

  protected async follow(): Promise<void> {
    const isTyping = (): boolean => vscode.window.activeTextEditor?.document === this.text && this.text.isDirty;
    // The one way for this to fail is that the document has been closed.
    await this.queue.run(() => this.catchUp(isTyping())).catch(() => undefined);
    await this.check();
  }
}
