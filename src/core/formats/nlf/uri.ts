import { quoted } from '../../basics/wording';

/**
 * Checks that an NLF namespace is a URI. The format's Java library parses a namespace with `java.net.URI`, so this
 * follows that class: RFC 2396 with RFC 2732.
 */

const PARTS = /^(?:([^:/?#]*):)?(\/\/[^/?#]*)?([^?#]*)(?:\?([^#]*))?(?:#([^]*))?$/;

/**
 * Matches a character that a part of a URI cannot hold. Besides the `punctuation`, every part may hold escapes and
 * visible characters outside ASCII.
 */
function illegalCharacterPattern(punctuation: string): RegExp {
  return new RegExp(String.raw`%(?![\da-fA-F]{2})|[\p{Cc}\p{Z}]|[^\w\-!.~'()*%${punctuation}\u0080-\u{10ffff}]`, 'u');
}

const ILLEGAL_CHARACTERS = {
  authority: illegalCharacterPattern('$,;:@&=+'),
  path: illegalCharacterPattern('$,;:@&=+/'),
  rest: illegalCharacterPattern(String.raw`$,;:@&=+/?\[\]`),
};

function characterProblem(text: string | undefined, pattern: RegExp): string | undefined {
  const illegal = pattern.exec(text ?? '')?.[0];
  return illegal && `it cannot contain ${quoted(illegal)} there`;
}

function authorityProblem(authority: string): string | undefined {
  const bracketed = /^(?:([^@]*)@)?\[([^\]%]*)(?:%[\w.]+)?\](?::(\d*))?$/.exec(authority);
  if (!bracketed) return characterProblem(authority, ILLEGAL_CHARACTERS.authority);
  const [, user, address, port] = bracketed;
  if (Number(port) >= 2 ** 31) return 'its port is too large';
  return URL.canParse(`http://[${address}]`)
    ? characterProblem(user, ILLEGAL_CHARACTERS.authority)
    : 'its brackets hold no IPv6 address';
}

/** Why text is not a URI, or undefined if it is one. */
export function uriProblem(uri: string): string | undefined {
  const [, scheme, authority, path, query, fragment] = PARTS.exec(uri) as (string | undefined)[];
  if (scheme !== undefined) {
    if (!/^[a-z][a-z\d+.-]*$/i.test(scheme)) {
      return 'what stands before the colon must be a letter, and then letters, digits, "+", "-" or "."';
    }
    if (!authority && !path && query === undefined) return 'something must follow the colon';
  }
  if (authority === '//' && !path && query === undefined && fragment === undefined) return 'a host must follow "//"';
  const isOpaque = scheme !== undefined && !authority && !path?.startsWith('/');
  return (
    authorityProblem(authority?.slice(2) ?? '') ??
    characterProblem(path, isOpaque ? ILLEGAL_CHARACTERS.rest : ILLEGAL_CHARACTERS.path) ??
    characterProblem(query, ILLEGAL_CHARACTERS.rest) ??
    characterProblem(fragment, ILLEGAL_CHARACTERS.rest)
  );
}
