import { consume } from '../parts/keys';

/** Holds what the user types between asking for a text field and its arrival, which takes round trips to the host. */
export class EarlyKeys {
  private text: string | undefined;

  private save: (() => void) | undefined;

  expect(): void {
    this.text ??= '';
  }

  /** True if the key was kept for the field. */
  catch(event: KeyboardEvent): boolean {
    const { key, ctrlKey, metaKey } = event;
    if (this.text === undefined || ctrlKey || metaKey || (key.length > 1 && key !== 'Enter')) return false;
    this.text += key === 'Enter' ? '\n' : key;
    consume(event);
    return true;
  }

  /** A save waits for the text that was typed before it. False if there is none to wait for. */
  holdBack(save: () => void): boolean {
    if (this.text !== undefined) this.save = save;
    return this.text !== undefined;
  }

  /** The text up to the first Enter. What follows that is kept for the next field. */
  take(): { text: string; isEntered: boolean; isSaved: boolean } {
    const [text, ...later] = (this.text ?? '').split('\n');
    this.text = later.length > 0 ? later.join('\n') : undefined;
    const isSaved = later.length === 0 && this.save !== undefined;
    if (isSaved) this.save = undefined;
    return { text, isEntered: later.length > 0, isSaved };
  }

  drop(): void {
    if (this.save) queueMicrotask(this.save);
    this.text = this.save = undefined;
  }
}
