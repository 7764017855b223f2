/** Keys as each system and keyboard layout has them. */

export const IS_MAC = navigator.userAgent.includes('Mac');

/** Whether a key comes with the system's command modifier. */
export function hasCommandKey(event: KeyboardEvent | MouseEvent): boolean {
  return IS_MAC ? event.metaKey : event.ctrlKey;
}

/** The key's name, with letters in lower case. On a layout without Latin letters a letter goes by its place. */
export function nameOfKey({ key, code }: KeyboardEvent): string {
  if (key.length > 1) return key;
  return /^[ -~]$/.test(key) || !/^Key[A-Z]$/.test(code) ? key.toLowerCase() : code.slice(-1).toLowerCase();
}

/** A key with its modifiers in front, as in `Command+Shift+Home`. */
export function chordOf(event: KeyboardEvent): string {
  const modifiers = [hasCommandKey(event) && 'Command', event.altKey && 'Alt', event.shiftKey && 'Shift'];
  return [...modifiers.filter(Boolean), nameOfKey(event)].join('+');
}

/** The letter of a toggle's key: with Alt or, on macOS, where Option alone types characters, with Cmd+Option. */
export function toggleLetterOf(event: KeyboardEvent): string | undefined {
  const isToggle = event.altKey && !event.ctrlKey && !event.shiftKey && event.metaKey === IS_MAC;
  return isToggle ? /^Key([A-Z])$/.exec(event.code)?.[1] : undefined;
}

export function toggleKeyLabel(letter: string): string {
  return IS_MAC ? `⌥⌘${letter}` : `Alt+${letter}`;
}

export function commandKeyLabel(key: string): string {
  return IS_MAC ? `⌘${key}` : `Ctrl+${key}`;
}

/** Marks a key as used, so that VS Code, which hears every key of a webview, does not act on it too. */
export function consume(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}

export const HISTORY_KEYS: Record<string, 'undo' | 'redo' | undefined> = {
  'Command+z': 'undo',
  'Command+Shift+z': 'redo',
  ...(!IS_MAC && { 'Command+y': 'redo' }),
};

/** In a text field these keys are about its text. On macOS they belong to a menu, which is off in a webview. */
export function runFieldKey(event: KeyboardEvent): void {
  const chord = chordOf(event);
  const command = chord === 'Command+a' ? 'selectAll' : HISTORY_KEYS[chord];
  if (!command) return;
  consume(event);
  document.execCommand(command);
}
