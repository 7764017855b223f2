import { isContainerName, type TextPart } from '../../src/core/webview';
import type { WebviewCommand } from '../../src/protocol';
import { type Typed, vscode } from '../host';
import type { Page } from './page';
import type { Rows } from './rows';

/** Whether a text field is open over the focused row, and the ways to open one. */
export class RowField {
  /** The parts that are to be edited, the present one first. A new array starts afresh. */
  parts: TextPart[] | undefined;
  /** The field's text, which outlives a reload of the window. */
  typed = vscode.getState()?.typed;
  private timesOpened = 0;

  constructor(
    private readonly page: Page,
    private readonly rows: Rows,
    private readonly onOpen: (parts: TextPart[]) => void,
  ) {
    if (this.typed) this.begin([this.typed.part]);
  }

  begin(parts: TextPart[]): void {
    void this.page.inTurn(() => this.open(parts));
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
      if (!isContainerName(rows.frame?.focus?.kind)) return this.open(['value']);
      page.earlyKeys.drop();
      return rows.request([{ type: 'toggle' }]);
    });
  }

  /** Edits the key, or the value where there is none. */
  rename(): void {
    this.page.earlyKeys.expect();
    void this.page.inTurn(() => this.open([this.rows.frame?.focus?.hasKey ? 'key' : 'value']));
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

  private async open(parts: TextPart[]): Promise<void> {
    await this.rows.request([{ type: 'revealFocus' }]);
    this.timesOpened++;
    this.parts = parts;
    this.onOpen(parts);
  }
}
