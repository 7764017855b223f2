import type { Holding, SearchRequest, TextSearch } from '../../src/core/webview';
import type { FindOpening } from '../../src/protocol';

/** What the find bar's controls hold, and the search that it makes. */

export interface Form {
  isQuery: boolean;
  search: TextSearch;
  query: string;
  /** A search that a command started, which has a description in place of text. */
  given?: Pick<FindOpening, 'request' | 'label' | 'from'>;
  /** A filter that a query has been laid over. */
  holding?: Holding;
  filter: boolean;
  showsOptions: boolean;
  replacement?: string;
}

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
    holding: request?.mode === 'query' ? request.holding : form.holding,
    isQuery: mode === 'query',
    replacement: replace ? (form.replacement ?? '') : form.replacement,
  };
}

export function requestOf({ given, isQuery, query, search, holding }: Form): SearchRequest | undefined {
  if (given) return given.request;
  if (isQuery) return query.trim() === '' ? undefined : { mode: 'query', text: query.trimEnd(), holding };
  return search.text === '' && !search.kind ? undefined : { mode: 'text', ...search };
}
