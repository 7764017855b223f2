import { consume } from '../parts/keys';

/** Holds what the user types between asking for a text field and its arrival, which takes round trips to the host. */
export class EarlyKeys {
  private text: string | undefined;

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

  /** The text up to the first Enter. What follows that is kept for the next field. */
  take(): { text: string; isEntered: boolean } {
    const [text, ...later] = (this.text ?? '').split('\n');
    this.text = later.length > 0 ? later.join('\n') : undefined;
    return { text, isEntered: later.length > 0 };
  }

  drop(): void {
    this.text = undefined;
  }
}
