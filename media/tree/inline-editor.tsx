import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Draft } from '../../src/core/webview';
import type { Offer } from '../../src/protocol';
import { focusRows } from '../parts/controls';
import { consume, runFieldKey } from '../parts/keys';
import { useAnswer } from '../parts/use-answer';
import { type OpenField, textOfOffer } from '../store/row-field';
import type { Store } from '../store/store';
import { type Ending, endingOf } from './early-keys';
import { type Box, boxInTree, fit } from './field-box';
import { asColumnType, asOtherType, OfferList, offersLike } from './offers';

const CHECK_DELAY_MS = 150;

/** A text field over the focused key or value. Enter applies it, unless it is invalid, and Escape drops it. */
export function InlineEditor({ store, field, over }: { store: Store; field: OpenField; over?: Box }): JSX.Element {
  const { parts, node, row, draft, follows, refusal } = field;
  const [text, setText] = useState(store.field.typed?.text ?? draft.text);
  const [moved, setMoved] = useState<number>();
  const element = useRef<HTMLTextAreaElement>(null);
  /** A question about the edit takes the focus, and that is not the user leaving the field. */
  const isEnding = useRef(false);
  const checked = useAnswer(
    async () => ({ text, message: (await store.host.checkField(text))?.message }),
    [text],
    CHECK_DELAY_MS,
  );
  const allowed = useAnswer(() => store.host.offers(), []) ?? [];
  const problem = store.rows.frame?.rows.find((each) => each.node === node)?.problem?.message;
  const bySchema = parts[0] === 'value' ? asOtherType(text, draft, problem) : [];
  const retyped = bySchema.length > 0 ? bySchema : asColumnType(text, draft, store.table.isOnNumbers);
  const offers = retyped.length > 0 || text.includes('\n') ? retyped : offersLike(allowed, text, draft);
  const active = moved ?? (retyped.length > 0 ? 0 : -1);

  const type = (typed: string): void => {
    setText(typed);
    setMoved(undefined);
    store.field.keep({ part: parts[0], text: typed });
    store.host.holdField(typed).catch((error: unknown) => store.fail(error));
  };
  const preset = (value: Draft | undefined): void => {
    if (!value || !element.current || store.field.typed) return;
    type((element.current.value = textOfOffer(value, draft)));
    element.current.select();
  };
  const end = (ending: Ending, chosen?: Offer): void => {
    if (isEnding.current) return;
    isEnding.current = true;
    const typed = chosen ? textOfOffer(chosen, draft) : (element.current?.value ?? text);
    const offer = chosen ?? (parts[0] === 'key' ? allowed.find((each) => each.text === typed) : undefined);
    if (chosen) type(typed);
    // The keys that follow are for the rows, and wait their turn there.
    if (ending !== 'Press') focusRows();
    void store.field.end(field, typed, ending, offer).then(() => {
      isEnding.current = false;
      if (store.field.opened === field) element.current?.focus({ preventScroll: true });
    });
  };
  const latest = useRef({ end, implied: retyped[active] });
  latest.current = { end, implied: retyped[active] };

  useLayoutEffect(() => {
    element.current?.focus({ preventScroll: true });
    if (store.field.typed) type(text);
    else element.current?.select();
    preset(follows?.value);
    const controller = new AbortController();
    const { signal } = controller;
    // Whatever the user has left for, such as Save As or a text editor, must find the text in the document.
    window.addEventListener('blur', () => isEnding.current || void store.host.flushField(), { signal });
    // A press on the rows ends the field at once, so that whatever a quick second press asks for comes after that.
    const onPress = ({ target }: MouseEvent): void => {
      if ((target as Element).closest('.tree, .grid')) latest.current.end('Press', latest.current.implied);
    };
    window.addEventListener('mousedown', onPress, { signal });
    return () => {
      controller.abort();
      if (document.activeElement === element.current) focusRows();
    };
  }, []);
  // Where the key's offer did not tell its default, the value's offers do.
  useLayoutEffect(() => preset(follows && allowed.find(({ isDefault }) => isDefault)), [allowed.length]);

  /** A field that loses the keyboard with the whole page stays open. That shows only once the event is over. */
  const onBlur = (): void => {
    setTimeout(() => {
      const hasLeft = document.hasFocus() && element.current && document.activeElement !== element.current;
      if (hasLeft && store.field.opened === field) latest.current.end('Press', latest.current.implied);
    });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    runFieldKey(event);
    if (event.isComposing) return;
    const ending = endingOf(event);
    const by = offers.length === 0 ? 0 : Number(event.key === 'ArrowDown') - Number(event.key === 'ArrowUp');
    // The last key may have come before this was drawn again.
    const typed = element.current?.value ?? text;
    const chosen = typed === text ? offers[active] : asColumnType(typed, draft, store.table.isOnNumbers).at(0);
    if (ending) end(ending, ending === 'Escape' ? undefined : chosen);
    else if (by !== 0) setMoved(((active + 1 + by + offers.length + 1) % (offers.length + 1)) - 1);
    else return;
    consume(event);
  };

  const message = [refusal, offers.length > 0 ? undefined : checked].find((verdict) => verdict?.text === text)?.message;
  const { left, top, width, lines, isLow } = fit(over ?? boxInTree(store, node, row, parts[0]), text, !draft.isJson);
  return (
    <div
      class={`inline-editor ${isLow ? 'low' : ''}`}
      style={{ left: `${left}px`, top: `${top}px`, width: over && `${width}px` }}
    >
      <textarea
        ref={element}
        rows={lines}
        wrap={draft.isJson ? 'off' : 'soft'}
        spellcheck={false}
        value={text}
        aria-label={parts[0] === 'key' ? 'Key' : draft.isJson ? 'Value, as JSON' : 'Value'}
        aria-invalid={message !== undefined}
        aria-describedby="draft-message"
        aria-controls={offers.length > 0 ? 'offers' : undefined}
        aria-activedescendant={offers[active] && `offer-${active}`}
        onInput={(event) => type(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={onBlur}
      />
      <div id="draft-message" role="alert" class={message ? 'invalid' : 'unseen'}>
        {message}
      </div>
      {offers.length > 0 && (
        <OfferList
          offers={offers}
          areKeys={parts[0] === 'key'}
          active={active}
          onChoose={(offer) => end('Enter', offer)}
        />
      )}
    </div>
  );
}
