import { DpbootError, invalidArgument } from '@dpboot/numeric';

/** To the last @, since people paste passwords that hold @, / or # unescaped. */
const USER_PASSWORD = /(^\s*(?:[a-z][\w+.:-]*:\/+)?[^:/@]*):(?![/\\]{2})(.*)@/is;
/** In a query or a libpq string, to the next thing that looks like a setting. */
const SETTING =
  /([?&;\s]|^)\w*(?:password|passwd|pwd|token|secret)\s*=\s*('(?:\\.|[^'\\])*'|.*?(?=[&;\s]\w+=|$))[&;\s]?/gis;
const SHOWN_CHARACTERS = 400;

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

function splitPasswords(source: string): { shown: string; passwords: string[] } {
  const passwords: string[] = [];
  let shown = source;
  const dropUserPassword = (text: string): string =>
    /^[a-z]:[\\/](?!\/)/i.test(text)
      ? text
      : text.replace(USER_PASSWORD, (_, user: string, password: string) => {
          passwords.push(password);
          return `${user}@`;
        });
  // A sound URL says where its user part ends. Otherwise an @ in its query would mislead.
  const [, authority, rest] = /^([a-z][\w+.-]*:\/\/[^/?#]*)(.*)$/is.exec(source) ?? [];
  if (authority && isSoundUrl(source)) shown = dropUserPassword(authority) + rest;
  else shown = dropUserPassword(source);
  for (let before = ''; before !== shown;) {
    before = shown;
    shown = shown.replace(SETTING, (_, lead: string, password: string) => {
      passwords.push(password);
      return lead;
    });
  }
  return { shown: passwords.length > 0 ? shown.replace(/[?&;\s]$/, '') : shown, passwords };
}

/** Whether it parses, with no @ where the tail of an unescaped password would leave one. */
export function isSoundUrl(source: string): boolean {
  // libpq allows a user with no host, for a socket.
  const text = source.replace(/^([^/]*\/\/[^/?#]*@)\//, '$1localhost/');
  if (!URL.canParse(text)) return false;
  const { pathname, hash, searchParams } = new URL(text);
  return hash === '' && ![pathname, ...searchParams.keys()].some((part) => part.includes('@'));
}

function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A driver's error in its own words, less any password. It has no `cause`, which could hold one. */
export function sourceFailure(
  source: string,
  error: unknown,
  code: 'SOURCE_FAILED' | 'FILE_FAILED',
): DpbootError {
  const { PGPASSWORD = '', CLICKHOUSE_PASSWORD = '' } = process.env;
  const secrets = [...splitPasswords(source).passwords, PGPASSWORD, CLICKHOUSE_PASSWORD]
    .flatMap((password) => [
      password,
      percentDecoded(password),
      percentDecoded(password.replaceAll('+', ' ')),
    ])
    .filter((secret) => secret !== '')
    .sort((a, b) => b.length - a.length);
  const reason = secrets
    .reduce((text, secret) => text.replaceAll(secret, '***'), reasonOf(error))
    .replace(/\s+/g, ' ')
    .trim();
  const shown = reason.length > SHOWN_CHARACTERS ? `${reason.slice(0, SHOWN_CHARACTERS)}…` : reason;
  const message = `cannot read ${redactSource(source)}: ${printable(shown)}`;
  return new DpbootError(code, message, { argument: 'source' });
}

function reasonOf(error: unknown): string {
  // A host with several addresses fails with one error for each, and no message of its own.
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  // DuckDB appends the query.
  return error instanceof Error ? error.message.replace(/\n+LINE \d+:.*/s, '') : String(error);
}
