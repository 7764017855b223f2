import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Draft, messageOf, type TextPart } from '../../src/core/webview';
import type { Offer } from '../../src/protocol';
import { focusRows } from '../parts/controls';
import { chordOf, consume, runFieldKey } from '../parts/keys';
import { useAnswer } from '../parts/use-answer';
import type { Store } from '../store/store';
import { type Box, boxInTree, fit } from './field-box';
import { OfferList, offersLike } from './offers';

/** A text field over the focused key or value. Enter applies it, unless it is invalid, and Escape drops it. */
export function InlineEditor({
  store,
  parts,
  over,
  onTab,
}: {
  store: Store;
  parts: TextPart[];
  over?: Box;
  onTab?(by: 1 | -1): Promise<void>;
}): JSX.Element | null {
  const [part, ...later] = parts;
  const [{ node, target, rowNumber }] = useState(() => {
    const focused = store.rows.frame?.focus?.node ?? -1;
    return { node: focused, target: store.rows.target(focused), rowNumber: store.rows.frame?.focus?.row ?? 0 };
  });
  const [draft, setDraft] = useState<Draft>();
  const [text, setText] = useState('');
  const [refusal, setRefusal] = useState<{ text: string; message: string }>();
  const [active, setActive] = useState(-1);
  /** The offer that the text was last set to. */
  const chosen = useRef<Offer | undefined>(store.field.preset);
  const field = useRef<HTMLTextAreaElement>(null);
  const isDone = useRef(false);
  /** A question about the edit takes the focus, and that is not the user leaving the field. */
  const isCommitting = useRef(false);

  const close = (): void => {
    isDone.current = true;
    if (document.activeElement === field.current) focusRows();
    if (store.field.parts === parts) store.field.close();
  };
  const type = (typed: string): void => {
    setText(typed);
    setActive(-1);
    store.field.keep({ part, text: typed });
    store.host.holdField(typed).catch((error: unknown) => store.fail(error));
  };
  useLayoutEffect(() => {
    store.host.openField(target, part).then(
      (given) => {
        setDraft(given);
        setText(given.text);
      },
      (error: unknown) => {
        store.fail(error);
        close();
      },
    );
    // Whatever the user has left for, such as Save As or a text editor, must find the text in the document.
    const flush = (): void => {
      if (!isCommitting.current) void store.host.flushField();
    };
    window.addEventListener('blur', flush);
    return () => window.removeEventListener('blur', flush);
  }, []);
  useLayoutEffect(() => {
    if (!field.current) return;
    const early = store.earlyKeys.take();
    const given = store.field.typed?.text ?? (early.text || undefined);
    field.current.focus({ preventScroll: true });
    const first = given ?? (chosen.current && textOf(chosen.current));
    if (first !== undefined) {
      field.current.value = first;
      type(first);
    }
    if (given === undefined) field.current.select();
    if (early.ending) end(early.ending);
    store.earlyKeys.replay();
    // A press elsewhere ends the field at once, so that whatever a quick second press asks for comes after that.
    const onPress = ({ target: pressed }: MouseEvent): void => {
      if (!isCommitting.current && !isDone.current && (pressed as Element).closest('.tree, .grid')) void commit('blur');
    };
    window.addEventListener('mousedown', onPress);
    return () => window.removeEventListener('mousedown', onPress);
  }, [draft]);
  const checked = useAnswer(
    async () => draft && { text, message: (await store.host.checkField(text))?.message },
    [draft, text],
    150,
  );
  const allowed = useAnswer(() => draft && store.host.offers(), [draft]);
  // Where the key's offer did not tell its default, the value's offers do.
  useLayoutEffect(() => {
    const usual = allowed?.find(({ isDefault }) => isDefault);
    if (!usual || !field.current || !store.field.followsKey || chosen.current || text !== draft?.text) return;
    chosen.current = usual;
    type((field.current.value = textOf(usual)));
    field.current.select();
  }, [allowed]);
  if (!draft) return null;
  const offers = text.includes('\n') ? [] : offersLike(allowed ?? [], text, draft);

  const textOf = (offer: Draft): string => (draft.isJson && !offer.isJson ? JSON.stringify(offer.text) : offer.text);
  const choose = (offer: Offer): void => {
    chosen.current = offer;
    if (field.current) field.current.value = textOf(offer);
    type(textOf(offer));
    void commit('enter');
  };

  const apply = async (typed: string, keepsSelection: boolean, goesOn: boolean): Promise<boolean> => {
    try {
      const isJson = chosen.current?.isJson && typed === chosen.current.text;
      return await store.host.commitField(typed, { keepsSelection, goesOn, isJson });
    } catch (error) {
      setRefusal({ text: typed, message: messageOf(error) });
      return false;
    }
  };

  /** After a blur the user has gone on to something else, so the selection stays where they put it. */
  const commit = (cause: 'enter' | 'save' | 'blur'): Promise<unknown> => {
    const goesOn = cause === 'enter' && later.length > 0;
    if (goesOn) store.earlyKeys.expect();
    isCommitting.current = true;
    const typed = field.current?.value ?? text;
    // The keys that follow are for the tree, and wait their turn there.
    if (cause !== 'blur') focusRows();
    return store.inTurn(async () => {
      const isApplied = isDone.current || (await apply(typed, cause === 'blur', goesOn));
      isCommitting.current = false;
      if (isDone.current) return;
      if (!isApplied) {
        store.earlyKeys.drop();
        return field.current?.focus({ preventScroll: true });
      }
      close();
      const offered = allowed?.find((offer) => offer.text === typed);
      if (goesOn) store.field.begin(later, { preset: offered?.value, followsKey: offered !== undefined });
    });
  };

  /** Later keys queue behind all that this does. */
  const end = (chord: string): void => {
    const isSave = chord === 'Command+s';
    void commit(isSave ? 'save' : 'enter');
    void store.inTurn(async () => {
      if (isDone.current && isSave) store.run('save');
      if (isDone.current && chord.endsWith('Tab')) await onTab?.(chord === 'Tab' ? 1 : -1);
    });
  };

  const cancel = (): void => {
    close();
    void store.inTurn(() => store.host.cancelField());
  };

  /** A field that loses the keyboard with the whole page stays open. That shows only once the event is over. */
  const onBlur = (): void => {
    if (isCommitting.current) return;
    setTimeout(() => {
      if (document.hasFocus() && document.activeElement !== field.current && !isDone.current && !isCommitting.current)
        void commit('blur');
    });
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    runFieldKey(event);
    if (event.isComposing || store.earlyKeys.catch(event)) return;
    const chord = chordOf(event);
    const by = offers.length === 0 ? 0 : Number(event.key === 'ArrowDown') - Number(event.key === 'ArrowUp');
    if (event.key === 'Escape') cancel();
    else if (by !== 0) setActive((Math.max(active, by < 0 ? 0 : -1) + by + offers.length) % offers.length);
    else if (offers[active] && (event.key === 'Enter' || event.key === 'Tab')) choose(offers[active]);
    else if ((event.key === 'Enter' && !event.shiftKey) || event.key === 'Tab' || chord === 'Command+s') end(chord);
    else return;
    consume(event);
  };

  const message = [refusal, offers.length > 0 ? undefined : checked].find((verdict) => verdict?.text === text)?.message;
  const box = over ?? boxInTree(store, node, rowNumber, part);
  const { left, top, width, lines, isLow } = fit(box, text, !draft.isJson);
  return (
    <div
      class={`inline-editor ${isLow ? 'low' : ''}`}
      style={{ left: `${left}px`, top: `${top}px`, width: over && `${width}px` }}
    >
      <textarea
        ref={field}
        rows={lines}
        wrap={draft.isJson ? 'off' : 'soft'}
        spellcheck={false}
        value={text}
        aria-label={part === 'key' ? 'Key' : draft.isJson ? 'Value, as JSON' : 'Value'}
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
      {offers.length > 0 && <OfferList offers={offers} areKeys={part === 'key'} active={active} onChoose={choose} />}
    </div>
  );
}
