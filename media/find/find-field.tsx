import type { JSX, RefObject } from 'preact';
import { useState } from 'preact/hooks';
import { commandKeyLabel, consume, hasCommandKey, handleTextInputKey } from '../shared/keys';
import { useAsyncValue } from '../shared/use-async-value';
import type { Store } from '../store/store';

interface Props {
  store: Store;
  field: RefObject<HTMLInputElement | null>;
  isQuery: boolean;
  text: string;
  isInvalid: boolean;
  onText(text: string): void;
  onStep(by: 1 | -1): void;
}

/**
 * Replaces the partly typed key at the end of `before` with `key`, in brackets unless the key is a plain name. For
 * example, `$.us` becomes `$.user` or `$["user id"]`.
 */
function complete(before: string, key: string): string {
  const bracketed = `[${JSON.stringify(key)}]`;
  const inBrackets = /\[\s*['"][^'"]*$/.exec(before);
  if (inBrackets) return before.slice(0, inBrackets.index) + bracketed;
  const stem = before.slice(0, before.lastIndexOf('.'));
  if (/^[\p{L}_][\p{L}\d_]*$/u.test(key)) return `${stem}.${key}`;
  return (stem.endsWith('.') ? `${stem}.` : stem) + bracketed;
}

/** The find bar's text input. Up and Down step through the search history, or through a query's key completions. */
export function FindField({ store, field, isQuery, text, isInvalid, onText, onStep }: Props): JSX.Element {
  /** The text up to the caret, while the user is typing. */
  const [before, setBefore] = useState<string>();
  const [active, setActive] = useState(-1);
  const answer = useAsyncValue(
    async () => (isQuery && before ? { before, keys: await store.features.query.completeKeys(before) } : undefined),
    [before, isQuery],
    50,
  );
  const keys =
    answer && answer.before === before
      ? answer.keys.filter((key) => complete(answer.before, key) !== before).slice(0, 10)
      : [];

  const accept = (key: string): void => {
    const completed = complete(before ?? '', key);
    const whole = completed + text.slice(before?.length);
    Object.assign(field.current ?? {}, {
      value: whole,
      selectionStart: completed.length,
      selectionEnd: completed.length,
    });
    setBefore(undefined);
    onText(whole);
  };
  const recall = (by: 1 | -1): void => {
    const history = isQuery ? store.preferences.queries : store.preferences.texts;
    const index = history.indexOf(text) + by;
    if (index >= 0 && index < history.length) onText(history[index]);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    handleTextInputKey(event);
    const { key } = event;
    const by = key === 'ArrowDown' ? 1 : key === 'ArrowUp' ? -1 : 0;
    if (event.isComposing || event.altKey || hasCommandKey(event)) return;
    if (keys.length > 0 && by !== 0) setActive((Math.max(active, by < 0 ? 0 : -1) + by + keys.length) % keys.length);
    else if (keys.length > 0 && ((key === 'Tab' && !event.shiftKey) || (key === 'Enter' && active >= 0)))
      accept(keys[Math.max(0, active)]);
    else if (keys.length > 0 && key === 'Escape') setBefore(undefined);
    else if (by !== 0) recall(by > 0 ? -1 : 1);
    else if (key === 'Enter') onStep(event.shiftKey ? -1 : 1);
    else return;
    if (key === 'Enter') setBefore(undefined);
    consume(event);
  };

  return (
    <>
      <input
        ref={field}
        role="combobox"
        spellcheck={false}
        class={isQuery ? 'code' : ''}
        value={text}
        placeholder={
          isQuery ? '$.items[?@.price < 10].name' : `Find (↑↓ for history, ${commandKeyLabel('↓')} for the rows)`
        }
        aria-label={isQuery ? 'JSONPath query' : 'Find'}
        aria-invalid={isInvalid}
        aria-autocomplete="list"
        aria-expanded={keys.length > 0}
        aria-controls="completions"
        aria-activedescendant={keys.length > 0 && active >= 0 ? `completion-${active}` : undefined}
        onKeyDown={onKeyDown}
        onBlur={() => setBefore(undefined)}
        onInput={({ currentTarget: { value, selectionStart } }) => {
          setActive(-1);
          setBefore(value.slice(0, selectionStart ?? undefined));
          onText(value);
        }}
      />
      <div id="completions" class="completions" role="listbox" aria-label="Keys" hidden={keys.length === 0}>
        {keys.map((key, index) => (
          <div
            id={`completion-${index}`}
            role="option"
            aria-selected={index === active}
            onMouseDown={(event) => {
              consume(event);
              accept(key);
            }}
          >
            {key}
          </div>
        ))}
      </div>
    </>
  );
}
