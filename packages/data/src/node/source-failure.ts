import { getSystemErrorMap } from 'node:util';
import { DpbootError, printable } from '@dpboot/numeric';
import { percentDecoded, redactSource, splitPasswords } from './passwords.js';

const SHOWN_CHARACTERS = 400;

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
};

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

/** An error of the file system in plain words, with the path if it lies within the source. */
export function fileFailure(source: string, error: unknown): DpbootError {
  const { code = '', errno = 0, path = source } = error as NodeJS.ErrnoException;
  const reason = FILE_PROBLEMS[code] ?? getSystemErrorMap().get(errno)?.[1] ?? (code || error);
  return sourceFailure(path, reason, 'FILE_FAILED');
}

function reasonOf(error: unknown): string {
  // A host with several addresses fails with one error for each, and no message of its own.
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  // DuckDB appends the query.
  return error instanceof Error ? error.message.replace(/\n+LINE \d+:.*/s, '') : String(error);
}
