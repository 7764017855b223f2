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
import { TreeDocument } from '../document';
import { bufferInput, openText, readOptionsFor, storedInput, unsavedBuffer } from '../../workbench/files';
import { suitsText } from '../text-fitness';
import { coalesce } from '../../workbench/watch';
import { tabsOf, TEXT_EDITOR, VIEW_TYPES } from '../../workbench/tabs';

/** For so long after its last new line, a file counts as one that a program is writing. */
const GROWING_MS = 5 * 60_000;

/** A document whose bytes are ours to hold, undo and save: any file that does not suit VS Code's text model. */
export class ByteDocument extends TreeDocument {
  /** Edits that no longer fit the file as they were, and wait to be applied again or looked at. */
  stranded: { edits: EditNote[]; wereTried: boolean } | undefined;
  /** Whoever is in here keeps the core's document open past the end of this one, and must close it. */
  readonly clientKeepers = new Set<object>();
  /** Puts what is being typed in the tree into the document, so that a change on disk finds it pending. */
  flushFields: (() => Promise<void>) | undefined;
  /** The text buffer is shown in place of the file. */
  private showsBuffer = false;
  private isWantedAsText = false;
  private unreadable: string | undefined;
  /** The file has never been read, and the core holds an empty one. */
  private isStandIn = false;
  /** No event says that the writer of an unfinished line has died, so the file is looked at again later. */
  private readonly syncAfterSilence = coalesce(async () => this.sync(), UNFINISHED_LINE_TIMEOUT_MS / 2);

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
    if (super.readOnly || !this.isHeldBack) return super.readOnly;
    return this.client.status.isDirty
      ? 'A text editor has other unsaved changes to this file. Keep one of the two to go on editing.'
      : 'A text editor has unsaved changes to this file. Save or discard those to edit here.';
  }

  override get state(): DocumentState {
    const { stranded } = this;
    return {
      ...super.state,
      notice: [this.unreadable, this.notice].filter(Boolean).join(' ') || undefined,
      isBlockedByTextEditor: this.isHeldBack && !super.readOnly,
      isGrowing: this.isGrowing,
      canApplyAgain: true,
      unappliedEdits: stranded && (stranded.wereTried ? 'tried' : 'untried'),
    };
  }

  get matchesText(): boolean {
    const { format, packing, isDirty } = this.client.status;
    return format.isText && !packing && (this.showsBuffer || (!isDirty && !this.isHeldBack));
  }

  get isGrowing(): boolean {
    return Date.now() - (this.client.status.grewAt ?? 0) < GROWING_MS;
  }

  private get isHeldBack(): boolean {
    return this.showsBuffer || unsavedBuffer(this.uri) !== undefined;
  }

  async open(backupFile?: string): Promise<void> {
    await this.client.file.open(await storedInput(this.uri), readOptionsFor(this.uri, this.encoding), backupFile);
    this.showsBuffer = false;
    if (openText(this.uri) || this.client.status.conflict === 'appended') this.sync();
  }

  /** VS Code leaves a tab blank if its document fails to open. This one says why, and waits for the file. */
  async standIn(error: unknown): Promise<void> {
    this.isStandIn = true;
    this.unreadable = `This file cannot be read. ${messageOf(error)}`;
    await this.client.file.open({ name: this.uri.path, content: new Uint8Array() }, {});
  }

  async reopenWithEncoding(encoding: string): Promise<void> {
    if (this.client.status.isDirty || this.isHeldBack) throw new Failure('Save or revert the unsaved changes first.');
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

  protected override async listProblems(): Promise<void> {
    if (!this.isStandIn) await super.listProblems();
  }

  protected async follow(): Promise<void> {
    if (this.isHandingOver()) return;
    try {
      await this.followContent();
      this.unreadable = undefined;
      this.isStandIn = false;
    } catch (error) {
      if (hasCode(error, 'file-changed')) this.sync();
      else if (!this.isStandIn) {
        this.unreadable = `The file could not be read again, so this is its earlier content. ${messageOf(error)}`;
      }
    }
    if (this.client.status.pendingBytes > 0) this.syncAfterSilence();
    const isFree = (): boolean => !this.client.status.isDirty && !this.notice && !this.encoding && this.queue.isIdle;
    // A text tab that merely stays open is no reason, since handing over costs the undo steps.
    this.isWantedAsText = !this.client.status.isDirty && (this.isWantedAsText || this.isHeldBack);
    const isDue =
      this.isWantedAsText && !this.client.status.packing && !this.isGrowing && openText(this.uri) !== undefined;
    const switches = isDue && (await suitsText(this.uri)) && isFree();
    this.wantedSwitch = switches ? { viewType: VIEW_TYPES.text, isUrgent: false } : undefined;
  }

  private async followContent(): Promise<void> {
    const { client, uri } = this;
    const showsBuffer = await this.queue.run(async () => {
      const buffer = unsavedBuffer(uri);
      if (!buffer || client.status.isDirty || !client.status.format.isText) return false;
      this.showsBuffer = true;
      const isPatient = vscode.window.activeTextEditor?.document === buffer;
      await client.file.mirror(bufferInput(buffer), { encoding: 'utf8' }, { isTyping: isPatient });
      return true;
    });
    if (showsBuffer) return;
    if (this.showsBuffer || this.isStandIn) return this.open();
    const subject = await storedInput(uri);
    const conflict = !client.status.isDirty && this.flushFields && (await client.file.check(subject.content));
    if (conflict && !(conflict === 'appended' && client.status.hasLines)) await this.flushFields?.();
    await client.file.follow(subject, readOptionsFor(uri, this.encoding));
  }
}
