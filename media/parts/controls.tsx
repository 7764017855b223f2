import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Marked } from '../../src/core/webview';

export function Icon({ name, class: extra = '' }: { name: string; class?: string }): JSX.Element {
  return <span class={`codicon codicon-${name} ${extra}`} aria-hidden="true" />;
}

interface IconButtonProps {
  icon: string;
  label: string;
  onClick(): void;
  /** Makes it a toggle. */
  pressed?: boolean;
  /** It keeps the keyboard if it has it, which a natively disabled button would not. */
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

export function Highlighted({ text }: { text: Marked }): JSX.Element {
  return <>{text.map((piece, index) => (index % 2 === 1 ? <mark>{piece}</mark> : piece))}</>;
}

/** Text in which names stand in backticks. */
export function Worded({ text }: { text: string }): JSX.Element {
  return <>{text.split(/`([^`]+)`/).map((piece, index) => (index % 2 === 1 ? <code>{piece}</code> : piece))}</>;
}

/** Opens an element's context menu, as the keyboard asks for it. */
export function openMenuAt(element: Element | null | undefined, anchor = element): void {
  const { left, bottom } = anchor?.getBoundingClientRect() ?? { left: 0, bottom: 0 };
  element?.dispatchEvent(
    new MouseEvent('contextmenu', { bubbles: true, cancelable: true, clientX: left, clientY: bottom }),
  );
}

/** Gives the keyboard back to the tree or the table. */
export function focusRows(): void {
  document.querySelector<HTMLElement>('[role=tree], [role=grid]')?.focus({ preventScroll: true });
}

/** When the tab gets the keyboard and nothing in it has it, the rows take it. */
export function useKeyboardOnFocus(): void {
  useEffect(() => {
    const take = (): void => {
      if (document.hasFocus() && document.activeElement === document.body) focusRows();
    };
    const soon = (): void => void setTimeout(take);
    take();
    window.addEventListener('focus', soon);
    return () => window.removeEventListener('focus', soon);
  }, []);
}
