import type { Target } from '../src/core/document/model';
import type { TextPart } from '../src/core/edit/edit';
import { hasCode } from '../src/core/failure';
import type { TableLayout } from '../src/core/table/table';
import { isContainerName, type Node } from '../src/core/tree/kind';
import type { Action } from '../src/core/view/actions';
import type { Frame } from '../src/core/view/view';
import { messageOf } from '../src/core/wording';
import type { DocumentState, FindOpening, Preferences, Report, WebviewCommand } from '../src/protocol';
import { connectToHost, type Typed, vscode } from './host';
import { EarlyKeys } from './tree/early-keys';

const SAVE_DELAY_MS = 100;
const MESSAGE_MS = 6_000;

/** What the page shows, and the order in which it asks the host for things. */
export class Store {
  document!: DocumentState;
  preferences!: Preferences;
  tab = 0;
  frame: Frame | undefined;
  /** The top row, with a fraction. The page moves it at once, and the rows for it follow. */
  top = 0;
  /** The focused row's parts that are to be edited, the present one first. A new array starts afresh. */
  editing: TextPart[] | undefined;
  /** The field's text, which outlives a reload of the window. */
  typed: Typed | undefined;
  readonly earlyKeys = new EarlyKeys();
  /** A new object reopens the find bar. */
  finding: FindOpening | undefined;
  report: Report | undefined;
  /** A new object starts a table afresh. */
  table: TableLayout | undefined;
  /** Why the last thing that the user tried did not work. */
  message: string | undefined;
  onChange: (() => void) | undefined;

  readonly host = connectToHost({
    update: (document) => (this.set({ document }), this.refresh()),
    refresh: (showTree) => (showTree && this.set({ table: undefined }), this.refresh()),
    beginEdit: (parts) => this.beginEdit(parts),
    closeField: () => this.closeField(),
    openFind: (finding) => this.set({ finding, table: undefined }),
    toggleInspector: () => this.showInspector(this.report !== undefined || !this.preferences.inspector),
    showReport: (report) => this.set({ report }),
    showTable: (table) => this.set({ table }),
  });

  private turns: Promise<unknown> = Promise.resolve();
  private refreshing: 'no' | 'yes' | 'again' = 'no';
  private editorsOpened = 0;
  private hasScrolled = false;
  private height: number | undefined;
  private saveTimer: number | undefined;
  private messageTimer: number | undefined;

  async start(): Promise<void> {
    const stored = vscode.getState();
    const { state, preferences, tab } = await this.host.ready(stored);
    this.set({ document: state, preferences, tab, typed: stored?.typed });
    if (stored?.typed) this.beginEdit([stored.typed.part]);
  }

  keepTyped(typed: Typed | undefined): void {
    const stored = vscode.getState();
    this.typed = typed;
    if (stored) vscode.setState({ ...stored, typed });
  }

  closeField(): void {
    this.keepTyped(undefined);
    this.set({ editing: undefined });
  }

  set(change: Partial<Store>): void {
    Object.assign(this, change);
    this.onChange?.();
  }

  target(node: Node): Target {
    return { node, revision: this.frame?.revision ?? -1 };
  }

  /** What the user does happens in the order that they did it, however long each takes. */
  inTurn(work: () => Promise<unknown>): Promise<unknown> {
    return (this.turns = this.turns.then(work).catch((error: unknown) => this.fail(error)));
  }

  act(...actions: Action[]): Promise<unknown> {
    const revision = this.frame?.revision;
    if (this.message && actions.some(({ type }) => type === 'move' || type === 'select'))
      this.set({ message: undefined });
    return this.inTurn(() => this.request(actions, revision));
  }

  /** A command may wait for the user, so later actions do not wait for it. */
  run(command: WebviewCommand): void {
    void this.inTurn(async () => void this.host.run(command));
  }

  beginEdit(parts: TextPart[]): void {
    void this.inTurn(() => this.openEditor(parts));
  }

  /** Runs a command that ends by opening the inline editor, unless it is refused. */
  runAndEdit(command: WebviewCommand): void {
    this.earlyKeys.expect();
    const { editorsOpened } = this;
    const settle = (): void =>
      void this.inTurn(async () => this.editorsOpened === editorsOpened && this.earlyKeys.drop());
    void this.inTurn(async () => void this.host.run(command).finally(settle));
  }

  /** Enter, or a double click: a container opens or closes, and a leaf is edited. */
  activate(): void {
    if (!isContainerName(this.frame?.focus?.kind)) this.earlyKeys.expect();
    void this.inTurn(() => {
      if (!isContainerName(this.frame?.focus?.kind)) return this.openEditor(['value']);
      this.earlyKeys.drop();
      return this.request([{ type: 'toggle' }]);
    });
  }

  /** Edits the key, or the value where there is none. */
  rename(): void {
    this.earlyKeys.expect();
    void this.inTurn(() => this.openEditor([this.frame?.focus?.hasKey ? 'key' : 'value']));
  }

  closeFind(): void {
    this.set({ finding: undefined });
    void this.act({ type: 'find' });
  }

  scrollTo(top: number): void {
    this.hasScrolled = true;
    this.set({ top });
    this.refresh();
  }

  resize(height: number): void {
    this.height = height;
    this.refresh();
  }

  showInspector(inspector: boolean): void {
    this.set({ report: undefined });
    this.remember({ inspector });
  }

  remember(change: Partial<Preferences>): void {
    this.set({ preferences: { ...this.preferences, ...change } });
    void this.host.remember(this.preferences);
  }

  /** Asks for a frame. However often it is called, one request is under way and at most one more follows. */
  refresh(): void {
    if (this.refreshing !== 'no') return void (this.refreshing = 'again');
    this.refreshing = 'yes';
    void this.request([])
      .catch((error: unknown) => this.fail(error))
      .finally(() => {
        const again = this.refreshing === 'again';
        this.refreshing = 'no';
        if (again) this.refresh();
      });
  }

  fail(error: unknown): void {
    this.earlyKeys.drop();
    // A changed file has a banner of its own.
    if (hasCode(error, 'cancelled') || hasCode(error, 'file-changed')) return;
    this.say(messageOf(error));
  }

  say(message: string): void {
    clearTimeout(this.messageTimer);
    this.messageTimer = window.setTimeout(() => this.set({ message: undefined }), MESSAGE_MS);
    this.set({ message });
  }

  private async openEditor(parts: TextPart[]): Promise<void> {
    await this.request([{ type: 'revealFocus' }]);
    this.editorsOpened++;
    this.set({ editing: parts, table: undefined });
  }

  private async request(actions: Action[], revision?: number): Promise<void> {
    const geometry: Action[] = [];
    if (this.height !== undefined) geometry.push({ type: 'resize', height: this.height });
    if (this.hasScrolled) geometry.push({ type: 'scroll', top: this.top });
    this.height = undefined;
    this.hasScrolled = false;
    const frame = await this.host.act([...geometry, ...actions], revision ?? this.frame?.revision ?? -1);
    const focusIsCut = frame.focus?.row === frame.top && frame.focus.node !== this.frame?.focus?.node;
    const keepsTop = this.hasScrolled || (frame.top === Math.floor(this.top) && !focusIsCut);
    this.set({ frame, top: keepsTop ? this.top : frame.top });
    this.saveTimer ??= window.setTimeout(() => void this.save(), SAVE_DELAY_MS);
  }

  private async save(): Promise<void> {
    this.saveTimer = undefined;
    const saved = await this.host.saveView().catch(() => undefined);
    if (saved) vscode.setState({ ...saved, typed: this.typed });
  }
}
