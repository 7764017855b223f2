import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { SearchRequest, TextSearch } from '../../src/core/search/request';
import type { FindStatus } from '../../src/core/view/finder';
import { formatCount } from '../../src/core/wording';
import type { FindOpening } from '../../src/protocol';
import { focusRows, IconButton } from '../parts/controls';
import { commandKeyLabel, consume, runFieldKey, toggleKeyLabel, toggleLetterOf } from '../parts/keys';
import type { Store } from '../store';
import { FindField } from './find-field';
import { SearchOptions } from './options';

const TYPING_DELAY_MS = 120;
const HISTORY_LENGTH = 30;

const TOGGLES = [
  { name: 'matchCase', icon: 'case-sensitive', label: 'Match Case', letter: 'C' },
  { name: 'wholeWord', icon: 'whole-word', label: 'Match Whole Word', letter: 'W' },
  { name: 'regex', icon: 'regex', label: 'Use Regular Expression', letter: 'R' },
] as const;

interface Form {
  isQuery: boolean;
  search: TextSearch;
  query: string;
  /** A search that a command started, which has a description in place of text. */
  given?: Pick<FindOpening, 'request' | 'label' | 'from'>;
  filter: boolean;
  showsOptions: boolean;
  replacement?: string;
}

/** The bar opens as it was left. */
let lastForm: Form = { isQuery: false, search: { text: '' }, query: '', filter: false, showsOptions: false };

function opened(form: Form, { mode, replace, toggleFilter, request, label, from }: FindOpening): Form {
  if (toggleFilter) return { ...form, filter: !form.filter };
  const given = request && request.mode !== 'query' ? { request, label, from } : undefined;
  const query = request?.mode === 'query' ? request.text : form.query;
  return {
    ...form,
    given,
    query,
    isQuery: mode === 'query',
    replacement: replace ? (form.replacement ?? '') : form.replacement,
  };
}

function requestOf({ given, isQuery, query, search }: Form): SearchRequest | undefined {
  if (given) return given.request;
  if (isQuery) return query.trim() === '' ? undefined : { mode: 'query', text: query.trimEnd() };
  return search.text === '' && !search.kind ? undefined : { mode: 'text', ...search };
}

function countOf(status: FindStatus | undefined): string {
  if (!status || status.error) return '';
  const { total, current, state, progress } = status;
  if (total === 0)
    return state === 'running'
      ? `Searching ${Math.floor(progress * 100)}%`
      : state === 'stopped'
        ? 'Stopped'
        : 'No results';
  return `${current > 0 ? formatCount(current) : '?'} of ${formatCount(total)}${state === 'done' ? '' : '+'}`;
}

function QueryError({ text, error }: { text: string; error: NonNullable<FindStatus['error']> }): JSX.Element {
  const { message, position } = error;
  return (
    <div class="invalid" role="alert">
      {message}{' '}
      {position !== undefined && (
        <code class="snippet">
          {text.slice(Math.max(0, position - 30), position)}
          <span class="here">{text.slice(position, position + 20) || ' '}</span>
        </code>
      )}
    </div>
  );
}

export function FindBar({ store, opening }: { store: Store; opening: FindOpening }): JSX.Element {
  const [form, setForm] = useState(lastForm);
  const field = useRef<HTMLInputElement>(null);
  const replaceField = useRef<HTMLInputElement>(null);
  const sent = useRef('');
  const wantsFocus = useRef(false);
  const change = (changed: Partial<Form>): void => setForm((lastForm = { ...lastForm, ...changed }));
  const changeSearch = (changed: Partial<TextSearch>): void => change({ search: { ...lastForm.search, ...changed } });
  const { isQuery, search, given, filter, replacement } = form;
  const status = store.frame?.find;

  /** False if the view has this search already. */
  const send = (): boolean => {
    const action = {
      type: 'find',
      request: requestOf(lastForm),
      filter: lastForm.filter,
      from: lastForm.given?.from,
    } as const;
    if (JSON.stringify(action) === sent.current) return false;
    sent.current = JSON.stringify(action);
    void store.act(action);
    return true;
  };
  useLayoutEffect(() => {
    change(opened(lastForm, opening));
    if (opening.request) sent.current = '';
    wantsFocus.current = !opening.request && !(opening.toggleFilter && requestOf(lastForm));
  }, [opening]);
  // Only once the form above has been drawn is the field there, with its text.
  useLayoutEffect(() => {
    if (!wantsFocus.current || form !== lastForm) return;
    wantsFocus.current = false;
    field.current?.focus();
    field.current?.select();
  });
  useEffect(() => {
    const timer = setTimeout(send, TYPING_DELAY_MS);
    return () => clearTimeout(timer);
  }, [form]);

  const rememberText = (): void => {
    const [name, text] = lastForm.isQuery
      ? (['queries', lastForm.query] as const)
      : (['texts', lastForm.search.text] as const);
    if (text !== '' && !given)
      store.remember({ [name]: [...new Set([text, ...store.preferences[name]])].slice(0, HISTORY_LENGTH) });
  };
  const step = (by: 1 | -1): void => {
    rememberText();
    if (!send()) void store.act({ type: 'nextMatch', by });
  };
  const close = (): void => {
    rememberText();
    store.closeFind();
    focusRows();
  };
  useEffect(() => () => void (lastForm = { ...lastForm, given: undefined, filter: false, replacement: undefined }), []);
  const replace = (all: boolean): void => {
    send();
    void store.inTurn(async () => {
      const summary = await store.host.replace(lastForm.replacement ?? '', all);
      if (all || !/ [01] occurrences?\.$/.test(summary)) store.say(summary);
    });
  };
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
            <span class="given">{given.label}</span>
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
              onClick={() => (change({ isQuery: !isQuery }), field.current?.focus())}
            />
          )}
        </div>
        <span class={`found ${status?.state === 'done' && status.total === 0 ? 'none' : ''}`} role="status">
          {countOf(status)}
        </span>
        <span class="group">
          {status?.state === 'running' && status.progress > 0 && (
            <IconButton icon="debug-stop" label="Stop Searching" onClick={() => void store.act({ type: 'stopFind' })} />
          )}
          <IconButton
            icon="arrow-up"
            label="Previous Match (Shift+Enter)"
            disabled={!hasMatches}
            onClick={() => step(-1)}
          />
          <IconButton icon="arrow-down" label="Next Match (Enter)" disabled={!hasMatches} onClick={() => step(1)} />
          <IconButton
            icon="filter"
            label={`Show Only Matches (${toggleKeyLabel('L')})`}
            pressed={filter}
            onClick={() => change({ filter: !filter })}
          />
          {isText && (
            <IconButton
              icon="settings"
              label="Search Options"
              pressed={form.showsOptions}
              onClick={() =>
                change({
                  showsOptions: !form.showsOptions,
                  search: { ...search, within: undefined, kind: undefined, scope: undefined, order: undefined },
                })
              }
            />
          )}
          {canReplace && (
            <IconButton
              icon="replace"
              label="Toggle Replace"
              pressed={replacement !== undefined}
              onClick={() => change({ replacement: replacement === undefined ? '' : undefined })}
            />
          )}
          <IconButton
            icon="copy"
            label="Copy Results"
            disabled={!hasMatches}
            onClick={() => store.run('copyResults')}
          />
          <IconButton
            icon="save-as"
            label="Export Results"
            disabled={!hasMatches}
            onClick={() => store.run('exportResults')}
          />
          <IconButton icon="close" label="Close (Escape)" onClick={close} />
        </span>
      </div>
      {status?.error && <QueryError text={isQuery ? form.query : search.text} error={status.error} />}
      {status && status.total > status.kept && (
        <div class="hint">
          The first {formatCount(status.kept)} matches can be visited. Export Results writes them all.
        </div>
      )}
      {canReplace && replacement !== undefined && (
        <div class="line">
          <div class="field">
            <input
              ref={replaceField}
              aria-label="Replace"
              placeholder={search.regex ? 'Replace ($1 for a group)' : 'Replace'}
              spellcheck={false}
              value={replacement}
              onInput={(event) => change({ replacement: event.currentTarget.value })}
              onKeyDown={(event) =>
                event.key === 'Enter' ? (consume(event), replace(event.ctrlKey || event.metaKey)) : runFieldKey(event)
              }
            />
          </div>
          <span class="group">
            <IconButton icon="replace" label="Replace (Enter)" disabled={!hasMatches} onClick={() => replace(false)} />
            <IconButton
              icon="replace-all"
              label={`Replace All (${commandKeyLabel('Enter')})`}
              disabled={!hasMatches}
              onClick={() => replace(true)}
            />
          </span>
        </div>
      )}
      {isText && form.showsOptions && (
        <SearchOptions format={store.document.status.format} search={search} onChange={changeSearch} />
      )}
    </div>
  );
}
