import { quoted } from '../../../basics/wording';
import { invalidProgram } from './syntax';

/** Cuts a jq program into tokens, one at a time. The parser reads the inside of a string with `readStringPart`. */

export interface Token {
  /** A `field` is `.name`, a `variable` is `$name` and a `format` is `@name`. Their `text` is the name alone. */
  kind: 'symbol' | 'word' | 'field' | 'variable' | 'format' | 'number' | 'end';
  text: string;
  at: number;
}

/** White space and comments. A backslash at the end of a comment's line continues the comment. */
const BLANK = /(?:\s+|#(?:\\\r?\n|\\[^]|[^\n])*)*/y;
const NAME = '[A-Za-z_]\\w*';
const TOKENS: [Token['kind'], RegExp][] = [
  ['number', /((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)/iy],
  ['field', new RegExp(`\\.(${NAME})`, 'y')],
  ['variable', new RegExp(`\\$((?:${NAME}::)*${NAME})`, 'y')],
  ['format', /@(\w+)/y],
  ['word', new RegExp(`((?:${NAME}::)*${NAME})`, 'y')],
  ['symbol', /(\?\/\/|\/\/=?|[-+*/%|=<>!]=|\.\.|[-+*/%|=<>.,:;?()[\]{}"])/y],
];
const ESCAPES: Record<string, string | undefined> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  '"': '"',
  '\\': '\\',
  '/': '/',
};

export class Lexer {
  /** The token that the parser looks at. */
  token: Token;
  /** The offset after that token. */
  private offset = 0;

  constructor(readonly text: string) {
    this.token = this.read();
  }

  /** Moves on, and returns the token that was passed. */
  advance(): Token {
    const passed = this.token;
    this.token = this.read();
    return passed;
  }

  /**
   * Reads a string's text from after the current token, which is its opening quote or the `)` of an interpolation, up to
   * its closing quote or the next `\(`.
   */
  readStringPart(opening: number): { text: string; isLast: boolean } {
    const { text } = this;
    let value = '';
    for (let at = this.offset; at < text.length; at++) {
      const isLast = text[at] === '"';
      if (isLast || text.startsWith('\\(', at)) {
        this.offset = at + (isLast ? 1 : 2);
        this.token = this.read();
        return { text: value.toWellFormed(), isLast };
      }
      if (text[at] !== '\\') {
        value += text[at];
        continue;
      }
      const hex = /^u[\da-fA-F]{4}/.exec(text.slice(at + 1, at + 6))?.[0];
      const escaped = hex ? String.fromCharCode(parseInt(hex.slice(1), 16)) : ESCAPES[text[at + 1]];
      if (escaped === undefined) {
        const advice = 'For a backslash itself, as in a regular expression, write two.';
        throw invalidProgram(`A string cannot have the escape ${text.slice(at, at + 2)}. ${advice}`, at);
      }
      value += escaped;
      at += hex?.length ?? 1;
    }
    throw invalidProgram('This string has no closing quote.', opening);
  }

  private read(): Token {
    const { text } = this;
    BLANK.lastIndex = this.offset;
    BLANK.test(text);
    const at = BLANK.lastIndex;
    if (at >= text.length) return { kind: 'end', text: '', at: (this.offset = text.length) };
    for (const [kind, pattern] of TOKENS) {
      pattern.lastIndex = at;
      const match = pattern.exec(text);
      if (!match) continue;
      this.offset = pattern.lastIndex;
      return { kind, text: match[1], at };
    }
    const character = String.fromCodePoint(text.codePointAt(at) as number);
    throw invalidProgram(`${quoted(character)} has no meaning here.${ADVICE[character] ?? ''}`, at);
  }
}

const ADVICE: Record<string, string | undefined> = {
  "'": ' Strings take double quotes.',
  '&': ' Write "and".',
  '!': ' Write "| not" after a test, or != between two values.',
  $: ' In jq the input is a dot, as in .name. A path that begins with $ is JSONPath.',
};
