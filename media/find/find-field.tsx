import type { JSX, RefObject } from 'preact';
import { useState } from 'preact/hooks';
import type { Completion } from '../../src/core/webview';
import { commandKeyLabel, consume, hasCommandKey, handleTextInputKey } from '../shared/keys';
import { useAsyncValue } from '../shared/use-async-value';
import { HISTORIES } from '../store/find';
import type { Store } from '../store/store';
import { type FindForm, textOf, withText } from './form';

interface Props {
  store: Store;
  field: RefObject<HTMLInputElement | null>;
  isInvalid: boolean;
}

const MAX_COMPLETIONS = 10;
const NAMES = { text: 'Find', query: 'JSONPath query', jq: 'jq program' };

function placeholderOf({ mode, input }: FindForm): string {
  if (mode === 'text') return `Find (↑↓ for history, ${commandKeyLabel('↓')} for the rows)`;
  if (mode === 'query') return '$.items[?@.price < 10].name';
  return {
    document: '.items[] | {name, price}',
    each: 'select(.price < 10) | {name, price}',
    all: 'group_by(.kind) | map({kind: .[0].kind, count: length})',
    inputs: 'reduce inputs as $r (0; . + $r.price)',
  }[input];
}

/** The find bar's text input. Up and Down step through the search history, or through the completions. */
export function FindField({ store, field, isInvalid }: Props): JSX.Element {
  /** The text up to the caret, while the user is typing. */
  const [before, setBefore] = useState<string>();
  const [active, setActive] = useState(-1);
  const { form } = store.find;
  const { mode, input } = form;
  const text = textOf(form);
  const onText = (typed: string): void => store.find.change(withText(form, typed));
  const { query, jq } = store.features;
  const complete = (start: string): Promise<Completion[]> =>
    mode === 'jq' ? jq.complete({ program: start, input }) : query.complete(start);
  const answer = useAsyncValue(
    async () => (mode !== 'text' && before ? { before, found: await complete(before) } : undefined),
    [before, mode],
    50,
  );
  const completions =
    answer && answer.before === before
      ? answer.found.filter((each) => each.before !== before).slice(0, MAX_COMPLETIONS)
      : [];

  const accept = ({ before: completed }: Completion): void => {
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
    const history = store.preferences[HISTORIES[mode]] ?? [];
    const index = history.indexOf(text) + by;
    if (index >= 0 && index < history.length) onText(history[index]);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    handleTextInputKey(event);
    const { key } = event;
    const by = key === 'ArrowDown' ? 1 : key === 'ArrowUp' ? -1 : 0;
    if (event.isComposing || event.altKey || hasCommandKey(event)) return;
    if (completions.length > 0 && by !== 0)
      setActive((Math.max(active, by < 0 ? 0 : -1) + by + completions.length) % completions.length);
    else if (completions.length > 0 && ((key === 'Tab' && !event.shiftKey) || (key === 'Enter' && active >= 0)))
      accept(completions[Math.max(0, active)]);
    else if (completions.length > 0 && key === 'Escape') setBefore(undefined);
    else if (by !== 0) recall(by > 0 ? -1 : 1);
    else if (key === 'Enter') store.find.submit(event.shiftKey ? -1 : 1);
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
        class={mode === 'text' ? '' : 'code'}
        value={text}
        placeholder={placeholderOf(form)}
        aria-label={NAMES[mode]}
        aria-invalid={isInvalid}
        aria-autocomplete="list"
        aria-expanded={completions.length > 0}
        aria-controls="completions"
        aria-activedescendant={completions.length > 0 && active >= 0 ? `completion-${active}` : undefined}
        onKeyDown={onKeyDown}
        onBlur={() => setBefore(undefined)}
        onInput={({ currentTarget: { value, selectionStart } }) => {
          setActive(-1);
          setBefore(value.slice(0, selectionStart ?? undefined));
          onText(value);
        }}
      />
      <div
        id="completions"
        class="completions"
        role="listbox"
        aria-label="Completions"
        hidden={completions.length === 0}
      >
        {completions.map((completion, index) => (
          <div
            id={`completion-${index}`}
            role="option"
            aria-selected={index === active}
            onMouseDown={(event) => {
              consume(event);
              accept(completion);
            }}
          >
            {completion.label}
          </div>
        ))}
      </div>
    </>
  );
}
