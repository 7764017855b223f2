const ESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** Resolves JSON's escapes, which paths and queries have too. One that JSON does not have stays as it is spelled. */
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
