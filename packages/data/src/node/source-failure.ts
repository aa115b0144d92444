import { DpbootError, printable } from '@dpboot/numeric';
import { percentDecoded, redactSource, splitPasswords } from './passwords.js';

const SHOWN_CHARACTERS = 400;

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
