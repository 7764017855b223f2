import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Marked } from '../../src/core/webview';

/** Small components (icons, buttons, marked text) and keyboard focus functions that the whole webview uses. */

export function Icon({ name, class: extra = '' }: { name: string; class?: string }): JSX.Element {
  return <span class={`codicon codicon-${name} ${extra}`} aria-hidden="true" />;
}

interface IconButtonProps {
  icon: string;
  label: string;
  onClick(): void;
  /** If defined, the button is a toggle in this state. */
  pressed?: boolean;
  /** Uses `aria-disabled`, because a natively disabled button would lose the keyboard focus. */
  disabled?: boolean;
}

export function IconButton({ icon, label, onClick, pressed, disabled }: IconButtonProps): JSX.Element {
  return (
    <button
      class="icon-button"
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      aria-disabled={disabled}
      tabIndex={disabled ? -1 : 0}
      onClick={disabled ? undefined : onClick}
    >
      <Icon name={icon} />
    </button>
  );
}

export function Link({ label, onClick }: { label: string; onClick(): void }): JSX.Element {
  return (
    <button class="link" onClick={onClick}>
      {label}
    </button>
  );
}

/** Renders text with its search matches highlighted. The odd entries of `text` are the matches. */
export function Highlighted({ text }: { text: Marked }): JSX.Element {
  return <>{text.map((piece, index) => (index % 2 === 1 ? <mark>{piece}</mark> : piece))}</>;
}

/** Renders text, showing whatever is between backticks as code. */
export function TextWithCode({ text }: { text: string }): JSX.Element {
  return <>{text.split(/`([^`]+)`/).map((piece, index) => (index % 2 === 1 ? <code>{piece}</code> : piece))}</>;
}

/** Opens an element's context menu from the keyboard, at the bottom left corner of `anchor`. */
export function openMenuAt(element: Element | null | undefined, anchor = element): void {
  const { left, bottom } = anchor?.getBoundingClientRect() ?? { left: 0, bottom: 0 };
  element?.dispatchEvent(
    new MouseEvent('contextmenu', { bubbles: true, cancelable: true, clientX: left, clientY: bottom }),
  );
}

/** Moves the keyboard focus to the tree or the table. */
export function focusRows(): void {
  document.querySelector<HTMLElement>('[role=tree], [role=grid]')?.focus({ preventScroll: true });
}

/** Focuses the tree or the table whenever the webview gains the keyboard focus and none of its elements has it. */
export function useRowsAutofocus(): void {
  useEffect(() => {
    const focusIfUnclaimed = (): void => {
      if (document.hasFocus() && document.activeElement === document.body) focusRows();
    };
    const soon = (): void => void setTimeout(focusIfUnclaimed);
    focusIfUnclaimed();
    window.addEventListener('focus', soon);
    return () => window.removeEventListener('focus', soon);
  }, []);
}
