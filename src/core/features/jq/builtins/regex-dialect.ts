import { fail } from '../values/error';

/**
 * Rewrites a pattern from jq's dialect, which is Oniguruma's Perl syntax, into the Ruby syntax that `compileOniguruma`
 * reads. The two differ in anchors, inline flags, intervals, character classes and several escapes. Named groups become
 * numbered ones, since jq allows names that JavaScript does not.
 */

export interface RewrittenPattern {
  source: string;
  /** For each capturing group, its name or null. */
  groupNames: (string | null)[];
}

const ESCAPE = String.raw`\\(?:[pPxo]\{[^}]*\}|x[\da-fA-F]{1,2}|c.|\d+|.|$)`;
const TOKEN = new RegExp(
  [
    String.raw`\\Q.*?(?:\\E|$)`,
    String.raw`\\[kg](?:<[^>]*>|'[^']*')`,
    ESCAPE,
    String.raw`\(\?#(?:\\.|[^\\)])*\)`,
    String.raw`\(\?(?:<[=!]|[=!>~(]|<[^>]*>?|'[^']*'?|&[^)]*\)|(?:R|[-+]?\d+)\)|[-imsx]*[:)])`,
    String.raw`\(\??`,
    String.raw`\{\d+(?:,\d*)?\}[?+]?`,
    '.',
  ].join('|'),
  'suy',
);
const CLASS_TOKEN = new RegExp(String.raw`\[:\^?[a-z]+:\]|${ESCAPE}|.`, 'suy');
/** The letters that mean something after a backslash. Any other stands for itself, even in `\h`, `\v` and `\u`. */
const ESCAPE_LETTERS = 'aAbBdDefGKnNOrRsStwWxXyYzZ';
const CLASS_ESCAPE_LETTERS = 'abdDefnrsStwWx';
const MAX_REPEAT = 100_000;

export function failRegex(complaint: string): never {
  return fail(`Regex failure: ${complaint}`);
}

function literal(text: string): string {
  return Array.from(text, (character) => `\\x{0${(character.codePointAt(0) as number).toString(16)}}`).join('');
}

function rewriteEscape(token: string, meaningfulLetters: string): string {
  if (token === '\\') failRegex('end pattern at escape');
  // Without a leading zero, the library would read the number as a byte of UTF-8.
  if (token.startsWith('\\x{')) return `\\x{0${token.slice(3).replace(/^0+(?=[^}])/, '')}`;
  if (token.startsWith('\\o{')) return `\\x{0${parseInt(token.slice(3), 8).toString(16)}}`;
  return /^\\\D$/u.test(token) && !meaningfulLetters.includes(token[1]) ? literal(token.slice(1)) : token;
}

/** What holds inside one pair of parentheses. */
interface Scope {
  /** The flags that are on. `m` and `x` are applied here, and `i` and `s` are left to the library. */
  flags: string;
  /** The flags that `(?i)` and the like have switched, each as the opening of a group that lasts to the next `|` or `)`. */
  flagGroups: string[];
}

/** A piece of the new pattern. A call may name a group that comes later, so its piece is a function that runs at the end. */
type Part = string | (() => string);

class PatternRewriter {
  private at = 0;
  private scope: Scope;
  private readonly outerScopes: Scope[] = [];
  private readonly groupNames: (string | null)[] = [];

  constructor(
    private readonly pattern: string,
    isExtended: boolean,
  ) {
    this.scope = { flags: isExtended ? 'x' : '', flagGroups: [] };
  }

  rewrite(): RewrittenPattern {
    const parts: Part[] = [];
    /** For each open group, the index of its opening in `parts`. */
    const openings: number[] = [];
    while (this.at < this.pattern.length) {
      const token = this.read(TOKEN);
      const depth = this.outerScopes.length;
      const called = /^(?:\\g[<']|\(\?&|\(\?(?=(?:R|[-+]?\d+)\)))(.*).$/su.exec(token)?.[1];
      if (called === undefined) parts.push(this.rewriteToken(token));
      else if (token === '(?R)' || /^[-+]?\d+$/.test(called)) parts.push(`\\g<${called.replace('R', '0')}>`);
      else parts.push(() => `\\g<${this.groupsNamed(called)[0]}>`);
      if (this.outerScopes.length > depth) openings.push(parts.length - 1);
      if (this.outerScopes.length < depth) this.rewriteOptional(parts, openings.pop() as number);
    }
    if (this.outerScopes.length > 0) failRegex('end pattern with unmatched parenthesis');
    const source = parts.map((part) => (typeof part === 'string' ? part : part())).join('');
    return { source: source + this.closeFlagGroups(), groupNames: this.groupNames };
  }

  /** JavaScript skips an optional group that would match nothing, and so loses its captures. `(a)?` therefore becomes `(?:(a)|)`. */
  private rewriteOptional(parts: Part[], opening: number): void {
    const [quantifier] = /^\?(?!\+)\??/.exec(this.pattern.slice(this.at, this.at + 2)) ?? [];
    if (!quantifier) return;
    this.at += quantifier.length;
    parts.splice(opening, 0, quantifier === '?' ? '(?:' : '(?:|');
    parts.push(quantifier === '?' ? '|)' : ')');
  }

  private read(token: RegExp): string {
    token.lastIndex = this.at;
    const [text] = token.exec(this.pattern) ?? failRegex('premature end of char-class');
    this.at += text.length;
    return text;
  }

  private rewriteToken(token: string): string {
    const { flags, flagGroups } = this.scope;
    if (token.startsWith('\\Q')) return literal(token.slice(2).replace(/\\E$/, ''));
    if (/^\\k./.test(token)) return this.rewriteBackreference(token.slice(3, -1));
    if (token[0] === '\\') return rewriteEscape(token, ESCAPE_LETTERS);
    if (token.startsWith('(?#')) return '';
    if (token[0] === '(') return this.rewriteOpening(token);
    if (token[0] === '{') return token === '{' ? '\\{' : this.rewriteInterval(token);
    if (token === '[') return this.rewriteClass();
    if (token === '^') return flags.includes('m') ? '^' : '\\A';
    if (token === '$') return flags.includes('m') ? '$' : '\\Z';
    if (token === '|') return `${this.closeFlagGroups()}|${flagGroups.join('')}`;
    if (token === ')') {
      const closing = `${this.closeFlagGroups()})`;
      this.scope = this.outerScopes.pop() ?? failRegex('unmatched close parenthesis');
      return closing;
    }
    if (!flags.includes('x')) return token;
    if (token === '#') this.at = this.pattern.indexOf('\n', this.at) + 1 || this.pattern.length;
    return '# \t\n\r\f'.includes(token) ? '' : token;
  }

  private closeFlagGroups(): string {
    return ')'.repeat(this.scope.flagGroups.length);
  }

  private rewriteOpening(token: string): string {
    if (token === '(?') failRegex(this.at < this.pattern.length ? 'undefined group option' : 'end pattern in group');
    if (token === '(?(') failRegex('conditional groups are not supported');
    const [, on, off = '', ending] = /^\(\?([imsx]*)(?:-([-imsx]*))?([:)])$/.exec(token) ?? [];
    if (ending !== ')') {
      this.outerScopes.push(this.scope);
      this.scope = { flags: this.scope.flags, flagGroups: [] };
    }
    if (ending) {
      this.scope.flags = [...(this.scope.flags + on)].filter((flag) => !off.includes(flag)).join('');
      // Ruby's name for the flag `s` is `m`.
      const [rubyOn, rubyOff] = [on, off].map((flags) => flags.replace(/[-mx]/g, '').replaceAll('s', 'm'));
      const opening = `(?${rubyOn}${rubyOff && `-${rubyOff}`}:`;
      if (ending === ')') this.scope.flagGroups.push(opening);
      return opening;
    }
    if (token !== '(' && !/^\(\?(?:<(?![=!])|')/.test(token)) return token;
    this.groupNames.push(token === '(' ? null : this.groupNameIn(token));
    return '(';
  }

  private groupNameIn(opening: string): string {
    const isClosed = opening.length > 3 && opening.endsWith(opening[2] === '<' ? '>' : "'");
    const name = opening.slice(3, isClosed ? -1 : undefined);
    if (name === '') failRegex('group name is empty');
    if (!isClosed || /^[-\d]/.test(name)) failRegex(`invalid group name <${name}>`);
    if (!/^[\p{L}\p{M}\p{N}\p{Pc}]/u.test(name)) failRegex(`invalid char in group name <${name}>`);
    return name;
  }

  private groupsNamed(name: string): number[] {
    const numbers = this.groupNames.flatMap((each, index) => (each === name ? [index + 1] : []));
    return numbers.length > 0 ? numbers : failRegex(`undefined name <${name}> reference`);
  }

  private rewriteBackreference(name: string): string {
    const groups = /^[-+]?\d+$/.test(name) ? [name] : this.groupsNamed(name).reverse();
    return `(?:${groups.map((group) => `\\k<${group}>`).join('|')})`;
  }

  private rewriteInterval(token: string): string {
    const [min, max = min] = (token.match(/\d+/g) as string[]).map(Number);
    if (Math.max(min, max) > MAX_REPEAT) failRegex('too big number for repeat range');
    if (max < min) failRegex('upper is smaller than lower in repeat range');
    // Ruby reads `{2}?` as an optional `{2}`, and makes an interval possessive by swapping its bounds.
    if (token.endsWith('+')) return min < max ? `{${max},${min}}` : token.slice(0, -1);
    return token.includes(',') ? token : `{${min}}`;
  }

  /** In Perl's syntax, classes neither nest nor intersect, and a leading `]` stands for itself. */
  private rewriteClass(): string {
    let source = this.pattern[this.at] === '^' ? `[${this.read(CLASS_TOKEN)}` : '[';
    if (this.pattern[this.at] === ']') {
      if (!this.pattern.includes(']', this.at + 1)) failRegex('empty char-class');
      source += literal(this.read(CLASS_TOKEN));
    }
    let followsSet = false;
    for (let token; (token = this.read(CLASS_TOKEN)) !== ']'; followsSet = /^(?:\\[dsw]|\\p\{|\[:)/i.test(token)) {
      if (token[0] === '\\') source += rewriteEscape(token, CLASS_ESCAPE_LETTERS);
      else source += token === '[' || token === '&' || (token === '-' && followsSet) ? literal(token) : token;
    }
    return `${source}]`;
  }
}

/** With `isExtended`, white space and `#` comments are dropped. Fails as jq does on a malformed pattern. */
export function rewritePattern(pattern: string, isExtended: boolean): RewrittenPattern {
  return new PatternRewriter(pattern, isExtended).rewrite();
}
