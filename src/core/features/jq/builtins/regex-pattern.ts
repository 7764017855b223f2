import { compileOniguruma } from '../../../basics/regex/oniguruma';
import { messageOf } from '../../../basics/wording';
import type { Guard } from '../../scan';
import { fail } from '../values/error';
import { failRegex, rewritePattern } from './regex-dialect';

/** Compiles and caches jq's regular expressions, and searches with them as their flags ask. */

const MAX_CACHED_PATTERNS = 256;
/** The library's messages, and jq's for the same faults. */
const COMPLAINTS: [RegExp, string][] = [
  [/^Quantifier requires a repeatable token.*/s, 'target of repeat operator is not specified'],
  [/^Character class range out of order.*/s, 'empty range in char class'],
  [/^(?:Not enough capturing groups|Invalid backref).*/s, 'invalid backref number/name'],
  [/^Invalid POSIX class.*/s, 'invalid POSIX bracket type'],
  [/^Invalid regular expression: .*: /s, ''],
];

function stepOver(text: string, at: number): number {
  return at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
}

export class Pattern {
  /** For each capturing group, its name or null. */
  readonly groupNames: readonly (string | null)[];
  private readonly source: string;
  private readonly regex: RegExp;
  /** Also reports where each group matched, which is several times slower. */
  private regexWithIndices: RegExp | undefined;
  private readonly skipsEmpty: boolean;
  private readonly prefersLongest: boolean;

  constructor(
    readonly text: string,
    readonly flags: string,
  ) {
    if (/[^gimnpslx]/.test(flags)) fail(`${flags} is not a valid modifier string`);
    const { source, groupNames } = rewritePattern(text, flags.includes('x'));
    this.source = source;
    this.groupNames = groupNames;
    this.skipsEmpty = flags.includes('n');
    this.prefersLongest = flags.includes('l');
    this.regex = this.compile(false);
  }

  test(input: string): boolean {
    return this.findFirst(this.regex, input, 0) !== null;
  }

  /** Visits the first match, or all with the flag `g`. With `needsIndices`, a match with groups has `indices`. */
  forEachMatch(input: string, needsIndices: boolean, guard: Guard, visit: (match: RegExpExecArray) => void): void {
    const regex =
      needsIndices && this.groupNames.length > 0 ? (this.regexWithIndices ??= this.compile(true)) : this.regex;
    const isGlobal = this.flags.includes('g');
    for (let from = 0; from <= input.length;) {
      const start = from;
      const match = guard(() =>
        this.prefersLongest ? this.findLongest(regex, input, start) : this.findFirst(regex, input, start),
      );
      if (!match) return;
      visit(match);
      if (!isGlobal) return;
      from = match[0] === '' ? stepOver(input, match.index) : match.index + match[0].length;
    }
  }

  private findFirst(regex: RegExp, input: string, from: number): RegExpExecArray | null {
    for (regex.lastIndex = from; ;) {
      const match = regex.exec(input);
      if (!match || match[0] !== '') return match;
      // V8 can find an empty match between the halves of a surrogate pair.
      if (!this.skipsEmpty && stepOver(input, match.index - 1) === match.index) return match;
      regex.lastIndex = stepOver(input, match.index);
    }
  }

  /** Compares the first match at each position. Oniguruma also tries the other ways to match at one position. */
  private findLongest(regex: RegExp, input: string, from: number): RegExpExecArray | null {
    let longest = this.findFirst(regex, input, from);
    for (let match = longest; match && longest; match = this.findFirst(regex, input, stepOver(input, match.index))) {
      if (match[0].length > longest[0].length) longest = match;
      if (input.length - match.index <= longest[0].length) break;
    }
    return longest;
  }

  private compile(hasIndices: boolean): RegExp {
    // The flag `s` needs nothing: in jq's dialect, `^` and `$` mean the whole input anyway.
    const flags = (this.flags.includes('i') ? 'i' : '') + (/[mp]/.test(this.flags) ? 'm' : '');
    try {
      return compileOniguruma(this.source, { flags, global: true, hasIndices });
    } catch (error) {
      const message = messageOf(error);
      const property = /Invalid property name/.test(message) && /\\p(\{[^}]*\})/i.exec(this.text);
      if (property) failRegex(`invalid character property name ${property[1]}`);
      return failRegex(COMPLAINTS.reduce((text, [theirs, ours]) => text.replace(theirs, ours), message));
    }
  }
}

/** By flags, then by the pattern's text, so that a lookup builds no key. */
const cache = new Map<string, Map<string, Pattern>>();
let cachedCount = 0;

export function patternFor(text: string, flags: string): Pattern {
  const cached = cache.get(flags)?.get(text);
  if (cached) return cached;
  const pattern = new Pattern(text, flags);
  if (++cachedCount > MAX_CACHED_PATTERNS) {
    cache.clear();
    cachedCount = 1;
  }
  cache.set(flags, (cache.get(flags) ?? new Map<string, Pattern>()).set(text, pattern));
  return pattern;
}
