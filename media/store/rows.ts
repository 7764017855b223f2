import type { Action, Frame, Node, Target } from '../../src/core/webview';
import { vscode } from '../host';
import type { Page } from './page';

const SAVE_DELAY_MS = 100;

/** The rows on screen, and the requests that bring the next ones. */
export class RowStore {
  frame: Frame | undefined;
  /** The top row, with a fraction. The page moves it at once, and the rows for it follow. */
  top = 0;
  /** The last row that the user chose was gone, so the focus is not where they think. */
  hasMissed = false;
  private refreshing: 'no' | 'yes' | 'again' = 'no';
  private hasScrolled = false;
  private height: number | undefined;
  private saveTimer: number | undefined;

  constructor(
    private readonly page: Page,
    private readonly onFrame: () => void,
  ) {}

  target(node: Node): Target {
    return { node, revision: this.frame?.revision ?? -1 };
  }

  act(...actions: Action[]): Promise<unknown> {
    const { page } = this;
    const revision = this.frame?.revision;
    if (page.message && actions.some(({ type }) => type === 'move' || type === 'select')) page.say(undefined);
    return page.inTurn(() => this.request(actions, revision));
  }

  scrollTo(top: number): void {
    this.hasScrolled = true;
    this.top = top;
    this.page.redraw();
    this.refresh();
  }

  resize(height: number): void {
    this.height = height;
    this.refresh();
  }

  /** Asks for a frame. However often it is called, one request is under way and at most one more follows. */
  refresh(): void {
    if (this.refreshing !== 'no') {
      this.refreshing = 'again';
      return;
    }
    this.refreshing = 'yes';
    void this.request([])
      .catch((error: unknown) => this.page.fail(error))
      .finally(() => {
        const again = this.refreshing === 'again';
        this.refreshing = 'no';
        if (again) this.refresh();
      });
  }

  /** For work that has its turn already. */
  async request(actions: Action[], revision?: number): Promise<void> {
    const geometry: Action[] = [];
    if (this.height !== undefined) geometry.push({ type: 'resize', height: this.height });
    if (this.hasScrolled) geometry.push({ type: 'scroll', top: this.top });
    this.height = undefined;
    this.hasScrolled = false;
    const frame = await this.page.host.act([...geometry, ...actions], revision ?? this.frame?.revision ?? -1);
    const focusIsCut = frame.focus?.row === frame.top && frame.focus.node !== this.frame?.focus?.node;
    const keepsTop = this.hasScrolled || (frame.top === Math.floor(this.top) && !focusIsCut);
    this.frame = frame;
    if (actions.length > 0) this.hasMissed = frame.hasMissed === true;
    if (!keepsTop) this.top = frame.top;
    this.page.redraw();
    this.onFrame();
    this.saveTimer ??= window.setTimeout(() => void this.save(), SAVE_DELAY_MS);
  }

  private async save(): Promise<void> {
    this.saveTimer = undefined;
    const saved = await this.page.host.saveView().catch(() => undefined);
    const { typed, table, find, counted } = vscode.getState() ?? {};
    if (saved) vscode.setState({ ...saved, typed, table, find, counted });
  }
}
