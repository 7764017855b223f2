/**
 * The patterns of `fileMatch`, as VS Code's JSON support reads them. They are simpler than other globs: parentheses,
 * `+`, `@` and `!` are plain characters, and a pattern is matched against the end of the file's whole URI.
 */

/** `**` as a whole segment, with the slash after it or, at the end, the one before it. */
const GLOBSTAR = /(?<=^|[/{,])\*{2,}(?:\/|(?=$|[,}]))|\/\*{2,}(?=$|[,}])/;
const GLOB_SYNTAX = new RegExp(`(${GLOBSTAR.source})|\\*+|[?{},$^+.()|]`, 'g');

function regexOf(glob: string): RegExp {
  let isInBraces = false;
  const source = `**/${glob}`.replace(GLOB_SYNTAX, (token, globstar?: string) => {
    if (globstar) return '(?:.*(?:/|$))?';
    if (token.startsWith('*')) return '[^/]*';
    if (token === '{' || token === '}') {
      isInBraces = token === '{';
      return isInBraces ? '(?:' : ')';
    }
    if (token === ',') return isInBraces ? '|' : ',';
    return token === '?' ? '.' : `\\${token}`;
  });
  return new RegExp(`^${source}$`);
}

/** `uri` is not percent-encoded. The last pattern that matches decides, and one that begins with `!` excludes. */
export function matchesFile(patterns: readonly string[], uri: string): boolean {
  try {
    const deciding = patterns
      .filter((pattern) => !/^!?$/.test(pattern))
      .map((pattern) => ({ pattern, regex: regexOf(pattern.replace(/^!?\/?/, '')) }))
      .findLast(({ regex }) => regex.test(uri));
    return deciding !== undefined && !deciding.pattern.startsWith('!');
  } catch {
    // An unclosed bracket. VS Code drops the whole entry.
    return false;
  }
}
