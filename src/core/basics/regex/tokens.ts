/**
 * Splits a regular expression of unknown dialect (JavaScript, PCRE, Python, Go, Java, .NET or Ruby) into tokens, and
 * normalizes each so that Oniguruma or JavaScript's unicode mode reads it as its author meant. For example, Python's
 * `(?P<` becomes `(?<`. Throws a SyntaxError on syntax to which those dialects give different meanings.
 */

export interface RegexToken {
  text: string;
  /** Whether the token is between the brackets of a character class. */
  isInClass: boolean;
}

const ESCAPE =
  /\\(?:Q[^]*?(?:\\E|$)|[pPxu]\{[^}]*\}|[pP][A-Z]|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|c[A-Za-z]|[kg]<[^>]+>|0[0-7]{0,2}|[1-3][0-7]{2}|[^])/uy;
const IN_CLASS = /\[:\^?[a-z]+:\]|&&\[\^?|[^]/uy;
const OUTSIDE_CLASS = /\[\^?|\{(?:\d+(?:,\d*)?|,\d+)\}\+?|\(\?(?:#[^)]*\)|P<|P=\w+\)|[a-zA-Z-]+[:)])|[^]/uy;
const SPACE_AND_COMMENTS = /(?:\s|#.*)*/y;
/** JavaScript's `[^]`, for any character. Other dialects take that `]` for a member, as in `[^]]` and `[^][]`. */
const ANY_CHARACTER = /\[\^\](?!(?:\\[^]|\[:\^?[a-z]+:\]|[^\\[\]])*\]|\[\])/y;
/** A member of a class that stands for many characters, and so cannot be the end of a range. */
const CHARACTER_SET = /^(?:\\[dDsSwWpP]|\[:)/;

function matchAt(regex: RegExp, source: string, offset: number): string | undefined {
  regex.lastIndex = offset;
  return regex.exec(source)?.[0];
}

function codePoint(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

function literal(character: string): string {
  return codePoint(character.codePointAt(0) ?? 0);
}

function ambiguous(text: string): SyntaxError {
  return new SyntaxError(`Dialects differ on the meaning of ${text}`);
}

function escapeTokens(escape: string, isInClass: boolean): string[] {
  const [letter, rest] = [escape[1], escape.slice(2).replace(/^\{|\}$/g, '')];
  if (letter === 'Q') return [...escape.slice(2).replace(/\\E$/, '')].map(literal);
  if (!/[a-zA-Z\d]/.test(letter)) return [literal(escape.slice(1))];
  if ('xuU'.includes(letter) && /^[\da-f]+$/i.test(rest)) return [codePoint(parseInt(rest, 16))];
  if (/^\\(?:0|\d{3})/.test(escape) || (isInClass && /[1-7]/.test(letter)))
    return [codePoint(parseInt(escape.slice(1), 8))];
  if ('pP'.includes(letter) && rest) return [`\\${letter}{${rest.replace(/^Is(?=[A-Z])/, '')}}`];
  if ('ckg'.includes(letter) && rest) return [escape];
  if ('abdDefnrsStvwW'.includes(letter) || (!isInClass && /[1-9ABNRXzZ]/.test(letter))) return [escape];
  throw ambiguous(escape);
}

function normalizeOutsideClass(text: string): string {
  if (text === '(?P<') return '(?<';
  if (text.startsWith('(?P=')) return `\\k<${text.slice(4, -1)}>`;
  if (/^[\]{}]$/.test(text)) return literal(text);
  if (!text.startsWith('{')) return text;
  // Ruby reads `{2}+` as two repeats, and `{3,1}` as possessive.
  const [min, max] = text.slice(1, -1).split(',');
  if (text.endsWith('+') || (max && Number(min) > Number(max))) throw ambiguous(text);
  return text.replace('{,', '{0,');
}

/** Joins the two halves of `\ud83d\ude00`, which are one character. */
function joinSurrogates(source: string): string {
  return source.replace(/\\u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})|\\[^]/gi, (text, high?: string, low?: string) =>
    high && low ? literal(String.fromCharCode(parseInt(high, 16), parseInt(low, 16))) : text,
  );
}

/** A hyphen is a range only between two single characters. In `[\w-.]` and `[a-z-_]` it is a member. */
function withLiteralHyphens(members: string[]): string[] {
  const isSingle = (text?: string): boolean => text !== undefined && !CHARACTER_SET.test(text) && !/^&&|^\]/.test(text);
  const escapeHyphen = (text: string): string => (text === '-' ? literal(text) : text);
  const result: string[] = [];
  for (let index = 0; index < members.length; index++) {
    result.push(escapeHyphen(members[index]));
    if (members[index + 1] === '-' && isSingle(members[index]) && isSingle(members[index + 2]))
      result.push('-', escapeHyphen(members[(index += 2)]));
  }
  return result;
}

/** `isExtended` is the flag `x`, which drops white space and comments between tokens. */
export function tokenizeRegex(pattern: string, isExtended: boolean): RegexToken[] {
  const source = joinSurrogates(pattern);
  const tokens: RegexToken[] = [];
  let offset = 0;
  const consume = (regex: RegExp): string => {
    const text = matchAt(ESCAPE, source, offset) ?? matchAt(regex, source, offset) ?? '';
    offset += text.length;
    return text;
  };
  const add = (texts: string[], isInClass = false): void => texts.forEach((text) => tokens.push({ text, isInClass }));
  /** Whether a later `]` could be meant to close a class within a class, as in `[a-z-[aeiou]]`. */
  let hasOpenBracket = false;

  const readClass = (): string[] => {
    const members = source[offset] === ']' ? [literal(consume(IN_CLASS))] : [];
    for (let depth = 1; ;) {
      const text = consume(IN_CLASS);
      if (text === '') throw new SyntaxError('Unterminated character class');
      if (text.startsWith('&&')) depth++;
      if (text === ']' && --depth === 0) return withLiteralHyphens(members);
      hasOpenBracket ||= text === '[';
      if (text.startsWith('\\') && text.length > 1) members.push(...escapeTokens(text, true));
      else members.push(text === '[' || text === '&' ? literal(text) : text);
    }
  };

  for (;;) {
    if (isExtended) offset += matchAt(SPACE_AND_COMMENTS, source, offset)?.length ?? 0;
    if (matchAt(ANY_CHARACTER, source, offset)) {
      if (source[(offset += 3)] === '[') throw ambiguous('[^][');
      add(['[\\s\\S]']);
      continue;
    }
    const text = consume(OUTSIDE_CLASS);
    if (text === '') return tokens;
    if (text === ']' && hasOpenBracket && !source.slice(0, offset).includes('\\['))
      throw ambiguous('a class within a class');
    if (text.startsWith('\\') && text.length > 1) add(escapeTokens(text, false));
    else if (!text.startsWith('(?#')) add([normalizeOutsideClass(text)]);
    if (!text.startsWith('[')) continue;
    add(readClass(), true);
    add([']']);
  }
}
