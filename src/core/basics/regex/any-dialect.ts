import { messageOf } from '../wording';
import { compileOniguruma } from './oniguruma';
import { type RegexToken, tokenizeRegex } from './tokens';

/**
 * Compiles regular expressions that may have been written for another language, such as the patterns in a JSON Schema.
 * A pattern is tried as JavaScript first, then normalized by `tokens.ts`, and as a last resort translated via
 * Oniguruma.
 */

const LEADING_FLAGS = /^\(\?([imsxu]+)\)/;
const FLAG_GROUP = /^\(\?[a-zA-Z-]+[:)]$/;
/** Tokens that JavaScript would accept with another meaning. */
const FOREIGN_CLASS_SYNTAX = /^(?:\[:|&&)/;
const JAVASCRIPT_SPACE = '\\t-\\r\\p{Z}\\x{feff}';

function compileNative(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** Rewrites a token in Oniguruma's syntax. Syntax that JavaScript also has keeps its JavaScript meaning. */
function forOniguruma({ text, isInClass }: RegexToken, flags: string, mayDotMatchAll: boolean): string {
  // Without the leading zero, Oniguruma would read a byte of UTF-8.
  if (text.startsWith('\\u{')) return `\\x{0${text.slice(3)}`;
  if (text === '\\s' || text === '\\S') return `[${text === '\\S' ? '^' : ''}${JAVASCRIPT_SPACE}]`;
  if (/^\\p/i.test(text)) return text.replace(/\{(?:Script|sc|General_Category|gc)=/, '{');
  // POSIX classes are ASCII in most dialects, and Unicode in Oniguruma.
  if (isInClass) return text.replace(/^\[:(\^?)(\w+):\]$/, '[$1[:$2:]&&\\p{ASCII}]');
  if (text === '.' && !mayDotMatchAll) return '[^\\n\\r\\x{2028}\\x{2029}]';
  if (text === '^') return flags.includes('m') ? '(?<![^\\n\\r\\x{2028}\\x{2029}])' : '\\A';
  if (text === '$') return flags.includes('m') ? '(?![^\\n\\r\\x{2028}\\x{2029}])' : '\\z';
  if (!FLAG_GROUP.test(text)) return text;
  if (/[^(?is:)-]/.test(text)) throw new SyntaxError(`The flags of ${text} are not supported there`);
  // Oniguruma's name for the flag `s` is `m`.
  return text.replace('s', 'm');
}

function translate(source: string): RegExp {
  const [prefix = '', flags = ''] = LEADING_FLAGS.exec(source) ?? [];
  const tokens = tokenizeRegex(source.slice(prefix.length), flags.includes('x'));
  const commonFlags = [...'ims'].filter((flag) => flags.includes(flag)).join('');
  const native = tokens.some(({ text }) => FOREIGN_CLASS_SYNTAX.test(text))
    ? undefined
    : compileNative(tokens.map(({ text }) => text).join(''), `${commonFlags}u`);
  if (native) return native;
  const mayDotMatchAll = flags.includes('s') || tokens.some(({ text }) => FLAG_GROUP.test(text) && text.includes('s'));
  return compileOniguruma(tokens.map((token) => forOniguruma(token, flags, mayDotMatchAll)).join(''), {
    // D and W keep \d and \w to ASCII.
    flags: `${commonFlags.replace('m', '').replace('s', 'm')}DW`,
    rules: { captureGroup: true, asciiWordBoundaries: true },
  });
}

/**
 * Compiles a pattern whose dialect is not stated. A pattern that is valid in JavaScript's unicode mode is used as it
 * is, and any other is translated. Returns an error message if the pattern is invalid or ambiguous.
 */
export function compileAnyDialect(source: string): RegExp | string {
  try {
    return compileNative(source, 'u') ?? translate(source);
  } catch (error) {
    return messageOf(error).replace(/^Invalid regular expression: .*: /s, '');
  }
}
