import type { ViewAction, Frame, Node, Target } from '../../src/core/webview';
import { vscode } from '../host';
import type { BaseStore } from './base-store';

const SAVE_DELAY_MS = 100;

/**
 * Holds the current frame (the tree's rows on screen and the view's status). Sends actions to the view in the
 * document's thread, and each reply is the next frame.
 */
export class RowStore {
  frame: Frame | undefined;
  /** The top row, with a fraction. Scrolling changes it immediately, and the rows for that position arrive later. */
  top = 0;
  /** True if the last row that the user chose no longer existed, so the focus is not where they expect. */
  hasMissed = false;
  private refreshing: 'no' | 'yes' | 'again' = 'no';
  private hasScrolled = false;
  private height: number | undefined;
  private saveTimer: number | undefined;

  constructor(
    private readonly store: BaseStore,
    private readonly onFrame: () => void,
  ) {}

  target(node: Node): Target {
    return { node, revision: this.frame?.revision ?? -1 };
  }

  /** Queues actions for the view. Their node numbers refer to the frame that is on screen at the time of this call. */
  act(...actions: ViewAction[]): Promise<unknown> {
    const { store } = this;
    const revision = this.frame?.revision;
    if (store.message && actions.some(({ type }) => type === 'move' || type === 'select')) store.showMessage(undefined);
    return store.enqueue(() => this.requestFrame(actions, revision));
  }

  scrollTo(top: number): void {
    this.hasScrolled = true;
    this.top = top;
    this.store.redraw();
    this.refresh();
  }

  resize(height: number): void {
    this.height = height;
    this.refresh();
  }

  /** Requests a frame. Calls are coalesced: one request is in flight, and at most one more follows. */
  refresh(): void {
    if (this.refreshing !== 'no') {
      this.refreshing = 'again';
      return;
    }
    this.refreshing = 'yes';
    void this.requestFrame([])
      .catch((error: unknown) => this.store.showError(error))
      .finally(() => {
        const again = this.refreshing === 'again';
        this.refreshing = 'no';
        if (again) this.refresh();
      });
  }

  /**
   * Sends actions, after any pending resize and scroll, and draws the returned frame. This bypasses the queue, so user
   * actions must call it from queued work.
   */
  async requestFrame(actions: ViewAction[], revision?: number): Promise<void> {
    const geometry: ViewAction[] = [];
    if (this.height !== undefined) geometry.push({ type: 'resize', height: this.height });
    if (this.hasScrolled) geometry.push({ type: 'scroll', top: this.top });
    this.height = undefined;
    this.hasScrolled = false;
    const frame = await this.store.host.act([...geometry, ...actions], revision ?? this.frame?.revision ?? -1);
    const focusIsCut = frame.focus?.row === frame.top && frame.focus.node !== this.frame?.focus?.node;
    const keepsTop = this.hasScrolled || (frame.top === Math.floor(this.top) && !focusIsCut);
    this.frame = frame;
    if (actions.length > 0) this.hasMissed = frame.hasMissed === true;
    if (!keepsTop) this.top = frame.top;
    this.store.redraw();
    this.onFrame();
    this.saveTimer ??= window.setTimeout(() => void this.saveView(), SAVE_DELAY_MS);
  }

  private async saveView(): Promise<void> {
    this.saveTimer = undefined;
    const saved = await this.store.host.saveView().catch(() => undefined);
    const { typed, table, find, counted } = vscode.getState() ?? {};
    if (saved) vscode.setState({ ...saved, typed, table, find, counted });
  }
}
