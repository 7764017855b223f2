import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { BulkTarget } from '../../src/protocol';
import { openMenuAt } from '../shared/controls';
import { chordOf, consume } from '../shared/keys';
import type { Store } from '../store/store';

/** Lines are drawn this many at a time, as the list is scrolled. */
const BATCH = 200;

interface Props<Line> {
  store: Store;
  label: string;
  lines: readonly Line[];
  draw(line: Line): ComponentChildren;
  /** The section and the target nodes of a line's context menu, or undefined if the line has no menu. */
  menuOf?(line: Line): { section: string; subject: BulkTarget } | undefined;
  /** `target` is the element that was clicked inside the line. `isAlternative` is true if Shift was held. */
  onChoose(line: Line, target: Element | undefined, isAlternative: boolean): void;
}

/**
 * The list that all reports use. The arrow keys move through it, and Enter or a click chooses a line. It takes the
 * keyboard focus when the user has just requested its report.
 */
export function LineList<Line>({ store, label, lines, draw, menuOf, onChoose }: Props<Line>): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const [chosen, setActive] = useState(0);
  const active = Math.min(chosen, lines.length - 1);
  const [drawn, setDrawn] = useState(BATCH);
  useLayoutEffect(() => {
    if (!store.panelWantsFocus) return;
    store.panelWantsFocus = false;
    // A slow report may arrive when the user is typing again.
    if (!document.activeElement?.matches('input, textarea')) element.current?.focus();
  }, []);
  const contextOf = (line: Line): string | undefined => {
    const menu = menuOf?.(line);
    return (
      menu &&
      JSON.stringify({
        webviewSection: menu.section,
        nestedTreeSubject: JSON.stringify(menu.subject),
        preventDefaultContextMenuItems: true,
      })
    );
  };
  useLayoutEffect(() => element.current?.children[active]?.scrollIntoView({ block: 'nearest' }), [active]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const moves: Record<string, number> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -10,
      PageDown: 10,
      Home: -Infinity,
      End: Infinity,
    };
    if (event.key in moves) setActive(Math.max(0, Math.min(lines.length - 1, active + moves[event.key])));
    else if (event.key === 'Enter' || event.key === ' ') onChoose(lines[active], undefined, event.shiftKey);
    else if (['ContextMenu', 'Shift+F10'].includes(chordOf(event))) openMenuAt(element.current?.children[active]);
    else return;
    consume(event);
  };
  return (
    <div
      ref={element}
      class="content lines"
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={`line-${active}`}
      onKeyDown={onKeyDown}
      onScroll={({ currentTarget: list }) =>
        list.scrollTop + 2 * list.clientHeight > list.scrollHeight && setDrawn(list.children.length + BATCH)
      }
    >
      {lines.slice(0, Math.max(drawn, active + 1)).map((line, index) => (
        <div
          id={`line-${index}`}
          role="option"
          aria-selected={index === active}
          data-vscode-context={contextOf(line)}
          onContextMenu={() => setActive(index)}
          onClick={(event) => {
            setActive(index);
            onChoose(line, event.target as Element, event.shiftKey);
          }}
        >
          {draw(line)}
        </div>
      ))}
    </div>
  );
}
