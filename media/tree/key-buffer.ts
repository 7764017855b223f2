import { chordOf, consume } from '../shared/keys';

/**
 * Buffers the keys that are typed before a field has opened, which takes round trips to the host. For example, after a
 * quick F2, "id", Enter, the text and the Enter wait here and are applied once the host has opened the field.
 */

/** What closes a field: a key, or `Press` for a click or a move of the keyboard focus elsewhere. */
export type Ending = 'Enter' | 'Tab' | 'Shift+Tab' | 'Command+s' | 'Escape' | 'Press';

const ENDING_KEYS: string[] = ['Enter', 'Tab', 'Shift+Tab', 'Command+s', 'Escape'] satisfies Ending[];

export function endingOf(event: KeyboardEvent): Ending | undefined {
  const chord = chordOf(event);
  return ENDING_KEYS.includes(chord) ? (chord as Ending) : undefined;
}

export function isCharacter({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
  return [...key].length === 1 && !ctrlKey && !metaKey;
}

/** The keys typed for one requested field, or for a key's field and then its value's, before the field opens. */
export class BufferedKeys {
  private readonly fields: { text: string; ending?: Ending }[] = [{ text: '' }];

  /** Every buffered event, for `replay` in case no field opens. */
  readonly events: KeyboardEvent[] = [];

  /** With `continuesToValue`, a field for the value may follow the field for the key. */
  constructor(private continuesToValue: boolean) {}

  /** False once the last field has been ended or taken, so that later keys do not belong to this buffer. */
  get isCapturing(): boolean {
    return this.fields.length > 0 && this.fields[this.fields.length - 1].ending === undefined;
  }

  get text(): string {
    return this.fields[0]?.text ?? '';
  }

  editText(change: (text: string) => string): void {
    const field = this.fields[this.fields.length - 1];
    field.text = change(field.text);
  }

  end(ending: Ending): void {
    this.fields[this.fields.length - 1].ending = ending;
    if (this.continuesToValue && (ending === 'Enter' || ending === 'Tab')) this.fields.push({ text: '' });
    this.continuesToValue = false;
  }

  /** Removes and returns what was typed for the field that has just opened. */
  takeNextField(): { text: string; ending?: Ending } {
    return this.fields.shift() ?? { text: '' };
  }

  /** Dispatches the buffered events again, for when no field opens and the keys were meant for the rows. */
  replay(): void {
    this.fields.length = 0;
    for (const event of this.events.splice(0))
      document.activeElement?.dispatchEvent(new KeyboardEvent(event.type, event));
  }

  /** Discards the remaining input, since no more fields will open. Returns true if that input included a save. */
  release(): boolean {
    return this.fields.splice(0).some(({ ending }) => ending === 'Command+s');
  }
}

/**
 * Routes keys to the most recently requested field. Each request gets its own `BufferedKeys`, so that no key can end up
 * in another field.
 */
export class KeyBuffer {
  private latest: BufferedKeys | undefined;

  constructor() {
    // The third press of a triple click does not count as a click elsewhere.
    window.addEventListener('mousedown', ({ detail }) => detail < 3 && this.capturing?.end('Press'), { capture: true });
  }

  startBuffering(continuesToValue = false): BufferedKeys {
    this.capturing?.end('Press');
    return (this.latest = new BufferedKeys(continuesToValue));
  }

  /** Buffers the key if a field has been requested and is not open yet. Returns whether the key was buffered. */
  capture(event: KeyboardEvent): boolean {
    const { capturing } = this;
    const [ending, chord] = [endingOf(event), chordOf(event)];
    if (!capturing) return false;
    if (ending) capturing.end(ending);
    else if (isCharacter(event)) capturing.editText((text) => text + event.key);
    // A field opens with all its text selected, so Select All and Backspace only remove buffered text.
    else if (chord === 'Command+a') capturing.editText(() => '');
    else if (chord === 'Backspace') capturing.editText((text) => text.replace(/.$/u, ''));
    else if (event.ctrlKey || event.metaKey || /^F\d/.test(chord)) return false;
    capturing.events.push(event);
    consume(event);
    return true;
  }

  private get capturing(): BufferedKeys | undefined {
    return this.latest?.isCapturing ? this.latest : undefined;
  }
}
