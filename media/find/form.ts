import type { JqInput, SearchRequest, TabProgram, TextSearch } from '../../src/core/webview';
import type { FindMode, OpenFindOptions } from '../../src/protocol';

/** The values of the find bar's controls, and their conversion to a `SearchRequest`. The form is stored. */

export interface FindForm {
  mode: FindMode;
  search: TextSearch;
  query: string;
  program: string;
  input: JqInput;
  /** A search that a command started. The bar shows its label in place of the text input. */
  given?: Pick<OpenFindOptions, 'request' | 'label' | 'from'>;
  /** Only read from stored state: a condition under the query, which `FindStore.restore` adds to the result. */
  holding?: SearchRequest;
  filter: boolean;
  showsOptions: boolean;
  replacement?: string;
}

/** A form that was stored without a `mode` has `isQuery` instead. */
export type StoredFindForm = Partial<FindForm> & { isQuery?: boolean };

export function formOf({ isQuery, ...stored }: StoredFindForm = {}): FindForm {
  const mode = isQuery ? 'query' : 'text';
  return {
    mode,
    search: { text: '' },
    query: '',
    program: '',
    input: 'document',
    filter: false,
    showsOptions: false,
    ...stored,
  };
}

/** Returns the form with the options for opening the bar applied. */
export function withOpenOptions(
  form: FindForm,
  { mode = 'text', program, replace, toggleFilter, filter = form.filter, request, label, from }: OpenFindOptions,
): FindForm {
  if (toggleFilter) return { ...form, filter: !form.filter };
  const given = request && request.mode !== 'query' ? { request, label, from } : undefined;
  const query = request?.mode === 'query' ? request.text : form.query;
  const replacement = replace ? (form.replacement ?? '') : form.replacement;
  return { ...form, ...program, given, query, filter, mode, replacement };
}

/** What is typed in the field, in its present mode. */
export function textOf({ mode, search, query, program }: FindForm): string {
  return { text: search.text, query, jq: program }[mode];
}

/** The change that puts a text into the field. */
export function withText({ mode, search }: FindForm, text: string): Partial<FindForm> {
  return { text: { search: { ...search, text } }, query: { query: text }, jq: { program: text } }[mode];
}

export function programOf({ given, mode, program, input }: FindForm): TabProgram | undefined {
  return mode === 'jq' && !given && program.trim() !== '' ? { program: program.trimEnd(), input } : undefined;
}

/** The search that the form describes, or undefined if there is nothing to search for. */
export function requestOf(form: FindForm): SearchRequest | undefined {
  const { given, mode, query, search } = form;
  if (given) return given.request;
  const program = programOf(form);
  if (mode === 'jq') return program && { mode, ...program };
  if (mode === 'query') return query.trim() === '' ? undefined : { mode, text: query.trimEnd() };
  return search.text === '' && !search.kind ? undefined : { mode, ...search };
}
