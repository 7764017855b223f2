import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Draft, TextPart } from '../../src/core/edit/edit';
import { messageOf } from '../../src/core/wording';
import { consume, focusRows, hasCommandKey, keepUndoLocal } from '../parts/controls';
import { ROW_HEIGHT } from '../parts/scroller';
import { useAnswer } from '../parts/use-answer';
import type { Store } from '../store';
import { rowId } from './row-view';

const MOST_LINES = 12;
const LEAST_WIDTH = 200;

/** A text field over the focused row's key or value. Enter applies it, unless it is invalid, and Escape drops it. */
export function InlineEditor({ store, parts }: { store: Store; parts: TextPart[] }): JSX.Element | null {
  const [part, ...later] = parts;
  const [{ node, target }] = useState(() => {
    const focused = store.frame?.focus?.node ?? -1;
    return { node: focused, target: store.target(focused) };
  });
  const [draft, setDraft] = useState<Draft>();
  const [text, setText] = useState('');
  const [refusal, setRefusal] = useState<{ text: string; message: string }>();
  const field = useRef<HTMLTextAreaElement>(null);
  const isDone = useRef(false);
  /** A question about the edit takes the focus, and that is not the user leaving the field. */
  const isCommitting = useRef(false);

  const close = (): void => {
    isDone.current = true;
    if (document.activeElement === field.current) focusRows();
    if (store.editing === parts) store.set({ editing: undefined });
  };
  useLayoutEffect(() => {
    store.host.draft(target, part).then(
      (given) => (setDraft(given), setText(given.text)),
      (error: unknown) => (store.fail(error), close()),
    );
  }, []);
  useLayoutEffect(() => (field.current?.focus({ preventScroll: true }), field.current?.select()), [draft]);
  const checked = useAnswer(
    async () => draft && { text, message: (await store.host.checkDraft(target, part, text))?.message },
    [draft, text],
    150,
  );
  if (!draft) return null;

  const commit = (goesOn: boolean): Promise<unknown> =>
    store.inTurn(async () => {
      if (isDone.current) return;
      const typed = field.current?.value ?? text;
      isCommitting.current = true;
      try {
        // The field has turned any carriage return into a line feed, so untouched text is not sent back.
        const isUntouched = typed === draft.text.replace(/\r\n?/g, '\n');
        if (
          !isUntouched &&
          !(await store.host.edit(part === 'key' ? { type: 'rename', key: typed } : { type: 'setValue', text: typed }, [
            target,
          ]))
        ) {
          return field.current?.focus();
        }
      } catch (error) {
        return setRefusal({ text: typed, message: messageOf(error) });
      } finally {
        isCommitting.current = false;
      }
      close();
      if (goesOn) focusRows();
      if (goesOn && later.length > 0) store.beginEdit(later);
    });

  const onKeyDown = (event: KeyboardEvent): void => {
    keepUndoLocal(event);
    if (event.isComposing) return;
    const isSave = hasCommandKey(event) && event.key === 's' && !event.shiftKey;
    if (event.key === 'Escape') close();
    else if ((event.key === 'Enter' && !event.shiftKey) || event.key === 'Tab') void commit(true);
    else if (isSave) void commit(false).then(() => isDone.current && store.run('save'));
    else return;
    consume(event);
  };

  const message = [refusal, checked].find((verdict) => verdict?.text === text)?.message;
  const row = document.getElementById(rowId(node));
  const anchor = row?.querySelector<HTMLElement>(part === 'key' ? '.label' : '.value');
  const room = row?.parentElement?.getBoundingClientRect() ?? { width: 0, height: 0 };
  const lines = Math.min(MOST_LINES, text.split('\n').length);
  const left = Math.max(
    0,
    Math.min((anchor?.offsetLeft ?? 0) + (anchor?.textContent ? -4 : 4), room.width - LEAST_WIDTH - 20),
  );
  const y = ((store.frame?.focus?.row ?? 0) - store.top) * ROW_HEIGHT;
  const top = Math.max(0, Math.min(y, room.height - (lines > 1 ? lines * 18 + 4 : ROW_HEIGHT)));
  return (
    <div class={`inline-editor ${top > room.height / 2 ? 'low' : ''}`} style={{ left: `${left}px`, top: `${top}px` }}>
      <textarea
        ref={field}
        rows={lines}
        wrap="off"
        spellcheck={false}
        value={text}
        aria-label={part === 'key' ? 'Key' : draft.isJson ? 'Value, as JSON' : 'Value'}
        aria-invalid={message !== undefined}
        aria-describedby="draft-message"
        onInput={(event) => setText(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={() => document.hasFocus() && !isCommitting.current && void commit(false)}
      />
      <div id="draft-message" role="alert" class={message ? 'invalid' : 'unseen'}>
        {message}
      </div>
    </div>
  );
}
