import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { TextSearch } from '../../src/core/webview';
import type { FindOpening } from '../../src/protocol';
import { keepState, vscode } from '../host';
import { focusRows } from '../parts/controls';
import type { Store } from '../store/store';
import { type Form, opened, requestOf } from './form';

const TYPING_DELAY_MS = 120;
const HISTORY_LENGTH = 30;

/** The bar opens as it was left. */
let lastForm: Form = vscode.getState()?.find ?? {
  isQuery: false,
  search: { text: '' },
  query: '',
  filter: false,
  showsOptions: false,
};

export interface Finding {
  form: Form;
  change(changed: Partial<Form>): void;
  changeSearch(changed: Partial<TextSearch>): void;
  step(by: 1 | -1): void;
  replace(all: boolean): void;
  close(): void;
}

/** Keeps the view's search in step with the form, and does what the bar's buttons ask for. */
export function useFind(store: Store, opening: FindOpening, field: RefObject<HTMLInputElement | null>): Finding {
  const [form, setForm] = useState(lastForm);
  const sent = useRef('');
  const wantsFocus = useRef(false);
  const change = (changed: Partial<Form>): void => {
    lastForm = { ...lastForm, ...changed };
    setForm(lastForm);
    const isOfText = !lastForm.given && lastForm.holding?.mode !== 'violations';
    keepState({ find: isOfText ? { ...lastForm, replacement: undefined } : undefined });
  };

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
    void store.rows.act(action);
    return true;
  };
  useLayoutEffect(() => {
    change(opened(lastForm, opening));
    if (opening.request) sent.current = '';
    if (opening.request || opening.isRestored) send();
    wantsFocus.current = !opening.request && !opening.isRestored && !(opening.toggleFilter && requestOf(lastForm));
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
  useEffect(
    () => () => {
      lastForm = { ...lastForm, given: undefined, holding: undefined, filter: false, replacement: undefined };
      keepState({ find: undefined });
    },
    [],
  );

  const rememberText = (): void => {
    const [name, text] = lastForm.isQuery
      ? (['queries', lastForm.query] as const)
      : (['texts', lastForm.search.text] as const);
    if (text === '' || form.given) return;
    store.remember({ [name]: [...new Set([text, ...store.preferences[name]])].slice(0, HISTORY_LENGTH) });
  };
  return {
    form,
    change,
    changeSearch: (changed) => change({ search: { ...lastForm.search, ...changed } }),
    step(by) {
      rememberText();
      if (!send()) void store.rows.act({ type: 'nextMatch', by });
    },
    replace(all) {
      send();
      void store.inTurn(async () => {
        const summary = await store.host.replace(lastForm.replacement ?? '', all);
        if (all || !/ [01] occurrences?\.$/.test(summary)) store.say(summary);
      });
    },
    close() {
      rememberText();
      store.closeFind();
      focusRows();
    },
  };
}
