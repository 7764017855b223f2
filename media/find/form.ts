import type { SearchRequest, TextSearch } from '../../src/core/webview';
import type { FindOpening } from '../../src/protocol';

/** What the find bar's controls hold, and the search that it makes. */

export interface Form {
  isQuery: boolean;
  search: TextSearch;
  query: string;
  /** A search that a command started, which has a description in place of text. */
  given?: Pick<FindOpening, 'request' | 'label' | 'from'>;
  /** Only in stored state: a condition that a query was laid over. */
  holding?: SearchRequest;
  filter: boolean;
  showsOptions: boolean;
  replacement?: string;
}

export const BLANK_FORM: Form = { isQuery: false, search: { text: '' }, query: '', filter: false, showsOptions: false };

export function opened(
  form: Form,
  { mode, replace, toggleFilter, filter = form.filter, request, label, from }: FindOpening,
): Form {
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

export function requestOf({ given, isQuery, query, search }: Form): SearchRequest | undefined {
  if (given) return given.request;
  if (isQuery) return query.trim() === '' ? undefined : { mode: 'query', text: query.trimEnd() };
  return search.text === '' && !search.kind ? undefined : { mode: 'text', ...search };
}
