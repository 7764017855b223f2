import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatCount } from '../../src/core/webview';
import type { FindMode } from '../../src/protocol';
import { focusRows, IconButton, TextWithCode } from '../shared/controls';
import { chordOf, consume, toggleKeyLabel, toggleLetterOf } from '../shared/keys';
import type { Store } from '../store/store';
import { FindButtons } from './buttons';
import { FindField } from './find-field';
import { textOf } from './form';
import { JqOutput } from './jq-output';
import { SearchOptions } from './options';
import { ReplaceLine } from './replace-line';
import { describeCount, SearchFeedback } from './status';

const TOGGLES = [
  { name: 'matchCase', icon: 'case-sensitive', label: 'Match Case', letter: 'C' },
  { name: 'wholeWord', icon: 'whole-word', label: 'Match Whole Word', letter: 'W' },
  { name: 'regex', icon: 'regex', label: 'Use Regular Expression', letter: 'R' },
] as const;

/**
 * The find bar, for text searches, JSONPath queries and jq programs: its layout and its keyboard shortcuts. Its state is in
 * `FindStore`.
 */
export function FindBar({ store }: { store: Store }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const replaceField = useRef<HTMLInputElement>(null);
  const { find } = store;
  const { form } = find;
  useLayoutEffect(() => {
    if (!find.wantsFocus) return;
    find.wantsFocus = false;
    field.current?.focus();
    field.current?.select();
  });
  const toggleMode = (wanted: FindMode): void => find.open({ mode: form.mode === wanted ? 'text' : wanted });
  const { mode, search, given, filter, replacement } = form;
  const status = store.rows.frame?.find;
  const onKeyDown = (event: KeyboardEvent): void => {
    const pressed = toggleLetterOf(event);
    const toggle = TOGGLES.find(({ letter }) => letter === pressed);
    if (toggle) find.changeSearch({ [toggle.name]: !search[toggle.name] });
    else if (pressed === 'Q') toggleMode('query');
    else if (pressed === 'J') toggleMode('jq');
    else if (pressed === 'L') find.change({ filter: !filter });
    else if (event.key === 'Escape') find.close();
    else if (chordOf(event) === 'Command+ArrowDown') focusRows();
    else if (chordOf(event) === 'Alt+Enter') find.keepAsCondition();
    else if (event.key === 'Tab' && !event.shiftKey && event.target === field.current && replaceField.current)
      replaceField.current.focus();
    else if (event.key === 'F3') find.goToMatch(event.shiftKey ? -1 : 1);
    else return;
    consume(event);
  };

  const isText = mode === 'text' && !given;
  const jqLabel = `jq Program (${toggleKeyLabel('J')})`;
  const hasMatches = (status?.kept ?? 0) > 0;
  const canReplace = isText && !store.document.readOnly;
  return (
    <div class="find" role="search" onKeyDown={onKeyDown}>
      <div class="line">
        <div class={`field ${status?.error ? 'has-error' : ''}`}>
          {given ? (
            <span class="given">
              <TextWithCode text={given.label ?? ''} />
            </span>
          ) : (
            <FindField store={store} field={field} isInvalid={status?.error !== undefined} />
          )}
          {isText &&
            TOGGLES.map(({ name, icon, label, letter }) => (
              <IconButton
                icon={icon}
                label={`${label} (${toggleKeyLabel(letter)})`}
                pressed={search[name] === true}
                onClick={() => find.changeSearch({ [name]: !search[name] })}
              />
            ))}
          {!given && (
            <IconButton
              icon="json"
              label={`JSONPath Query (${toggleKeyLabel('Q')})`}
              pressed={mode === 'query'}
              onClick={() => toggleMode('query')}
            />
          )}
          {!given && (
            <button
              class="icon-button worded"
              title={jqLabel}
              aria-label={jqLabel}
              aria-pressed={mode === 'jq'}
              onClick={() => toggleMode('jq')}
            >
              jq
            </button>
          )}
        </div>
        <span class={`found ${status?.state === 'done' && status.total === 0 ? 'none' : ''}`} role="status">
          {describeCount(status, filter && mode === 'text')}
        </span>
        <FindButtons store={store} isText={isText} canReplace={canReplace} />
      </div>
      <SearchFeedback
        store={store}
        text={textOf(form)}
        isQuery={mode === 'query' && !given}
        onQuery={(query) => find.change({ query })}
      />
      {mode === 'jq' && !given && <JqOutput store={store} />}
      {status && status.total > status.kept && (
        <div class="hint">
          The first {formatCount(status.kept)} matches can be visited. Export Results writes them all.
        </div>
      )}
      {canReplace && replacement !== undefined && (
        <ReplaceLine find={find} field={replaceField} hasMatches={hasMatches} />
      )}
      {isText && form.showsOptions && (
        <SearchOptions
          format={store.document.status.format}
          search={search}
          onChange={(changed) => find.changeSearch(changed)}
        />
      )}
    </div>
  );
}
