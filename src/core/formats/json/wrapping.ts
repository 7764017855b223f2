import type { Problem } from '../../tree/kind';
import { unescape } from '../../tree/values/escapes';

/** JSON that was copied out of a string or a CSV cell, and still has the quoting of that. */

const WRAPPINGS = [
  {
    code: 'escaped-quotes',
    start: /^\s*[[{](?:[\s[{]|\\[nrt])*\\"/,
    message: 'Each quote has a backslash before it, as when JSON is copied out of a string.',
    unwrap: unescape,
  },
  {
    code: 'doubled-quotes',
    start: /^\s*(?:"\s*[[{][\s[{]*""|[[{][\s[{]*""[^\s"\]},:])/,
    message: 'Each quote is doubled, as when JSON is copied out of a CSV file.',
    unwrap: (text: string): string => text.replace(/"("?)/g, '$1'),
  },
];

export function wrappingOf(start: string): Problem | undefined {
  const { code, message } = WRAPPINGS.find((wrapping) => wrapping.start.test(start)) ?? {};
  return code && message ? { severity: 'error', code, message, offset: 0 } : undefined;
}

export function unwrap({ code }: Problem, text: () => string): string | undefined {
  return WRAPPINGS.find((wrapping) => wrapping.code === code)?.unwrap(text());
}
