import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { formatCount } from '../../src/core/webview';
import type { FindOpening } from '../../src/protocol';
import { IconButton, Link, Worded } from '../parts/controls';
import { consume, toggleKeyLabel, toggleLetterOf } from '../parts/keys';
import type { Store } from '../store/store';
import { FindButtons } from './buttons';
import { FindField } from './find-field';
import { SearchOptions } from './options';
import { ReplaceLine } from './replace-line';
import { describeCount, Trouble } from './status';
import { useFind } from './use-find';

const TOGGLES = [
  { name: 'matchCase', icon: 'case-sensitive', label: 'Match Case', letter: 'C' },
  { name: 'wholeWord', icon: 'whole-word', label: 'Match Whole Word', letter: 'W' },
  { name: 'regex', icon: 'regex', label: 'Use Regular Expression', letter: 'R' },
] as const;

export function FindBar({ store, opening }: { store: Store; opening: FindOpening }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const replaceField = useRef<HTMLInputElement>(null);
  const finding = useFind(store, opening, field);
  const { form, change, changeSearch, close, step } = finding;
  const { isQuery, search, given, filter, replacement } = form;
  const status = store.rows.frame?.find;
  const onKeyDown = (event: KeyboardEvent): void => {
    const pressed = toggleLetterOf(event);
    const toggle = TOGGLES.find(({ letter }) => letter === pressed);
    if (toggle) changeSearch({ [toggle.name]: !search[toggle.name] });
    else if (pressed === 'Q') change({ isQuery: !isQuery, given: undefined });
    else if (pressed === 'L') change({ filter: !filter });
    else if (event.key === 'Escape') close();
    else if (event.key === 'Tab' && !event.shiftKey && event.target === field.current && replaceField.current)
      replaceField.current.focus();
    else if (event.key === 'F3') step(event.shiftKey ? -1 : 1);
    else return;
    consume(event);
  };

  const isText = !isQuery && !given;
  const hasMatches = (status?.kept ?? 0) > 0;
  const canReplace = isText && !store.document.readOnly;
  return (
    <div class="find" role="search" onKeyDown={onKeyDown}>
      <div class="line">
        <div class={`field ${status?.error ? 'has-error' : ''}`}>
          {given ? (
            <span class="given">
              <Worded text={given.label ?? ''} />
            </span>
          ) : (
            <FindField
              store={store}
              field={field}
              isQuery={isQuery}
              text={isQuery ? form.query : search.text}
              isInvalid={status?.error !== undefined}
              onText={(text) => (isQuery ? change({ query: text }) : changeSearch({ text }))}
              onStep={step}
            />
          )}
          {isText &&
            TOGGLES.map(({ name, icon, label, letter }) => (
              <IconButton
                icon={icon}
                label={`${label} (${toggleKeyLabel(letter)})`}
                pressed={search[name] === true}
                onClick={() => changeSearch({ [name]: !search[name] })}
              />
            ))}
          {!given && (
            <IconButton
              icon="json"
              label={`JSONPath Query (${toggleKeyLabel('Q')})`}
              pressed={isQuery}
              onClick={() => {
                change({ isQuery: !isQuery });
                field.current?.focus();
              }}
            />
          )}
        </div>
        <span class={`found ${status?.state === 'done' && status.total === 0 ? 'none' : ''}`} role="status">
          {describeCount(status)}
        </span>
        <FindButtons store={store} finding={finding} isText={isText} canReplace={canReplace} />
      </div>
      {isQuery && form.holding && (
        <div class="hint">
          {form.holding.mode === 'text' ? (
            <>
              Only those that hold <code>{form.holding.text}</code>
            </>
          ) : (
            <Worded
              text={`Only those with ${form.holding.cause ? `this violation: ${form.holding.cause}` : 'a violation'}`}
            />
          )}
          . <Link label="Drop This" onClick={() => change({ holding: undefined })} />
        </div>
      )}
      <Trouble
        store={store}
        text={isQuery ? form.query : search.text}
        isQuery={isQuery && !given}
        onQuery={(query) => change({ query })}
      />
      {status && status.total > status.kept && (
        <div class="hint">
          The first {formatCount(status.kept)} matches can be visited. Export Results writes them all.
        </div>
      )}
      {canReplace && replacement !== undefined && (
        <ReplaceLine finding={finding} field={replaceField} hasMatches={hasMatches} />
      )}
      {isText && form.showsOptions && (
        <SearchOptions format={store.document.status.format} search={search} onChange={changeSearch} />
      )}
    </div>
  );
}
