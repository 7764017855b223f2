import { messageOf } from '../wording';
import { compileOniguruma } from './oniguruma';
import { type RegexToken, tokenizeRegex } from './tokens';

const LEADING_FLAGS = /^\(\?([imsxu]+)\)/;
const FLAG_GROUP = /^\(\?[a-zA-Z-]+[:)]$/;
/** Tokens that JavaScript would accept with another meaning. */
const CLASS_SYNTAX_OF_OTHERS = /^(?:\[:|&&)/;
const JAVASCRIPT_SPACE = '\\t-\\r\\p{Z}\\x{feff}';

function compileNative(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** Spells a token for Oniguruma. What JavaScript has too keeps the meaning that it has there. */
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
  const shared = [...'ims'].filter((flag) => flags.includes(flag)).join('');
  const native = tokens.some(({ text }) => CLASS_SYNTAX_OF_OTHERS.test(text))
    ? undefined
    : compileNative(tokens.map(({ text }) => text).join(''), `${shared}u`);
  if (native) return native;
  const mayDotMatchAll = flags.includes('s') || tokens.some(({ text }) => FLAG_GROUP.test(text) && text.includes('s'));
  return compileOniguruma(tokens.map((token) => forOniguruma(token, flags, mayDotMatchAll)).join(''), {
    // D and W keep \d and \w to ASCII.
    flags: `${shared.replace('m', '').replace('s', 'm')}DW`,
    rules: { captureGroup: true, asciiWordBoundaries: true },
  });
}

/**
 * Compiles a pattern whose dialect is not stated. One that is valid in JavaScript's unicode mode is taken as it is, and
 * any other is translated. Returns the reason if it is broken, or if its meaning would be a guess.
 */
export function compileAnyDialect(source: string): RegExp | string {
  try {
    return compileNative(source, 'u') ?? translate(source);
  } catch (error) {
    return messageOf(error).replace(/^Invalid regular expression: .*: /s, '');
  }
}
