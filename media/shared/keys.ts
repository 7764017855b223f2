/** Turns keyboard events into shortcut names and labels, allowing for macOS and for non-Latin keyboard layouts. */

export const IS_MAC = navigator.userAgent.includes('Mac');

/** Whether the system's command modifier is held: Cmd on macOS, and Ctrl elsewhere. */
export function hasCommandKey(event: KeyboardEvent | MouseEvent): boolean {
  return IS_MAC ? event.metaKey : event.ctrlKey;
}

/** The key's name, with letters in lower case. On a non-Latin layout, a letter is named by its physical position. */
export function nameOfKey({ key, code }: KeyboardEvent): string {
  if (key.length > 1) return key;
  return /^[ -~]$/.test(key) || !/^Key[A-Z]$/.test(code) ? key.toLowerCase() : code.slice(-1).toLowerCase();
}

/** A key with its modifiers in front, as in `Command+Shift+Home`. */
export function chordOf(event: KeyboardEvent): string {
  const modifiers = [hasCommandKey(event) && 'Command', event.altKey && 'Alt', event.shiftKey && 'Shift'];
  return [...modifiers.filter(Boolean), nameOfKey(event)].join('+');
}

/**
 * The letter of a toggle shortcut, or undefined if the event is not one. Toggles use Alt+letter, or Cmd+Option+letter
 * on macOS, where Option alone types characters.
 */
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

/** Marks an event as handled, so that VS Code, which receives every key of a webview, does not act on it too. */
export function consume(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}

export const UNDO_REDO_KEYS: Record<string, 'undo' | 'redo' | undefined> = {
  'Command+z': 'undo',
  'Command+Shift+z': 'redo',
  ...(!IS_MAC && { 'Command+y': 'redo' }),
};

/**
 * Makes Select All, Undo and Redo act on the text of the focused input. On macOS these shortcuts belong to a menu that
 * is disabled in a webview, so they have to be run explicitly.
 */
export function handleTextInputKey(event: KeyboardEvent): void {
  const chord = chordOf(event);
  const command = chord === 'Command+a' ? 'selectAll' : UNDO_REDO_KEYS[chord];
  if (!command) return;
  consume(event);
  document.execCommand(command);
}
