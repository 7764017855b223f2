import type { SearchRequest, TextSearch } from '../../src/core/webview';
import type { OpenFindOptions } from '../../src/protocol';

/** The values of the find bar's controls, and their conversion to a `SearchRequest`. The form is stored. */

export interface FindForm {
  isQuery: boolean;
  search: TextSearch;
  query: string;
  /** A search that a command started. The bar shows its label in place of the text input. */
  given?: Pick<OpenFindOptions, 'request' | 'label' | 'from'>;
  /** Only read from stored state: a condition under the query, which `FindStore.restore` adds to the result. */
  holding?: SearchRequest;
  filter: boolean;
  showsOptions: boolean;
  replacement?: string;
}

export const BLANK_FORM: FindForm = {
  isQuery: false,
  search: { text: '' },
  query: '',
  filter: false,
  showsOptions: false,
};

/** Returns the form with the options for opening the bar applied. */
export function withOpenOptions(
  form: FindForm,
  { mode, replace, toggleFilter, filter = form.filter, request, label, from }: OpenFindOptions,
): FindForm {
  if (toggleFilter) return { ...form, filter: !form.filter };
  const given = request && request.mode !== 'query' ? { request, label, from } : undefined;
  const query = request?.mode === 'query' ? request.text : form.query;
  return {
    ...form,
    given,
    query,
    filter,
    isQuery: mode === 'query',
    replacement: replace ? (form.replacement ?? '') : form.replacement,
  };
}

/** The search that the form describes, or undefined if there is nothing to search for. */
export function requestOf({ given, isQuery, query, search }: FindForm): SearchRequest | undefined {
  if (given) return given.request;
  if (isQuery) return query.trim() === '' ? undefined : { mode: 'query', text: query.trimEnd() };
  return search.text === '' && !search.kind ? undefined : { mode: 'text', ...search };
}
