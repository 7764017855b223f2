import { quoted } from '../../basics/wording';

/** The format's Java library reads a namespace with `java.net.URI`, so its rule counts: RFC 2396 with RFC 2732. */

const PARTS = /^(?:([^:/?#]*):)?(\/\/[^/?#]*)?([^?#]*)(?:\?([^#]*))?(?:#([^]*))?$/;

/** Matches a character that a part cannot hold. Each may hold escapes, and visible characters outside ASCII. */
function misfitOf(punctuation: string): RegExp {
  return new RegExp(String.raw`%(?![\da-fA-F]{2})|[\p{Cc}\p{Z}]|[^\w\-!.~'()*%${punctuation}\u0080-\u{10ffff}]`, 'u');
}

const MISFITS = {
  authority: misfitOf('$,;:@&=+'),
  path: misfitOf('$,;:@&=+/'),
  rest: misfitOf(String.raw`$,;:@&=+/?\[\]`),
};

function misfitIn(text: string | undefined, misfits: RegExp): string | undefined {
  const misfit = misfits.exec(text ?? '')?.[0];
  return misfit && `it cannot contain ${quoted(misfit)} there`;
}

function authorityFault(authority: string): string | undefined {
  const bracketed = /^(?:([^@]*)@)?\[([^\]%]*)(?:%[\w.]+)?\](?::(\d*))?$/.exec(authority);
  if (!bracketed) return misfitIn(authority, MISFITS.authority);
  const [, user, address, port] = bracketed;
  if (Number(port) >= 2 ** 31) return 'its port is too large';
  return URL.canParse(`http://[${address}]`) ? misfitIn(user, MISFITS.authority) : 'its brackets hold no IPv6 address';
}

/** Why text is no URI. */
export function uriFault(uri: string): string | undefined {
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
    authorityFault(authority?.slice(2) ?? '') ??
    misfitIn(path, isOpaque ? MISFITS.rest : MISFITS.path) ??
    misfitIn(query, MISFITS.rest) ??
    misfitIn(fragment, MISFITS.rest)
  );
}
