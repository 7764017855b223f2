import { jsonpath } from 'json-p3';
import { Failure } from '../failure';

export type Query = jsonpath.JSONPathQuery;

const STRING_OR_LEADING_ZERO = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|(?<![\w.+\-\u0080-\uffff])0(?=[.eE])/g;

/** json-p3 2.3 refuses numbers such as 0.5. It is shown 1.5 instead, and `numberAt` reads what the user wrote. */
function withoutLeadingZeros(text: string): string {
  return text.replace(STRING_OR_LEADING_ZERO, (match) => (match === '0' ? '1' : match));
}

function invalid(position: number, cause: string): Failure {
  return new Failure(`Invalid JSONPath at character ${position + 1}: ${cause}`, 'bad-query', position);
}

/** A number literal as the query spells it. */
export function numberAt(text: string, { token }: jsonpath.expressions.NumberLiteral): string {
  const spelled = text.slice(token.index, token.index + token.value.length);
  if (/^-?0\d/.test(spelled)) throw invalid(token.index, `invalid number literal '${spelled}'`);
  return spelled;
}

/** Parses RFC 9535 JSONPath. The library's evaluator needs the document as objects, so only its parser is used. */
export function parseQuery(text: string): Query {
  try {
    return jsonpath.compile(withoutLeadingZeros(text));
  } catch (error) {
    if (error instanceof RangeError) throw new Failure('This query is nested too deeply.', 'bad-query', 0);
    if (!(error instanceof jsonpath.JSONPathError)) throw error;
    const position = Math.max(0, Math.min(text.length, error.token.index < 0 ? text.length : error.token.index));
    // The library ends its message with an excerpt and the index.
    throw invalid(position, error.message.replace(/ \('[^]*':-?\d+\)$/, ''));
  }
}
