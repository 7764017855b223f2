import * as vscode from 'vscode';
import {
  type ViewAction,
  type Address,
  connect,
  type DocumentClient,
  type Edit,
  Failure,
  type Frame,
  type Remote,
  type SavedView,
  type Target,
} from '../core/host';
import type { HostCalls, WebviewCalls } from '../protocol';
import { waitUntil } from '../workbench/events';
import type { HostDocument } from './document';
import type { Editing } from './editing';
import { Field } from './field';

/** How long to wait for a tab to become active. VS Code has no event for a panel that is refused the focus. */
const ACTIVATION_TIMEOUT_MS = 5_000;

let nextId = 1;

/** One tab of the tree editor: a webview, and the core's view that it shows. */
export class TreeTab {
  readonly id = nextId++;
  readonly client: DocumentClient;
  readonly webview: Remote<WebviewCalls>;
  /** Resolves at the webview's handshake. */
  readonly ready: Promise<void>;
  /** The last frame that the webview was given. */
  frame: Frame | undefined;
  /** The file that was last compared with. */
  comparedWith: vscode.Uri | undefined;
  /** The JSON Schema of the shape that was last shown. */
  shapeSchema: { name: string; text: string } | undefined;
  /** The subtree of the shape that was last asked for. */
  shapeFrom: Address = [];
  /** Identifies the last shape report. A refresh of that report keeps the id. */
  shapeId = 0;
  readonly field = new Field(this);
  private readonly selectionChanged = new vscode.EventEmitter<void>();
  /** Fires when the user may have moved the selection in this tab. */
  readonly onDidChangeSelection = this.selectionChanged.event;
  private readonly frameChanged = new vscode.EventEmitter<void>();
  /** Fires when the focus moves, the document changes, or a search gets or loses its results. */
  readonly onDidChangeFrame = this.frameChanged.event;

  constructor(
    readonly document: HostDocument,
    readonly editing: Editing,
    readonly panel: vscode.WebviewPanel,
    /** The view of the tab that this one replaces. */
    readonly inheritedView: SavedView | undefined,
    callsFor: (tab: TreeTab, onReady: () => void) => HostCalls,
  ) {
    this.client = document.client;
    let isListening = false;
    let onReady = (): void => undefined;
    this.ready = new Promise((resolve) => {
      onReady = () => {
        isListening = true;
        resolve();
      };
    });
    const { webview } = panel;
    this.webview = connect(
      {
        post: (message) => void webview.postMessage(message),
        listen: (receive) => webview.onDidReceiveMessage(receive),
      },
      callsFor(this, onReady),
    );
    const subscriptions = vscode.Disposable.from(
      document.onDidChange(() => isListening && void this.webview.update.asEvent(document.state)),
      document.onDidChangeView((view) => view === this.id && void this.webview.refresh.asEvent()),
      document.onDidChange(() => this.field.onDocumentChanged()),
      this.frameChanged,
      this.selectionChanged,
    );
    editing.fields.add(this.field);
    panel.onDidDispose(() => {
      editing.fields.delete(this.field);
      this.field.close();
      subscriptions.dispose();
      this.client.view.close(this.id).catch(() => undefined);
    });
  }

  /** Changes the view and returns its frame. */
  async act(actions: ViewAction[], revision?: number): Promise<Frame> {
    const frame = await this.client.view.act(this.id, actions, revision);
    const changeKey = (of?: Frame): string => [of?.revision, of?.focus?.node, Boolean(of?.find?.kept)].join();
    const hasChanged = changeKey(frame) !== changeKey(this.frame);
    const hasMoved = frame.focus?.node !== this.frame?.focus?.node && this.frame !== undefined;
    if (hasMoved && (actions.length > 0 || this.panel.active)) this.selectionChanged.fire();
    this.frame = frame;
    if (hasChanged) this.frameChanged.fire();
    return frame;
  }

  /** Applies a command's action to the view, and has the webview redraw. */
  async perform(action: ViewAction): Promise<void> {
    await this.act([action]);
    await this.webview.refresh.asEvent(true);
  }

  /** Selects and shows a node. With `isJump`, the tab leaves the table and Go Back returns to the earlier node. */
  async reveal(address: Address, isJump = true): Promise<void> {
    await this.ready;
    await this.client.view.reveal(this.id, address, isJump);
    await this.webview.refresh.asEvent(isJump);
  }

  savedView(): Promise<SavedView | undefined> {
    return this.client.view.save(this.id).catch(() => this.inheritedView);
  }

  /**
   * Makes this tab the active editor, on which VS Code's commands work, and waits until it is. VS Code notices only
   * after a delay that a webview has the keyboard.
   */
  async activate(): Promise<void> {
    const { panel } = this;
    if (!panel.active) panel.reveal(panel.viewColumn);
    if (!(await waitUntil(() => panel.active, panel.onDidChangeViewState, ACTIVATION_TIMEOUT_MS)))
      throw new Failure('Another editor has become the active one.', 'cancelled');
  }

  /**
   * Edits the targets, or the selection if none are given. Returns false if the user declined a confirmation prompt.
   */
  edit(edit: Edit, targets?: Target[]): Promise<boolean> {
    return this.editing.edit(edit, targets, this.id);
  }
}
