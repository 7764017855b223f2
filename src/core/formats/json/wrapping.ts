import type { Problem } from '../../tree/kind';
import { unescape } from '../../tree/values/escapes';

/**
 * Detects JSON that was copied out of a string or a CSV cell and still has that quoting, as in `{\"a\":1}` or
 * `{""a"":1}`, and removes the quoting.
 */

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

/** The reason to refuse a file whose first characters show extra quoting, or undefined. */
export function wrappingOf(start: string): Problem | undefined {
  const { code, message } = WRAPPINGS.find((wrapping) => wrapping.start.test(start)) ?? {};
  return code && message ? { severity: 'error', code, message, offset: 0 } : undefined;
}

/** The text without the quoting that `wrappingOf` reported. Undefined for any other problem. */
export function removeWrapping({ code }: Problem, text: () => string): string | undefined {
  return WRAPPINGS.find((wrapping) => wrapping.code === code)?.unwrap(text());
}
