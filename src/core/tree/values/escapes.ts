const ESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** Decodes JSON's backslash escapes, which paths and queries use too. An unknown escape is left as it is. */
export function unescape(spelled: string): string {
  if (!spelled.includes('\\')) return spelled;
  try {
    return JSON.parse(`"${spelled}"`) as string;
  } catch {
    return unescapeLeniently(spelled);
  }
}

function unescapeLeniently(spelled: string): string {
  return spelled.replace(/\\(?:u([\da-fA-F]{4})|(["'\\/bfnrt]))/g, (_, hex: string | undefined, letter: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPED[letter] ?? letter),
  );
}
