import type { TextSearch } from '../../src/core/webview';
import type { DocumentState, OpenFindOptions, WebviewCommand } from '../../src/protocol';
import { type FindForm, formOf, programOf, requestOf, textOf, withOpenOptions, withText } from '../find/form';
import { updateStoredState, vscode } from '../host';
import { focusRows } from '../shared/controls';
import type { BaseStore } from './base-store';
import type { RowStore } from './rows';

const TYPING_DELAY_MS = 120;

/** For each mode, the list of `Preferences` that has its history. */
export const HISTORIES = { text: 'texts', query: 'queries', jq: 'programs' } as const;

/** What `FindStore` needs from the rest of the store. */
interface FindCallbacks {
  showsTable(): boolean;
  document(): DocumentState;
  run(command: WebviewCommand): void;
  addToHistory(history: (typeof HISTORIES)[keyof typeof HISTORIES], text: string): void;
}

/**
 * The find bar's state and actions. Changes to the form are sent to the view as a `find` action after a short delay.
 * The form is stored, so the bar reopens as it was left.
 */
export class FindStore {
  form: FindForm = formOf(vscode.getState()?.find);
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

  /** Whether there is a search that can become a condition. Of jq programs, the view takes only those that select as one. */
  get canKeep(): boolean {
    const status = this.rows.frame?.find;
    return programOf(this.form) ? status !== undefined && !status.error : requestOf(this.form) !== undefined;
  }

  /** Opens the bar as it was before the window was reloaded. */
  restore(): void {
    const { holding, ...form } = this.form;
    if (holding) void this.rows.act({ type: 'addCondition', condition: { request: holding } });
    this.isOpen = true;
    this.form = form;
    this.change({});
    this.send(/* isRestored */ true);
  }

  open(options: OpenFindOptions): void {
    const { form, isOpen } = this;
    const mode = options.request?.mode ?? options.mode;
    const present = form.given?.request?.mode ?? form.mode;
    const keepsRows = this.callbacks.showsTable() || options.keepsQuery || mode === 'jq';
    const narrows = form.filter || (form.mode !== 'text' && keepsRows);
    const isOtherProgram = options.program !== undefined && options.program.program !== programOf(form)?.program;
    // When the mode changes, a search that narrows the result is kept as a condition under the new search.
    const wasKept =
      isOpen &&
      mode !== undefined &&
      (mode !== present || isOtherProgram) &&
      narrows === true &&
      this.keepAsCondition();
    const hasConditions = this.rows.frame?.result?.conditions.some(({ isTyped }) => !isTyped) ?? false;
    const filtersAtFirst = hasConditions || this.callbacks.document().status.log === 'entries';
    const before = !isOpen && filtersAtFirst && !options.toggleFilter ? { ...this.form, filter: true } : this.form;
    this.isOpen = true;
    this.change(withOpenOptions(before, options));
    if (mode === 'jq' && !programOf(this.form)) this.change({ input: this.likelyInput(hasConditions || wasKept) });
    if (options.request) this.lastSent = '';
    if (options.request || options.program || options.toggleFilter) this.send();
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

  /** Makes the search a condition of the result, and empties the input for the next search. False if there is none. */
  keepAsCondition(): boolean {
    const { form } = this;
    if (!this.canKeep) return false;
    this.addTextToHistory();
    this.send();
    void this.rows.act({ type: 'keepSearch' });
    const emptied = form.given
      ? { given: undefined }
      : form.mode === 'text'
        ? { search: { ...form.search, text: '', kind: undefined } }
        : withText(form, '');
    this.change({ ...emptied, filter: true, ...(form.mode === 'jq' && { input: 'each' }) });
    this.send();
    return true;
  }

  /** Resolves once the view has the current search. With `filters`, a text search is first made a filter. */
  flush(filters: boolean): Promise<unknown> {
    if (this.isOpen && filters && this.form.mode === 'text' && requestOf(this.form)) this.change({ filter: true });
    if (this.isOpen) this.send();
    return this.rows.act();
  }

  goToMatch(by: 1 | -1): void {
    if (!this.isOpen) return this.open({ mode: 'text' });
    this.addTextToHistory();
    if (!this.send()) void this.rows.act({ type: 'nextMatch', by });
  }

  /** Enter in the field. It opens the output of a jq program that does more than select, and else goes to a match. */
  submit(by: 1 | -1): void {
    if (!programOf(this.form)) return this.goToMatch(by);
    this.addTextToHistory();
    const isNew = this.send();
    void this.rows.act().then(() => {
      if (!this.rows.frame?.find) this.callbacks.run('openJqOutput');
      else if (!isNew) this.goToMatch(by);
    });
  }

  runProgram(command: 'openJqOutput' | 'applyJq'): void {
    this.addTextToHistory();
    this.callbacks.run(command);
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
  private send(isRestored = false): boolean {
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
    void this.rows.act({ ...action, isRestored });
    return true;
  }

  private addTextToHistory(): void {
    const text = textOf(this.form);
    if (text !== '' && !this.form.given) this.callbacks.addToHistory(HISTORIES[this.form.mode], text);
  }

  /** A new program runs on the document, as in jq, unless the user is looking at records. */
  private likelyInput(hasConditions: boolean): FindForm['input'] {
    const { hasRecords, format } = this.callbacks.document().status;
    return format.isData && (hasRecords || hasConditions || this.callbacks.showsTable()) ? 'each' : 'document';
  }
}
