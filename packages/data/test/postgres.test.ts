import { createServer as createTcpServer } from 'node:net';
import { inspect } from 'node:util';
import { readTable } from '@dpboot/data/node';
import { describe, expect, it } from 'vitest';
import { clientConfig, postgresSettings } from '../src/node/postgres-settings.js';
import { tlsAttempts } from '../src/node/postgres-tls.js';
import { listen } from './support/sources.js';
import { failure, number } from './support/tables.js';

const columns = [number('x', [0, 10])];

// These only parse. The expected values are from libpq's manual, "Connection URIs".
describe('a URL', () => {
  it.each([
    [
      'postgres://ann:s%2F@db:5433/h%23r',
      {},
      { host: 'db', port: 5433, database: 'h#r', user: 'ann', password: 's/' },
    ],
    [
      'postgres://db/postgres?dbname=other&user=bob&port=1',
      {},
      { database: 'other', user: 'bob', port: 1 },
    ],
    ['postgres://ann@/hr?host=/run', {}, { host: '/run', user: 'ann' }],
    ['postgres://%2Frun/hr', {}, { host: '/run' }],
    ['postgres://[::1]/hr?connect_timeout=2', {}, { host: '::1', connectionTimeoutMillis: 2000 }],
    ['postgres:///hr', { PGHOST: 'db', PGDATABASE: 'other' }, { host: 'db', database: 'hr' }],
    ['postgres:///hr?pgbouncer=true&schema=public', {}, { host: undefined, port: undefined }],
  ])('%s is read as libpq reads it', (url, environment, expected) => {
    expect(clientConfig(postgresSettings(url, environment))).toMatchObject(expected);
  });

  it.each([
    ['db/hr', {}, [true, false]],
    ['db/hr', { PGSSLMODE: 'require' }, [true]],
    ['db/hr?sslmode=allow', { PGSSLMODE: 'require' }, [false, true]],
    ['db/hr?ssl=true', { PGSSLMODE: 'disable' }, [true]],
    ['db/hr?sslmode=no-verify', {}, [true]],
    ['db/hr?sslmode=prefer&channel_binding=require', {}, [true]],
    ['%2Frun/hr?sslmode=require', {}, [false]],
  ])('%s with %j tries TLS as %j', (rest, environment, expected) => {
    expect(tlsAttempts(postgresSettings(`postgres://${rest}`, environment)).map(Boolean)).toEqual(
      expected,
    );
  });

  it('is refused if a service would choose the database', () => {
    expect(() => postgresSettings('postgres://db', { PGSERVICE: 'hr' })).toThrow(/PGSERVICE/);
  });
});

describe('a connection', () => {
  it.each([
    ['prefer', ['tls', 'plain']],
    ['require', ['tls']],
  ])('under %s to a server without TLS tries %j', async (mode, expected) => {
    const tried = [];
    const host = await listen(
      createTcpServer((socket) =>
        socket.once('data', (message) => {
          // The code of an SSLRequest, from the protocol's "Message Formats".
          const isTls = message.readInt32BE(4) === 80877103;
          tried.push(isTls ? 'tls' : 'plain');
          socket.end(isTls ? 'N' : '');
        }),
      ),
    );
    await failure(readTable(`postgres://ann@${host}/hr?sslmode=${mode}`, { table: 't', columns }));
    expect(tried).toEqual(expected);
  });

  it('fails without the password when the server hangs up', async () => {
    const host = await listen(createTcpServer((socket) => socket.destroy()));
    const error = await failure(
      readTable(`postgres://ann:secret@${host}/hr`, { table: 't', columns }),
    );
    expect(error.message).toContain(`postgres://ann@${host}/hr`);
    expect(inspect(error, { depth: null })).not.toContain('secret');
  });

  it('hangs up on a silent server when the signal fires', async () => {
    const controller = new AbortController();
    let closed;
    const host = await listen(
      createTcpServer((socket) => {
        closed = new Promise((resolve) =>
          socket.resume().on('error', resolve).on('close', resolve),
        );
        controller.abort('stop');
      }),
    );
    const options = { table: 't', columns, signal: controller.signal };
    await expect(readTable(`postgres://ann@${host}/hr`, options)).rejects.toBe('stop');
    await closed;
  });
});
