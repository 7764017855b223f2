import type { TextSearch } from '../../src/core/webview';
import type { FindOpening } from '../../src/protocol';
import { BLANK_FORM, type Form, opened, requestOf } from '../find/form';
import { keepState, vscode } from '../host';
import { focusRows } from '../parts/controls';
import type { Page } from './page';
import type { RowStore } from './rows';

const TYPING_DELAY_MS = 120;

/** What the find bar needs of the page around it. */
interface Surroundings {
  showsTable(): boolean;
  remember(history: 'texts' | 'queries', text: string): void;
}

/** The find bar's form, which keeps the view's search in step with itself. The bar opens as it was left. */
export class FindStore {
  form: Form = vscode.getState()?.find ?? BLANK_FORM;
  isOpen = false;
  /** The field takes the keyboard when it is next drawn. */
  wantsKeyboard = false;
  private sent = '';
  private timer: number | undefined;

  constructor(
    private readonly page: Page,
    private readonly rows: RowStore,
    private readonly surroundings: Surroundings,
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

  open(opening: FindOpening): void {
    const { form, isOpen } = this;
    const mode = opening.request?.mode ?? opening.mode;
    const present = form.given?.request?.mode ?? (form.isQuery ? 'query' : 'text');
    const narrows = form.filter || (form.isQuery && (this.surroundings.showsTable() || opening.keepsQuery));
    // A search of another kind comes on top of one that narrows the result.
    if (isOpen && mode && mode !== present && narrows) this.keep();
    const hasConditions = this.rows.frame?.result?.conditions.some(({ isTyped }) => !isTyped) ?? false;
    const before = !isOpen && hasConditions && !opening.toggleFilter ? { ...this.form, filter: true } : this.form;
    this.isOpen = true;
    this.change(opened(before, opening));
    if (opening.request) this.sent = '';
    if (opening.request || opening.toggleFilter) this.send();
    this.wantsKeyboard = !opening.request && !(opening.toggleFilter && requestOf(this.form));
  }

  change(changed: Partial<Form>): void {
    this.form = { ...this.form, ...changed };
    keepState({ find: this.form.given ? undefined : { ...this.form, replacement: undefined } });
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.send(), TYPING_DELAY_MS);
    this.page.redraw();
  }

  changeSearch(changed: Partial<TextSearch>): void {
    this.change({ search: { ...this.form.search, ...changed } });
  }

  /** Makes the search a condition of the result, and empties the field for the next. */
  keep(): void {
    const { form } = this;
    if (!requestOf(form)) return;
    this.rememberText();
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

  /** Resolves once the view has the search, and with `filters` has it as a condition. */
  flush(filters: boolean): Promise<unknown> {
    if (this.isOpen && filters && !this.form.isQuery && requestOf(this.form)) this.change({ filter: true });
    if (this.isOpen) this.send();
    return this.rows.act();
  }

  step(by: 1 | -1): void {
    if (!this.isOpen) return this.open({ mode: 'text' });
    this.rememberText();
    if (!this.send()) void this.rows.act({ type: 'nextMatch', by });
  }

  replace(all: boolean): void {
    const { page } = this;
    const text = this.form.replacement ?? '';
    this.send();
    void page.inTurn(async () => {
      const summary = await page.host.replace(text, all);
      if (all || !/ [01] occurrences?\.$/.test(summary)) page.say(summary);
    });
  }

  close(): void {
    this.rememberText();
    clearTimeout(this.timer);
    this.isOpen = false;
    this.sent = '';
    this.form = { ...this.form, given: undefined, filter: false, replacement: undefined };
    keepState({ find: undefined });
    void this.rows.act({ type: 'find' });
    this.page.redraw();
    focusRows();
  }

  /** False if the view has this search already. */
  private send(): boolean {
    const { filter, given } = this.form;
    const action = {
      type: 'find',
      request: requestOf(this.form),
      filter,
      from: given?.from,
      label: given?.label,
    } as const;
    if (JSON.stringify(action) === this.sent) return false;
    this.sent = JSON.stringify(action);
    void this.rows.act(action);
    return true;
  }

  private rememberText(): void {
    const { isQuery, query, search, given } = this.form;
    const text = isQuery ? query : search.text;
    if (text !== '' && !given) this.surroundings.remember(isQuery ? 'queries' : 'texts', text);
  }
}
