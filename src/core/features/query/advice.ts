import { hasCode } from '../../basics/failure';
import { singleQuoted } from '../../tree/paths/write';
import { parseQuery } from './parse';

/**
 * Suggests an RFC 9535 query for one that is written as in JavaScript, jq or older JSONPath. For example, `.items[]`
 * becomes `$.items[*]`.
 */

export interface Advice {
  /** Why the query does not do what was most likely meant. */
  reasons: string[];
  query: string;
}

type AdviceRule = [pattern: RegExp, reason: string, rewrite: (...parts: string[]) => string];

const STRING = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"/g;
/** Replaces each string literal while the rules rewrite the rest of the query. */
const STRING_PLACEHOLDER = '\u{f0000}';
const PATH = String.raw`[@$](?:\.[\p{L}\d_]+|\[[^\][]*\])*?`;
const CLASSES: Record<string, string> = { d: '0-9', w: 'A-Za-z0-9_', s: String.raw` \t\r\n` };

const rule = (source: string, reason: string, rewrite: AdviceRule[2]): AdviceRule => [
  new RegExp(source, 'gu'),
  reason,
  rewrite,
];

const RULES: AdviceRule[] = [
  rule(String.raw`^\.(?=\[|$)|^(?=[.[])`, 'A query starts with $.', () => '$'),
  rule(String.raw`^(?=[\p{L}_])`, 'A query starts with $.', () => '$.'),
  rule(String.raw`\[\s*\]`, 'Every entry is [*].', () => '[*]'),
  rule(String.raw`\[\(@\.length\s*-\s*(\d+)\)\]`, 'A negative index counts from the end.', (_, count) => `[-${count}]`),
  rule(
    String.raw`(${PATH})\.(?:length|size)(?:\(\))?(?=\s*[<>=!])`,
    'The length is a function.',
    (_, path) => `length(${path})`,
  ),
  rule(
    String.raw`\.length(?:\(\))?$`,
    'A query selects nodes, and a length is none. Select the entries, and the bar counts them.',
    () => '[*]',
  ),
  rule(String.raw`(?<![=!<>])=(?![=~])|===`, 'Equality is ==.', () => '=='),
  rule('!==|<>', 'Inequality is !=.', () => '!='),
  rule(String.raw`(?<=\s)(and|or)(?=\s)`, 'Conditions are joined by && and ||.', (word) =>
    word === 'and' ? '&&' : '||',
  ),
  rule(
    String.raw`(\.?)\.((?:[$@#\d][\p{L}\d_$-]*|[\p{L}_][\p{L}\d_]*[-$:][\p{L}\d_$:-]*))`,
    'A name with such characters goes in brackets and quotes.',
    (all, dot, name) => (/^\d+(e[-+]?\d+)?$/i.test(name) ? all : `${dot && '..'}[${singleQuoted(name)}]`),
  ),
];

/** Rewrites a JavaScript pattern as I-Regexp. With `ignoresCase`, each letter becomes a class of its cases. */
function asIRegexp(source: string, ignoresCase: boolean): string {
  let inClass = false;
  return source.replace(/\\[pP]\{\w+\}|\\[^]|\(\?:|[^]-[^\]]|[^]/gu, function convert(token): string {
    if (token === '(?:') return '(';
    if (token === '\\/') return '/';
    if (token.startsWith('\\')) {
      const members = CLASSES[token[1].toLowerCase()];
      return !members || token.length > 2 ? token : inClass ? members : `[${token[1] < 'a' ? '^' : ''}${members}]`;
    }
    if ([...token].length > 1 && (!inClass || token.startsWith('['))) return [...token].map(convert).join('');
    if (token === '[' || token === ']') inClass = token === '[';
    const cases = new Set([token.toLowerCase(), token.toUpperCase()]);
    if (!ignoresCase || cases.size === 1) return token;
    return inClass ? [...cases].join('') : `[${[...cases].join('')}]`;
  });
}

/** Turns a bare condition, such as `count > 10`, into a filter on the path `records`. Undefined for other text. */
function asFilter(text: string, records: string): string | undefined {
  const [before, operator] = text.split(/(=|<|>|!=)/, 2);
  if (!text.startsWith('@') && (!operator || /^[$.[]|\?/.test(before))) return undefined;
  const named = text.replace(/(^|&&|\|\||\s(?:and|or)\s)(\s*)(?=[\p{L}_][\p{L}\d_.]*\s*[=<>!])/gu, '$1$2@.');
  return operator ? `${records}[?${named}]` : `${records}[*]${text.slice(1)}`;
}

/** Undefined if there is no valid rewrite to suggest. `records` is the path that a bare condition would filter. */
export function adviceOn(typed: string, records = '$'): Advice | undefined {
  const filter = asFilter(typed, records);
  const text = filter ?? typed;
  const reasons = new Set(filter ? ['A query starts with $, and names the records that it is about.'] : []);
  const matchOperator = new RegExp(String.raw`(${PATH})\s*=~\s*/((?:\\.|[^/\\])+)/([a-z]*)`, 'gu');
  const withSearch = text.replace(matchOperator, (_, path: string, source: string, flags: string) => {
    reasons.add('A pattern goes in search(), which has no flags.');
    return `search(${path}, ${singleQuoted(asIRegexp(source, flags.includes('i')))})`;
  });
  const strings: string[] = [];
  let query = withSearch.replace(STRING, (literal, at: number) => {
    const isPattern = /\b(match|search)\([^()]*,\s*$/.test(withSearch.slice(0, at)) && /\\[dws]/i.test(literal);
    if (isPattern) reasons.add(String.raw`Patterns have no \d, \w or \s. List the characters.`);
    strings.push(
      isPattern ? singleQuoted(asIRegexp(literal.slice(1, -1).replace(/\\([\\'"])/g, '$1'), false)) : literal,
    );
    return STRING_PLACEHOLDER;
  });
  for (const [pattern, reason, rewrite] of RULES) {
    const rewritten = query.replace(pattern, rewrite);
    if (rewritten !== query) reasons.add(reason);
    query = rewritten;
  }
  query = query.replaceAll(STRING_PLACEHOLDER, () => strings.shift() ?? '');
  try {
    parseQuery(query);
  } catch (error) {
    if (hasCode(error, 'bad-query')) return undefined;
    throw error;
  }
  return query === typed ? undefined : { reasons: [...reasons], query };
}
