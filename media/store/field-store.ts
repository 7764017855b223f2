import { type Draft, isContainerName, messageOf, type Node, quoted, type TextPart } from '../../src/core/webview';
import type { Offer, WebviewCommand } from '../../src/protocol';
import { type TypedText, vscode } from '../host';
import type { Ending, BufferedKeys } from '../tree/key-buffer';
import type { BaseStore } from './base-store';
import type { RowStore } from './rows';

/** The field that is currently open. */
export interface ActiveField {
  /** The parts (key, value) that are still to be edited. The first is the one in the field. */
  parts: TextPart[];
  node: Node;
  row: number;
  draft: Draft;
  /** If this field is for the value of a key that was chosen from the offers, that key's offer. */
  keyOffer?: Offer;
  /** The last text that the host refused, and the reason. */
  refusal?: { text: string; message: string };
}

/** What `FieldStore` needs from the tree or the table that shows the field. */
interface FieldCallbacks {
  /** Switches to a view that can show a field for these parts, and redraws. */
  prepareView(parts: TextPart[]): void;
  moveToAdjacentCell(by: 1 | -1): Promise<void>;
  /** The offer that Enter accepts by default for `text`, or undefined if the text is committed as typed. */
  defaultOffer(text: string, draft: Draft): Offer | undefined;
}

/**
 * The state of the text field that edits the focused row's key or value. `InlineEditor` draws the field. Opening a
 * field and committing its text each run to completion in the action queue, so however fast the user types, each text
 * reaches the node that it was typed for.
 */
export class FieldStore {
  opened: ActiveField | undefined;
  /** The field's uncommitted text, which survives a reload of the window. */
  typed = vscode.getState()?.typed;
  /** The keys buffered for the field that a running command is about to open. */
  private pendingKeys: BufferedKeys | undefined;

  constructor(
    private readonly store: BaseStore,
    private readonly rows: RowStore,
    private readonly callbacks: FieldCallbacks,
  ) {
    if (this.typed) this.begin([this.typed.part]);
  }

  begin(parts: TextPart[]): void {
    const keys = this.pendingKeys ?? this.store.keyBuffer.startBuffering(parts.length > 1);
    this.pendingKeys = undefined;
    this.enqueueWithKeys(keys, () => this.open(parts, keys));
  }

  /** Runs a command that ends by opening the field, unless it is refused. */
  beginAfterCommand(command: WebviewCommand): void {
    const { store } = this;
    const keys = (this.pendingKeys = store.keyBuffer.startBuffering(true));
    const settle = (): void => {
      if (this.pendingKeys !== keys) return;
      this.pendingKeys = undefined;
      this.enqueueWithKeys(keys, () => Promise.resolve());
    };
    // The command's `beginEdit` call is sent before the command ends, but reaches the store a moment later.
    void store.enqueue(async () => void store.host.run(command).finally(() => setTimeout(settle)));
  }

  /** Queues the opening of a field on the focused node. `choose` returns the part to edit, or undefined for none. */
  beginOnFocus(choose: (keys: BufferedKeys) => Promise<TextPart | undefined> | TextPart): void {
    const keys = this.store.keyBuffer.startBuffering();
    this.enqueueWithKeys(keys, async () => {
      // A field whose text was refused stays open, and must not be replaced by another.
      const isBlocked = this.opened !== undefined || this.rows.hasMissed;
      if (isBlocked && keys.text) this.store.showMessage(`${quoted(keys.text)} was not entered. Choose the row again.`);
      const part = isBlocked ? undefined : await choose(keys);
      if (part) await this.open([part], keys);
    });
  }

  /** Handles Enter or a double click: expands or collapses a container, or edits a leaf's value. */
  activate(): void {
    const { rows } = this;
    this.beginOnFocus(async (keys) => {
      if (!isContainerName(rows.frame?.focus?.kind)) return 'value';
      keys.replay();
      await rows.requestFrame([{ type: 'toggle' }]);
      return undefined;
    });
  }

  /** Edits the key, or the value if the node has no key. */
  rename(): void {
    this.beginOnFocus(() => (this.rows.frame?.focus?.hasKey ? 'key' : 'value'));
  }

  /**
   * Commits the field's text, or cancels on Escape. `offer` is the offer that the text was taken from or is equal to.
   * Resolves once the text is applied or refused.
   */
  end(field: ActiveField, text: string, ending: Ending, offer?: Offer): Promise<unknown> {
    const keys = continuesToValue(field, ending) ? this.store.keyBuffer.startBuffering() : undefined;
    if (ending === 'Escape') this.close();
    return this.store.enqueue(async () => {
      if (this.opened === field || ending === 'Escape')
        await this.apply(field, text, ending, keys, offer).finally(() => this.release(keys));
      else this.release(keys);
    });
  }

  storeTypedText(typed: TypedText | undefined): void {
    const stored = vscode.getState();
    this.typed = typed;
    if (stored) vscode.setState({ ...stored, typed });
  }

  close(): void {
    this.storeTypedText(undefined);
    this.opened = undefined;
    this.store.redraw();
  }

  private enqueueWithKeys(keys: BufferedKeys, work: () => Promise<void>): void {
    void this.store.enqueue(() => work().finally(() => this.release(keys)));
  }

  private release(keys: BufferedKeys | undefined): void {
    if (keys?.release()) this.store.save();
  }

  private async open(parts: TextPart[], keys: BufferedKeys | undefined, keyOffer?: Offer): Promise<void> {
    const { store, rows } = this;
    await store.saving;
    await rows.requestFrame([{ type: 'revealFocus' }]);
    const { node = -1, row = 0 } = rows.frame?.focus ?? {};
    const draft = await store.host.openField(rows.target(node), parts[0]).catch((error: unknown) => {
      this.close();
      throw error;
    });
    const field = { parts, node, row, draft, keyOffer };
    const { text, ending } = keys?.takeNextField() ?? {};
    const preset = keyOffer?.value && textOfOffer(keyOffer.value, draft);
    if (ending)
      return this.apply(
        field,
        text || (preset ?? draft.text),
        ending,
        keys,
        this.callbacks.defaultOffer(text ?? '', draft),
      );
    this.show(field, text);
  }

  private show(field: ActiveField, text: string | undefined): void {
    if (text) this.storeTypedText({ part: field.parts[0], text });
    this.opened = field;
    this.callbacks.prepareView(field.parts);
  }

  private async apply(
    field: ActiveField,
    text: string,
    ending: Ending,
    keys?: BufferedKeys,
    offer?: Offer,
  ): Promise<void> {
    const { host } = this.store;
    if (ending === 'Escape') return host.cancelField();
    const next = continuesToValue(field, ending);
    try {
      // After a click elsewhere, the selection stays where the user has put it.
      const how = { keepsSelection: ending === 'Press', continuesToValue: next, isJson: offer?.isJson };
      if (!(await host.commitField(text, how))) return this.show(field, text);
    } catch (error) {
      field.refusal = { text, message: messageOf(error) };
      return this.show(field, text);
    }
    this.close();
    if (next) await this.open(field.parts.slice(1), keys, offer);
    else if (ending === 'Command+s') this.store.save();
    else if (ending.endsWith('Tab')) await this.callbacks.moveToAdjacentCell(ending === 'Tab' ? 1 : -1);
  }
}

function continuesToValue({ parts }: ActiveField, ending: Ending): boolean {
  return parts.length > 1 && (ending === 'Enter' || ending.endsWith('Tab'));
}

/** The text to put in the field for an offer. A string gets quotes if the field holds JSON. */
export function textOfOffer(offer: Draft, draft: Draft): string {
  return draft.isJson && !offer.isJson ? JSON.stringify(offer.text) : offer.text;
}
