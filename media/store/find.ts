import type { TextSearch } from '../../src/core/webview';
import type { OpenFindOptions } from '../../src/protocol';
import { BLANK_FORM, type FindForm, withOpenOptions, requestOf } from '../find/form';
import { updateStoredState, vscode } from '../host';
import { focusRows } from '../shared/controls';
import type { BaseStore } from './base-store';
import type { RowStore } from './rows';

const TYPING_DELAY_MS = 120;

/** What `FindStore` needs from the rest of the store. */
interface FindCallbacks {
  showsTable(): boolean;
  addToHistory(history: 'texts' | 'queries', text: string): void;
}

/**
 * The find bar's state and actions. Changes to the form are sent to the view as a `find` action after a short delay.
 * The form is stored, so the bar reopens as it was left.
 */
export class FindStore {
  form: FindForm = vscode.getState()?.find ?? BLANK_FORM;
  isOpen = false;
  /** Makes the find input take the keyboard focus at the next render. */
  wantsFocus = false;
  /** The JSON of the last `find` action that was sent, so that the same search is not started twice. */
  private lastSent = '';
  private timer: number | undefined;

  constructor(
    private readonly store: BaseStore,
    private readonly rows: RowStore,
    private readonly callbacks: FindCallbacks,
  ) {}

  /** Opens the bar as it was before the window was reloaded. */
  restore(): void {
    const { holding, ...form } = this.form;
    if (holding) void this.rows.act({ type: 'addCondition', condition: { request: holding } });
    this.isOpen = true;
    this.form = form;
    this.change({});
    this.send();
  }

  open(options: OpenFindOptions): void {
    const { form, isOpen } = this;
    const mode = options.request?.mode ?? options.mode;
    const present = form.given?.request?.mode ?? (form.isQuery ? 'query' : 'text');
    const narrows = form.filter || (form.isQuery && (this.callbacks.showsTable() || options.keepsQuery));
    // When the mode changes, a search that narrows the result is kept as a condition under the new search.
    if (isOpen && mode && mode !== present && narrows) this.keepAsCondition();
    const hasConditions = this.rows.frame?.result?.conditions.some(({ isTyped }) => !isTyped) ?? false;
    const before = !isOpen && hasConditions && !options.toggleFilter ? { ...this.form, filter: true } : this.form;
    this.isOpen = true;
    this.change(withOpenOptions(before, options));
    if (options.request) this.lastSent = '';
    if (options.request || options.toggleFilter) this.send();
    this.wantsFocus = !options.request && !(options.toggleFilter && requestOf(this.form));
  }

  change(changed: Partial<FindForm>): void {
    this.form = { ...this.form, ...changed };
    updateStoredState({ find: this.form.given ? undefined : { ...this.form, replacement: undefined } });
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.send(), TYPING_DELAY_MS);
    this.store.redraw();
  }

  changeSearch(changed: Partial<TextSearch>): void {
    this.change({ search: { ...this.form.search, ...changed } });
  }

  /** Makes the search a condition of the result, and empties the input for the next search. */
  keepAsCondition(): void {
    const { form } = this;
    if (!requestOf(form)) return;
    this.addTextToHistory();
    this.send();
    void this.rows.act({ type: 'keepSearch' });
    const emptied = form.given
      ? { given: undefined }
      : form.isQuery
        ? { query: '' }
        : { search: { ...form.search, text: '', kind: undefined } };
    this.change({ ...emptied, filter: true });
    this.send();
  }

  /** Resolves once the view has the current search. With `filters`, a text search is first made a filter. */
  flush(filters: boolean): Promise<unknown> {
    if (this.isOpen && filters && !this.form.isQuery && requestOf(this.form)) this.change({ filter: true });
    if (this.isOpen) this.send();
    return this.rows.act();
  }

  goToMatch(by: 1 | -1): void {
    if (!this.isOpen) return this.open({ mode: 'text' });
    this.addTextToHistory();
    if (!this.send()) void this.rows.act({ type: 'nextMatch', by });
  }

  replace(all: boolean): void {
    const { store } = this;
    const text = this.form.replacement ?? '';
    this.send();
    void store.enqueue(async () => {
      const summary = await store.host.replace(text, all);
      if (all || !/ [01] occurrences?\.$/.test(summary)) store.showMessage(summary);
    });
  }

  close(): void {
    this.addTextToHistory();
    clearTimeout(this.timer);
    this.isOpen = false;
    this.lastSent = '';
    this.form = { ...this.form, given: undefined, filter: false, replacement: undefined };
    updateStoredState({ find: undefined });
    void this.rows.act({ type: 'find' });
    this.store.redraw();
    focusRows();
  }

  /** Sends the search to the view. Returns false, and sends nothing, if the view already has this search. */
  private send(): boolean {
    const { filter, given } = this.form;
    const action = {
      type: 'find',
      request: requestOf(this.form),
      filter,
      from: given?.from,
      label: given?.label,
    } as const;
    if (JSON.stringify(action) === this.lastSent) return false;
    this.lastSent = JSON.stringify(action);
    void this.rows.act(action);
    return true;
  }

  private addTextToHistory(): void {
    const { isQuery, query, search, given } = this.form;
    const text = isQuery ? query : search.text;
    if (text !== '' && !given) this.callbacks.addToHistory(isQuery ? 'queries' : 'texts', text);
  }
}
