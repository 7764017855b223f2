import { type Draft, isContainerName, messageOf, type Node, quoted, type TextPart } from '../../src/core/webview';
import type { Offer, WebviewCommand } from '../../src/protocol';
import { type Typed, vscode } from '../host';
import type { Ending, HeldKeys } from '../tree/early-keys';
import type { Page } from './page';
import type { RowStore } from './rows';

export interface OpenField {
  /** The parts that are to be edited, the present one first. */
  parts: TextPart[];
  node: Node;
  row: number;
  draft: Draft;
  /** The offered key that this is the value of. */
  follows?: Offer;
  refusal?: { text: string; message: string };
}

/** What a field needs of the view that it stands in. */
interface Surroundings {
  makeRoom(parts: TextPart[]): void;
  stepAside(by: 1 | -1): Promise<void>;
  /** What Enter takes for some text, where that is not the text as it is. */
  impliedBy(text: string, draft: Draft): Offer | undefined;
}

/**
 * The text field over the focused row. Opening one and applying its text each take a turn to the end, so however fast
 * the user goes on, each text reaches the node that it was typed for.
 */
export class RowField {
  opened: OpenField | undefined;
  /** The field's text, which outlives a reload of the window. */
  typed = vscode.getState()?.typed;
  /** For the field that a command is about to ask for. */
  private awaited: HeldKeys | undefined;

  constructor(
    private readonly page: Page,
    private readonly rows: RowStore,
    private readonly surroundings: Surroundings,
  ) {
    if (this.typed) this.begin([this.typed.part]);
  }

  begin(parts: TextPart[]): void {
    const keys = this.awaited ?? this.page.earlyKeys.expect(parts.length > 1);
    this.awaited = undefined;
    this.withKeys(keys, () => this.open(parts, keys));
  }

  /** Runs a command that ends by opening the field, unless it is refused. */
  beginBy(command: WebviewCommand): void {
    const { page } = this;
    const keys = (this.awaited = page.earlyKeys.expect(true));
    const settle = (): void => {
      if (this.awaited !== keys) return;
      this.awaited = undefined;
      this.withKeys(keys, () => Promise.resolve());
    };
    // A command's call for the field comes before its end, and reaches the store a moment later.
    void page.inTurn(async () => void page.host.run(command).finally(() => setTimeout(settle)));
  }

  /** Opens a field on the focus in its turn, for the part that `choose` then gives, if any. */
  beginOn(choose: (keys: HeldKeys) => Promise<TextPart | undefined> | TextPart): void {
    const keys = this.page.earlyKeys.expect();
    this.withKeys(keys, async () => {
      // A field whose text was refused stays open, and must not lose that.
      const isBarred = this.opened !== undefined || this.rows.hasMissed;
      if (isBarred && keys.text) this.page.say(`${quoted(keys.text)} was not entered. Choose the row again.`);
      const part = isBarred ? undefined : await choose(keys);
      if (part) await this.open([part], keys);
    });
  }

  /** Enter, or a double click: a container opens or closes, and a leaf is edited. */
  activate(): void {
    const { rows } = this;
    this.beginOn(async (keys) => {
      if (!isContainerName(rows.frame?.focus?.kind)) return 'value';
      keys.replay();
      await rows.request([{ type: 'toggle' }]);
      return undefined;
    });
  }

  /** Edits the key, or the value where there is none. */
  rename(): void {
    this.beginOn(() => (this.rows.frame?.focus?.hasKey ? 'key' : 'value'));
  }

  /** `offer` is the one that the text was taken from or is equal to. Resolves once the text is applied or refused. */
  end(field: OpenField, text: string, ending: Ending, offer?: Offer): Promise<unknown> {
    const keys = goesOn(field, ending) ? this.page.earlyKeys.expect() : undefined;
    if (ending === 'Escape') this.close();
    return this.page.inTurn(async () => {
      if (this.opened === field || ending === 'Escape')
        await this.apply(field, text, ending, keys, offer).finally(() => this.release(keys));
      else this.release(keys);
    });
  }

  keep(typed: Typed | undefined): void {
    const stored = vscode.getState();
    this.typed = typed;
    if (stored) vscode.setState({ ...stored, typed });
  }

  close(): void {
    this.keep(undefined);
    this.opened = undefined;
    this.page.redraw();
  }

  private withKeys(keys: HeldKeys, work: () => Promise<void>): void {
    void this.page.inTurn(() => work().finally(() => this.release(keys)));
  }

  private release(keys: HeldKeys | undefined): void {
    if (keys?.release()) this.page.save();
  }

  private async open(parts: TextPart[], keys: HeldKeys | undefined, follows?: Offer): Promise<void> {
    const { page, rows } = this;
    await page.saving;
    await rows.request([{ type: 'revealFocus' }]);
    const { node = -1, row = 0 } = rows.frame?.focus ?? {};
    const draft = await page.host.openField(rows.target(node), parts[0]).catch((error: unknown) => {
      this.close();
      throw error;
    });
    const field = { parts, node, row, draft, follows };
    const { text, ending } = keys?.take() ?? {};
    const preset = follows?.value && textOfOffer(follows.value, draft);
    if (ending)
      return this.apply(
        field,
        text || (preset ?? draft.text),
        ending,
        keys,
        this.surroundings.impliedBy(text ?? '', draft),
      );
    this.show(field, text);
  }

  private show(field: OpenField, text: string | undefined): void {
    if (text) this.keep({ part: field.parts[0], text });
    this.opened = field;
    this.surroundings.makeRoom(field.parts);
  }

  private async apply(field: OpenField, text: string, ending: Ending, keys?: HeldKeys, offer?: Offer): Promise<void> {
    const { host } = this.page;
    if (ending === 'Escape') return host.cancelField();
    const next = goesOn(field, ending);
    try {
      // After a press elsewhere, the selection stays where the user has put it.
      const how = { keepsSelection: ending === 'Press', goesOn: next, isJson: offer?.isJson };
      if (!(await host.commitField(text, how))) return this.show(field, text);
    } catch (error) {
      field.refusal = { text, message: messageOf(error) };
      return this.show(field, text);
    }
    this.close();
    if (next) await this.open(field.parts.slice(1), keys, offer);
    else if (ending === 'Command+s') this.page.save();
    else if (ending.endsWith('Tab')) await this.surroundings.stepAside(ending === 'Tab' ? 1 : -1);
  }
}

function goesOn({ parts }: OpenField, ending: Ending): boolean {
  return parts.length > 1 && (ending === 'Enter' || ending.endsWith('Tab'));
}

/** As it is typed over a draft. */
export function textOfOffer(offer: Draft, draft: Draft): string {
  return draft.isJson && !offer.isJson ? JSON.stringify(offer.text) : offer.text;
}
