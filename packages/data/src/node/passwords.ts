import { invalidArgument, printable } from '@dpboot/numeric';

/** To the last @, since people paste passwords that hold @, / or # unescaped. */
const USER_PASSWORD =
  /^(?![a-z]:[\\/])(\s*['"]?[a-z][\w+.:-]*?:\/+[^:/]*|[^:/]*(?!:\/)):(.*)(?=@)/is;
/** What follows the colon is no port, so the host was forgotten. */
const HOSTLESS_PASSWORD = /^([a-z][\w+.:-]*:\/\/[^:/@[]*):(?!\d*(?:[/?#]|$))([^@]*)$/is;
/** In a query or a libpq string, to the next thing that looks like a setting. */
const SETTING =
  /([?&;\s]|^)\w*(?:password|passwd|pwd|token|secret)\s*=\s*('(?:\\.|[^'\\])*'|.*?(?=[&;\s]\w+ ?=|$))[&;\s]?/is;

/**
 * A source as it may be shown or logged: without any password, and with control characters escaped.
 *
 * @example
 * ```ts
 * import { redactSource } from '@dpboot/data/node';
 *
 * redactSource('postgres://ann:secret@localhost/hr'); // 'postgres://ann@localhost/hr'
 * ```
 */
export function redactSource(source: string): string {
  if (typeof source !== 'string') throw invalidArgument('source', 'a path or a URL', source);
  return printable(splitPasswords(source).shown);
}

export function splitPasswords(source: string): { shown: string; passwords: string[] } {
  const passwords: string[] = [];
  const drop = (text: string, pattern: RegExp): string =>
    text.replace(pattern, (_, before: string, password: string) => {
      passwords.push(password);
      return before;
    });
  let shown = source;
  while (SETTING.test(shown)) shown = drop(shown, SETTING).replace(/[?&;\s]$/, '');
  // A sound URL says where its user part ends, and an @ in its query would mislead.
  const end = (isSoundUrl(shown) && /^[^/]*\/\/[^/?#]*/.exec(shown)?.[0].length) || shown.length;
  const start = drop(drop(shown.slice(0, end), USER_PASSWORD), HOSTLESS_PASSWORD);
  return { shown: start + shown.slice(end), passwords };
}

/** Whether it parses, with none of the scraps that an unescaped password would leave. */
export function isSoundUrl(source: string): boolean {
  // libpq allows a user with no host, for a socket.
  const text = source.replace(/^([^/]*\/\/[^/?#]*@)\//, '$1localhost/');
  if (!URL.canParse(text)) return false;
  const { pathname, hash, search } = new URL(text);
  const settings = search.slice(1).split('&');
  return !hash && !pathname.includes('@') && settings.every((part) => /^$|^[\w.-]+=/.test(part));
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
