import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { focusRows } from '../shared/controls';
import { consume, handleTextInputKey } from '../shared/keys';
import type { GapEdit } from '../store/table';
import type { Store } from '../store/store';
import { type Ending, endingOf } from '../tree/key-buffer';

/** Editing of a gap, which is a table cell whose record lacks the column's member. */

/**
 * Closes the field and adds the member to the record, unless the text is empty or Escape was pressed. If the text is
 * refused, the field reopens with it.
 */
export function endGapEdit(store: Store, gap: GapEdit, ending: Ending): void {
  const { table } = store;
  if (table.gap !== gap) return;
  table.gap = undefined;
  if (ending !== 'Press') focusRows();
  store.redraw();
  if (ending === 'Escape') return;
  void store.enqueue(async () => {
    try {
      if (gap.text !== '') await store.host.fillCell(gap.record, gap.column, gap.text);
    } catch (error) {
      table.gap ??= gap;
      throw error;
    }
    if (ending === 'Command+s') store.save();
  });
  if (ending.endsWith('Tab'))
    void table.moveTo({ ...gap.position, column: gap.position.column + (ending === 'Tab' ? 1 : -1) });
}

/** The text field over a missing cell. The record stays as it is until the text is applied. */
export function GapField({
  store,
  gap,
  style,
}: {
  store: Store;
  gap: GapEdit;
  style: Record<string, string>;
}): JSX.Element {
  const element = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => {
    element.current?.focus({ preventScroll: true });
    element.current?.setSelectionRange(gap.text.length, gap.text.length);
  }, []);
  const onKeyDown = (event: KeyboardEvent): void => {
    handleTextInputKey(event);
    const ending = event.isComposing ? undefined : endingOf(event);
    if (!ending) return;
    consume(event);
    endGapEdit(store, gap, ending);
  };
  return (
    <div class="inline-editor" style={style}>
      <textarea
        ref={element}
        rows={1}
        spellcheck={false}
        aria-label="New value"
        value={gap.text}
        onInput={(event) => (gap.text = event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={() => endGapEdit(store, gap, 'Press')}
      />
    </div>
  );
}
