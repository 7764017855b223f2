import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { focusRows } from '../parts/controls';
import { consume, runFieldKey } from '../parts/keys';
import type { Gap } from '../store/table';
import type { Store } from '../store/store';
import { type Ending, endingOf } from '../tree/early-keys';

/** Gives a record the member that it lacks. Text that is refused stays in the field. */
export function endGap(store: Store, gap: Gap, ending: Ending): void {
  const { table } = store;
  if (table.gap !== gap) return;
  table.gap = undefined;
  if (ending !== 'Press') focusRows();
  store.redraw();
  if (ending === 'Escape') return;
  void store.inTurn(async () => {
    try {
      if (gap.text !== '') await store.host.fillCell(gap.record, gap.column, gap.text);
    } catch (error) {
      table.gap ??= gap;
      throw error;
    }
    if (ending === 'Command+s') store.save();
  });
  if (ending.endsWith('Tab')) void table.moveTo({ ...gap.spot, column: gap.spot.column + (ending === 'Tab' ? 1 : -1) });
}

/** The text field over a missing cell. The record stays as it is until the text is applied. */
export function GapField({
  store,
  gap,
  style,
}: {
  store: Store;
  gap: Gap;
  style: Record<string, string>;
}): JSX.Element {
  const element = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => {
    element.current?.focus({ preventScroll: true });
    element.current?.setSelectionRange(gap.text.length, gap.text.length);
  }, []);
  const onKeyDown = (event: KeyboardEvent): void => {
    runFieldKey(event);
    const ending = event.isComposing ? undefined : endingOf(event);
    if (!ending) return;
    consume(event);
    endGap(store, gap, ending);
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
        onBlur={() => endGap(store, gap, 'Press')}
      />
    </div>
  );
}
