import { chordOf, consume } from '../parts/keys';

/** What ends a field: a key, or a press elsewhere. */
export type Ending = 'Enter' | 'Tab' | 'Shift+Tab' | 'Command+s' | 'Escape' | 'Press';

const ENDING_KEYS: string[] = ['Enter', 'Tab', 'Shift+Tab', 'Command+s', 'Escape'] satisfies Ending[];

export function endingOf(event: KeyboardEvent): Ending | undefined {
  const chord = chordOf(event);
  return ENDING_KEYS.includes(chord) ? (chord as Ending) : undefined;
}

export function isCharacter({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
  return [...key].length === 1 && !ctrlKey && !metaKey;
}

/** What the user types for a field between asking for it and its arrival, which takes round trips to the host. */
export class HeldKeys {
  private readonly fields: { text: string; ending?: Ending }[] = [{ text: '' }];

  /** All that were held back, in case no field comes. */
  readonly events: KeyboardEvent[] = [];

  /** With `goesOn`, the field for a value may follow that for a key. */
  constructor(private goesOn: boolean) {}

  /** False once later keys are no longer its own. */
  get isListening(): boolean {
    return this.fields.length > 0 && this.fields[this.fields.length - 1].ending === undefined;
  }

  get text(): string {
    return this.fields[0]?.text ?? '';
  }

  type(change: (text: string) => string): void {
    const field = this.fields[this.fields.length - 1];
    field.text = change(field.text);
  }

  end(ending: Ending): void {
    this.fields[this.fields.length - 1].ending = ending;
    if (this.goesOn && (ending === 'Enter' || ending === 'Tab')) this.fields.push({ text: '' });
    this.goesOn = false;
  }

  /** For the field that has come. */
  take(): { text: string; ending?: Ending } {
    return this.fields.shift() ?? { text: '' };
  }

  /** The keys were for the rows after all. */
  replay(): void {
    this.fields.length = 0;
    for (const event of this.events.splice(0))
      document.activeElement?.dispatchEvent(new KeyboardEvent(event.type, event));
  }

  /** No more fields are coming. True if a save was among the keys. */
  release(): boolean {
    return this.fields.splice(0).some(({ ending }) => ending === 'Command+s');
  }
}

/** Each field that is asked for gets keys of its own, so that none of them can land in another. */
export class EarlyKeys {
  private latest: HeldKeys | undefined;

  constructor() {
    // The third press of a triple click is not one elsewhere.
    window.addEventListener('mousedown', ({ detail }) => detail < 3 && this.listener?.end('Press'), { capture: true });
  }

  expect(goesOn = false): HeldKeys {
    this.listener?.end('Press');
    return (this.latest = new HeldKeys(goesOn));
  }

  /** True if the key was for a field that has yet to come. */
  catch(event: KeyboardEvent): boolean {
    const { listener } = this;
    const [ending, chord] = [endingOf(event), chordOf(event)];
    if (!listener) return false;
    if (ending) listener.end(ending);
    else if (isCharacter(event)) listener.type((text) => text + event.key);
    // A field opens with all its text selected, so these two only take back what was typed.
    else if (chord === 'Command+a') listener.type(() => '');
    else if (chord === 'Backspace') listener.type((text) => text.replace(/.$/u, ''));
    else if (event.ctrlKey || event.metaKey || /^F\d/.test(chord)) return false;
    listener.events.push(event);
    consume(event);
    return true;
  }

  private get listener(): HeldKeys | undefined {
    return this.latest?.isListening ? this.latest : undefined;
  }
}
