import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Draft } from '../../src/core/webview';
import type { Offer } from '../../src/protocol';
import { focusRows } from '../shared/controls';
import { consume, handleTextInputKey } from '../shared/keys';
import { useAsyncValue } from '../shared/use-async-value';
import { type ActiveField, textOfOffer } from '../store/field-store';
import type { Store } from '../store/store';
import { type Ending, endingOf } from './key-buffer';
import { type FieldBox, boxInTree, fitField } from './field-box';
import { OfferList, filterOffers } from './offers';
import { columnTypeOffers, schemaTypeOffers } from './type-offers';

const CHECK_DELAY_MS = 150;

/**
 * The text field over the focused key or value, in the tree or the table, with its completions and its error message.
 * Enter commits the text unless it is invalid, and Escape discards it. `FieldStore` opens and commits it.
 */
export function InlineEditor({
  store,
  field,
  over,
}: {
  store: Store;
  field: ActiveField;
  over?: FieldBox;
}): JSX.Element {
  const { parts, node, row, draft, keyOffer, refusal } = field;
  const [text, setText] = useState(store.field.typed?.text ?? draft.text);
  const [highlighted, setHighlighted] = useState<number>();
  const element = useRef<HTMLTextAreaElement>(null);
  /** True during a commit. A confirmation prompt takes the focus then, which must not count as leaving the field. */
  const isEnding = useRef(false);
  const checked = useAsyncValue(
    async () => ({ text, message: (await store.host.checkField(text))?.message }),
    [text],
    CHECK_DELAY_MS,
  );
  const allowed = useAsyncValue(() => store.host.offers(), []) ?? [];
  const problem = store.rows.frame?.rows.find((each) => each.node === node)?.problem?.message;
  const bySchema = parts[0] === 'value' ? schemaTypeOffers(text, draft, problem) : [];
  const typeOffers = bySchema.length > 0 ? bySchema : columnTypeOffers(text, draft, store.table.isInNumericColumn);
  const offers = typeOffers.length > 0 || text.includes('\n') ? typeOffers : filterOffers(allowed, text, draft);
  const active = highlighted ?? (typeOffers.length > 0 ? 0 : -1);

  const changeText = (typed: string): void => {
    setText(typed);
    setHighlighted(undefined);
    store.field.storeTypedText({ part: parts[0], text: typed });
    store.host.setFieldText(typed).catch((error: unknown) => store.showError(error));
  };
  const preset = (value: Draft | undefined): void => {
    if (!value || !element.current || store.field.typed) return;
    changeText((element.current.value = textOfOffer(value, draft)));
    element.current.select();
  };
  const end = (ending: Ending, chosen?: Offer): void => {
    if (isEnding.current) return;
    isEnding.current = true;
    const typed = chosen ? textOfOffer(chosen, draft) : (element.current?.value ?? text);
    const offer = chosen ?? (parts[0] === 'key' ? allowed.find((each) => each.text === typed) : undefined);
    if (chosen) changeText(typed);
    // The next keys are meant for the rows, where their actions are queued behind this commit.
    if (ending !== 'Press') focusRows();
    void store.field.end(field, typed, ending, offer).then(() => {
      isEnding.current = false;
      if (store.field.opened === field) element.current?.focus({ preventScroll: true });
    });
  };
  const latest = useRef({ end, implied: typeOffers[active] });
  latest.current = { end, implied: typeOffers[active] };

  useLayoutEffect(() => {
    element.current?.focus({ preventScroll: true });
    if (store.field.typed) changeText(text);
    else element.current?.select();
    preset(keyOffer?.value);
    const controller = new AbortController();
    const { signal } = controller;
    // When the webview loses the focus, to Save As or a text editor for example, the text must be in the document.
    window.addEventListener('blur', () => isEnding.current || void store.host.flushField(), { signal });
    // A press on the rows ends the field immediately, so that a quick second press is queued after the commit.
    const onPress = ({ target }: MouseEvent): void => {
      if ((target as Element).closest('.tree, .grid')) latest.current.end('Press', latest.current.implied);
    };
    window.addEventListener('mousedown', onPress, { signal });
    return () => {
      controller.abort();
      if (document.activeElement === element.current) focusRows();
    };
  }, []);
  // If the key's offer had no default value, use the default among the value's offers.
  useLayoutEffect(() => preset(keyOffer && allowed.find(({ isDefault }) => isDefault)), [allowed.length]);

  /** The field stays open if the whole webview lost the focus, which can be detected only after the blur event. */
  const onBlur = (): void => {
    setTimeout(() => {
      const hasLeft = document.hasFocus() && element.current && document.activeElement !== element.current;
      if (hasLeft && store.field.opened === field) latest.current.end('Press', latest.current.implied);
    });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    handleTextInputKey(event);
    if (event.isComposing) return;
    const ending = endingOf(event);
    const by = offers.length === 0 ? 0 : Number(event.key === 'ArrowDown') - Number(event.key === 'ArrowUp');
    // The last key may have arrived before this component was rendered again, so `text` may be stale.
    const typed = element.current?.value ?? text;
    const chosen =
      typed === text ? offers[active] : columnTypeOffers(typed, draft, store.table.isInNumericColumn).at(0);
    if (ending) end(ending, ending === 'Escape' ? undefined : chosen);
    else if (by !== 0) setHighlighted(((active + 1 + by + offers.length + 1) % (offers.length + 1)) - 1);
    else return;
    consume(event);
  };

  const message = [refusal, offers.length > 0 ? undefined : checked].find((verdict) => verdict?.text === text)?.message;
  const { left, top, width, lines, isLow } = fitField(
    over ?? boxInTree(store, node, row, parts[0]),
    text,
    !draft.isJson,
  );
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
        onInput={(event) => changeText(event.currentTarget.value)}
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
