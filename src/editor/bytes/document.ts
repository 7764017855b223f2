import * as vscode from 'vscode';
import {
  DocumentClient,
  type EditNote,
  Failure,
  UNFINISHED_LINE_TIMEOUT_MS,
  hasCode,
  messageOf,
} from '../../core/host';
import type { DocumentState } from '../../protocol';
import { HostDocument } from '../document';
import { bufferInput, findTextDocument, readOptionsFor, storedInput, unsavedBuffer } from '../../workbench/files';
import { canBeTextView } from '../document-kind';
import { coalesce } from '../../workbench/watch';
import { tabsOf, TEXT_EDITOR, VIEW_TYPES } from '../../workbench/tabs';

/**
 * A file counts as growing for this long after its last append. Neither VS Code nor Node has an event for another
 * program closing a file.
 */
const GROWING_MS = 5 * 60_000;

/**
 * A document whose content, undo history and saving all belong to the core. It is used for any file that cannot be a
 * view of VS Code's text (see `canBeTextView`), and it reloads the file when that changes on disk.
 */
export class ByteDocument extends HostDocument {
  /** Unsaved edits that were made on an earlier content of the file. The user can apply them again, or view them. */
  unappliedEdits: { edits: EditNote[]; wereTried: boolean } | undefined;
  /** While this set has members, `dispose` leaves the core's document open, and a member must close that document. */
  readonly clientKeepers = new Set<object>();
  /** Puts what is being typed in the tree into the document, so that a change on disk finds it pending. */
  flushFields: (() => Promise<void>) | undefined;
  /** The tree shows a text editor's unsaved buffer in place of the file. */
  private showsBuffer = false;
  /** A text tab was opened or has unsaved changes, so the document should become a view of text when it can. */
  private isWantedAsText = false;
  /** The banner's message while the file cannot be read. */
  private readError: string | undefined;
  /** The file has never been read, and the core holds an empty document in its place. */
  private isPlaceholder = false;
  /** Checks the file again later. VS Code has no event to say that the writer of an unfinished line has died. */
  private readonly syncLater = coalesce(async () => this.sync(), UNFINISHED_LINE_TIMEOUT_MS / 2);

  /** `isHandingOver` says whether VS Code is about to close this document. `encoding` is the user's choice. */
  constructor(
    uri: vscode.Uri,
    readonly viewType: string,
    readonly isHandingOver: () => boolean,
    public encoding?: string,
    client = new DocumentClient(),
  ) {
    super(uri, client);
    this.subscriptions.push(
      vscode.window.tabGroups.onDidChangeTabs(({ opened }) => {
        if (!tabsOf(uri, TEXT_EDITOR).some((tab) => opened.includes(tab))) return;
        this.isWantedAsText = true;
        this.sync();
      }),
    );
  }

  override get readOnly(): string | undefined {
    if (super.readOnly || !this.isBlockedByTextEditor) return super.readOnly;
    return this.client.status.isDirty
      ? 'A text editor has other unsaved changes to this file. Keep one of the two to go on editing.'
      : 'A text editor has unsaved changes to this file. Save or discard those to edit here.';
  }

  override get state(): DocumentState {
    const { unappliedEdits } = this;
    return {
      ...super.state,
      notice: [this.readError, this.notice].filter(Boolean).join(' ') || undefined,
      isBlockedByTextEditor: this.isBlockedByTextEditor && !super.readOnly,
      isGrowing: this.isGrowing,
      canApplyAgain: true,
      unappliedEdits: unappliedEdits && (unappliedEdits.wereTried ? 'tried' : 'untried'),
    };
  }

  get matchesText(): boolean {
    const { format, packing, isDirty } = this.client.status;
    return format.isText && !packing && (this.showsBuffer || (!isDirty && !this.isBlockedByTextEditor));
  }

  get isGrowing(): boolean {
    return Date.now() - (this.client.status.grewAt ?? 0) < GROWING_MS;
  }

  /** Whether a text editor has unsaved changes to the file, which makes the tree read-only. */
  private get isBlockedByTextEditor(): boolean {
    return this.showsBuffer || unsavedBuffer(this.uri) !== undefined;
  }

  async open(backupFile?: string): Promise<void> {
    await this.client.file.open(await storedInput(this.uri), readOptionsFor(this.uri, this.encoding), backupFile);
    this.showsBuffer = false;
    if (findTextDocument(this.uri) || this.client.status.conflict === 'appended') this.sync();
  }

  /**
   * VS Code leaves a tab blank if its document fails to open. This opens an empty document instead, which shows the
   * error until the file can be read.
   */
  async openPlaceholder(error: unknown): Promise<void> {
    this.isPlaceholder = true;
    this.readError = `This file cannot be read. ${messageOf(error)}`;
    await this.client.file.open({ name: this.uri.path, content: new Uint8Array() }, {});
  }

  async reopenWithEncoding(encoding: string): Promise<void> {
    if (this.client.status.isDirty || this.isBlockedByTextEditor)
      throw new Failure('Save or revert the unsaved changes first.');
    this.encoding = encoding;
    await this.open();
  }

  async revert(): Promise<void> {
    if (!this.showsBuffer)
      await this.client.file.revert(await storedInput(this.uri), readOptionsFor(this.uri, this.encoding));
    this.sync();
  }

  protected override releaseClient(): void {
    if (this.clientKeepers.size === 0) super.releaseClient();
  }

  protected override async refreshProblems(): Promise<void> {
    if (!this.isPlaceholder) await super.refreshProblems();
  }

  protected async follow(): Promise<void> {
    if (this.isHandingOver()) return;
    try {
      await this.followContent();
      this.readError = undefined;
      this.isPlaceholder = false;
    } catch (error) {
      if (hasCode(error, 'file-changed')) this.sync();
      else if (!this.isPlaceholder) {
        this.readError = `The file could not be read again, so this is its earlier content. ${messageOf(error)}`;
      }
    }
    if (this.client.status.pendingBytes > 0) this.syncLater();
    const canSwitch = (): boolean => !this.client.status.isDirty && !this.notice && !this.encoding && this.queue.isIdle;
    // A text tab that merely stays open is no reason to switch, since a switch loses the undo steps.
    this.isWantedAsText = !this.client.status.isDirty && (this.isWantedAsText || this.isBlockedByTextEditor);
    const wantsSwitch =
      this.isWantedAsText && !this.client.status.packing && !this.isGrowing && findTextDocument(this.uri) !== undefined;
    const switches = wantsSwitch && (await canBeTextView(this.uri)) && canSwitch();
    this.wantedSwitch = switches ? { viewType: VIEW_TYPES.text, isUrgent: false } : undefined;
  }

  /** Gives the core a text editor's unsaved buffer if there is one and the tree has no edits, or else the file. */
  private async followContent(): Promise<void> {
    const { client, uri } = this;
    const showsBuffer = await this.queue.run(async () => {
      const buffer = unsavedBuffer(uri);
      if (!buffer || client.status.isDirty || !client.status.format.isText) return false;
      this.showsBuffer = true;
      const isTyping = vscode.window.activeTextEditor?.document === buffer;
      await client.file.mirror(bufferInput(buffer), { encoding: 'utf8' }, { isTyping });
      return true;
    });
    if (showsBuffer) return;
    if (this.showsBuffer || this.isPlaceholder) return this.open();
    const input = await storedInput(uri);
    const conflict = !client.status.isDirty && this.flushFields && (await client.file.check(input.content));
    if (conflict && !(conflict === 'appended' && client.status.hasLines)) await this.flushFields?.();
    await client.file.follow(input, readOptionsFor(uri, this.encoding));
  }
}
