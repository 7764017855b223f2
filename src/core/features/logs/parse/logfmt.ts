/** Reads logfmt: `level=info msg="a text" n=1`. Its values have no types, so all stay strings. */

const PAIR = /([\w.@$:/-]+)(?:=(?:"([^"\\]*(?:\\.[^"\\]*)*)"|(?!")(\S*)))?(?:\s+|$)/y;
const FIRST_KEY = /^[A-Za-z_@][\w.@-]*=/;
/** A longer line could overflow the stack of the regular expression. */
const MAX_LENGTH = 2 ** 20;

function unescaped(text: string): string {
  if (!text.includes('\\')) return text;
  try {
    return JSON.parse(`"${text}"`) as string;
  } catch {
    return text.replace(/\\(["\\])/g, '$1');
  }
}

/** The pairs as a JSON object, where a key without a value is `true`. Undefined unless the text is mostly pairs. */
export function logfmtAsJson(text: string): string | undefined {
  if (!FIRST_KEY.test(text) || text.length > MAX_LENGTH) return undefined;
  const members: string[] = [];
  let bareKeys = 0;
  for (PAIR.lastIndex = 0; PAIR.lastIndex < text.length;) {
    const match = PAIR.exec(text) as [string, string, string?, string?] | null;
    if (!match) return undefined;
    const [, key, quoted, plain] = match;
    const value = quoted === undefined ? plain : unescaped(quoted);
    if (value === undefined) bareKeys++;
    members.push(`"${key}":${JSON.stringify(value ?? true)}`);
  }
  // Two bare keys are more likely words of a sentence.
  return bareKeys <= 1 && members.length > 2 * bareKeys ? `{${members.join(',')}}` : undefined;
}
