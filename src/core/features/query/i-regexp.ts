/** Translates I-Regexp (RFC 9485), the pattern language of JSONPath's `match` and `search`, to JavaScript. */

const TOKEN = /\\[pP]\{\w+\}|\\[^]?|[^]/gu;
const ESCAPE = /^\\([pP]\{[LMNPZSC][a-z]?\}|[-()*+.?[\\\]^{|}nrt])$/;

function translate(pattern: string): string | undefined {
  let source = '';
  let inClass = false;
  let previous = '';
  for (const [token] of pattern.matchAll(TOKEN)) {
    if (token.startsWith('\\') && !ESCAPE.test(token)) return undefined;
    if (!inClass && token === '?' && /^[(*+?}]$/.test(previous)) return undefined;
    source += inClass ? token : token === '.' ? '[^\\n\\r]' : token === '\\-' ? '-' : token;
    inClass = inClass ? token !== ']' : token === '[';
    previous = token;
  }
  return source;
}

/** Undefined for a pattern that is not I-Regexp, which by RFC 9535 matches nothing. */
export function compileIRegexp(pattern: string, whole: boolean): RegExp | undefined {
  const source = translate(pattern);
  try {
    // Compiled bare first, so that the brackets put around it cannot pair with unbalanced ones of its own.
    const bare = source === undefined ? undefined : new RegExp(source, 'u');
    return bare && whole ? new RegExp(`^(?:${source})$`, 'u') : bare;
  } catch {
    return undefined;
  }
}
