import type { jsonpath } from 'json-p3';
import { Failure } from '../../basics/failure';
import { libraries } from '../../basics/libraries';
import { unescape } from '../../tree/values/escapes';

/** Parses JSONPath with the json-p3 library, and reads literals from the query's own text. */

export type ParsedQuery = jsonpath.JSONPathQuery;

const STRING_OR_LEADING_ZERO = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|(?<![\w.+\-\u0080-\uffff])0(?=[.eE])/g;

/**
 * json-p3 2.3 refuses numbers such as 0.5 and escapes such as \u0001, so it is given 1.5 and \u0101 instead. Literals
 * are then read from the user's own text, where they have the same offsets.
 */
function maskRejectedLiterals(text: string): string {
  return text.replace(STRING_OR_LEADING_ZERO, (match) =>
    match === '0' ? '1' : match.replace(/\\(?:u00(?=[01])|.)/g, (escape) => (escape.length > 2 ? '\\u01' : escape)),
  );
}

function tokenText(text: string, { index, value }: jsonpath.Token): string {
  return text.slice(index, index + value.length);
}

export function invalidQuery(position: number, cause: string): Failure {
  return new Failure(`Invalid JSONPath at character ${position + 1}: ${cause}`, 'bad-query', position);
}

/** A number literal as the query spells it. */
export function numberAt(text: string, token: jsonpath.Token): string {
  const spelled = tokenText(text, token);
  if (/^-?0\d/.test(spelled)) throw invalidQuery(token.index, `invalid number literal '${spelled}'`);
  return spelled;
}

/** The text of a string literal or a name. */
export function stringAt(text: string, token: jsonpath.Token): string {
  return unescape(tokenText(text, token));
}

/** Parses RFC 9535 JSONPath. The library's evaluator needs the document as objects, so only its parser is used. */
export function parseQuery(text: string): ParsedQuery {
  if (!text.startsWith('$')) throw invalidQuery(0, 'a query starts with $');
  if (text !== text.trimEnd()) throw invalidQuery(text.trimEnd().length, 'a query cannot end in white space');
  const { compile, JSONPathError } = libraries().jsonpath;
  try {
    return compile(maskRejectedLiterals(text));
  } catch (error) {
    if (error instanceof RangeError) throw new Failure('This query is nested too deeply.', 'bad-query', 0);
    if (!(error instanceof JSONPathError)) throw error;
    const position = Math.max(0, Math.min(text.length, error.token.index < 0 ? text.length : error.token.index));
    // The library ends its message with an excerpt and the index, and names tokens by its own constants.
    const cause = error.message
      .replace(/ \('[^]*':-?\d+\)$/, '')
      .replace(/'?TOKEN_(\w+)'?/g, (_, name: string) => name.toLowerCase().replaceAll('_', ' '));
    throw invalidQuery(position, cause);
  }
}

/** Turns a path from a record, such as `@.status`, into a query to run from that record: `$.status`. */
export function relativeQuery(path: string): string {
  if (path.startsWith('@')) return `$${path.slice(1)}`;
  throw new Failure('The path from each record starts with @, as in @.status.', 'bad-query', 0);
}
