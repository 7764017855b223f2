import { type Draft, isContainerName, type Node, type TextPart } from '../../src/core/webview';
import type { WebviewCommand } from '../../src/protocol';
import { type Typed, vscode } from '../host';
import type { Page } from './page';
import type { Rows } from './rows';

type Start = Pick<RowField, 'preset' | 'followsKey'>;

/** Whether a text field is open over the focused row, and the ways to open one. */
export class RowField {
  /** The parts that are to be edited, the present one first. A new array starts afresh. */
  parts: TextPart[] | undefined;
  /** The field's text, which outlives a reload of the window. */
  typed = vscode.getState()?.typed;
  /** What the field begins with in place of its node's value. */
  preset: Draft | undefined;
  /** It is for the value of a key that a schema has offered. */
  followsKey = false;
  /** The node that it was opened on. */
  node: Node | undefined;
  private timesOpened = 0;

  constructor(
    private readonly page: Page,
    private readonly rows: Rows,
    private readonly onOpen: (parts: TextPart[]) => void,
  ) {
    if (this.typed) this.begin([this.typed.part]);
  }

  begin(parts: TextPart[], start?: Start): void {
    void this.page.inTurn(() => this.open(parts, start));
  }

  /** Runs a command that ends by opening the field, unless it is refused. */
  beginBy(command: WebviewCommand): void {
    const { page, timesOpened } = this;
    page.earlyKeys.expect();
    const settle = (): void => void page.inTurn(async () => this.timesOpened === timesOpened && page.earlyKeys.drop());
    void page.inTurn(async () => void page.host.run(command).finally(settle));
  }

  /** Enter, or a double click: a container opens or closes, and a leaf is edited. */
  activate(): void {
    const { page, rows } = this;
    if (!isContainerName(rows.frame?.focus?.kind)) page.earlyKeys.expect();
    void page.inTurn(() => {
      // A field whose text was refused stays open, and must not lose that.
      if (this.parts || rows.hasMissed) return Promise.resolve(page.earlyKeys.drop());
      if (!isContainerName(rows.frame?.focus?.kind)) return this.open(['value']);
      page.earlyKeys.drop();
      return rows.request([{ type: 'toggle' }]);
    });
  }

  /** Edits the key, or the value where there is none. */
  rename(): void {
    this.page.earlyKeys.expect();
    void this.page.inTurn(async () =>
      this.parts || this.rows.hasMissed
        ? this.page.earlyKeys.drop()
        : this.open([this.rows.frame?.focus?.hasKey ? 'key' : 'value']),
    );
  }

  keep(typed: Typed | undefined): void {
    const stored = vscode.getState();
    this.typed = typed;
    if (stored) vscode.setState({ ...stored, typed });
  }

  close(): void {
    this.keep(undefined);
    this.parts = undefined;
    this.page.redraw();
  }

  /** For work that has its turn. */
  async open(parts: TextPart[], start?: Start): Promise<void> {
    await this.rows.request([{ type: 'revealFocus' }]);
    this.timesOpened++;
    this.parts = parts;
    this.preset = start?.preset;
    this.followsKey = start?.followsKey ?? false;
    this.node = this.rows.frame?.focus?.node;
    this.onOpen(parts);
  }
}
