import { chordOf, consume, IS_MAC } from '../parts/keys';

/** The keys that end a field. */
const ENDINGS = ['Enter', 'Tab', 'Command+s'];

/** Holds what the user types between asking for a text field and its arrival, which takes round trips to the host. */
export class EarlyKeys {
  /** Each a character or an ending. */
  private keys: string[] = [];
  private awaitedFields = 0;

  expect(): void {
    this.awaitedFields++;
  }

  /** True if the key was kept for the field. */
  catch(event: KeyboardEvent): boolean {
    const { keys } = this;
    const chord = chordOf(event);
    if (this.awaitedFields === 0) return false;
    if (ENDINGS.includes(chord)) keys.push(chord);
    else if (event.key.length === 1 && !event.ctrlKey && !event.metaKey) keys.push(event.key);
    // A field opens with all its text selected, so these two only take back what was typed.
    else if (chord === 'Command+a') while (keys.at(-1)?.length === 1) keys.pop();
    else if (chord === 'Backspace' && keys.at(-1)?.length === 1) keys.pop();
    else return false;
    consume(event);
    return true;
  }

  /** The text for a field that has come, and the key that ends it, if that has been pressed too. */
  take(): { text: string; ending: string | undefined } {
    const end = this.keys.findIndex((key) => key.length > 1);
    const taken = this.keys.splice(0, end < 0 ? Infinity : end + 1);
    this.awaitedFields = Math.max(0, this.awaitedFields - 1);
    return { ending: end < 0 ? undefined : taken.pop(), text: taken.join('') };
  }

  /** Presses the keys that followed an ending again, for the rows, unless they are for another field. */
  replay(): void {
    if (this.awaitedFields > 0) return;
    for (const key of this.keys.splice(0)) {
      const init = key === 'Command+s' ? { key: 's', [IS_MAC ? 'metaKey' : 'ctrlKey']: true } : { key };
      document.activeElement?.dispatchEvent(new KeyboardEvent('keydown', { ...init, bubbles: true, cancelable: true }));
    }
  }

  /** No field is coming. A save that was asked for still happens. */
  drop(): void {
    this.awaitedFields = 0;
    this.keys = this.keys.filter((key) => key === 'Command+s');
    this.replay();
  }
}
