import { jsonpath } from 'json-p3';
import { Failure } from '../failure';

export type Query = jsonpath.JSONPathQuery;

/** Parses RFC 9535 JSONPath. The library's evaluator needs the document as objects, so only its parser is used. */
export function parseQuery(text: string): Query {
  try {
    return jsonpath.compile(text);
  } catch (error) {
    if (error instanceof RangeError) throw new Failure('This query is nested too deeply.', 'bad-query', 0);
    if (!(error instanceof jsonpath.JSONPathError)) throw error;
    const position = Math.max(0, Math.min(text.length, error.token.index < 0 ? text.length : error.token.index));
    // The library ends its message with an excerpt and the index.
    const cause = error.message.replace(/ \('[^]*':-?\d+\)$/, '');
    throw new Failure(`Invalid JSONPath at character ${position + 1}: ${cause}`, 'bad-query', position);
  }
}
