import { setTimeout } from 'node:timers/promises';
import type { Client } from 'pg';
import { ignore } from '../abort.js';
import { byColumn, CANCEL_MILLISECONDS, type Engine, loadDriver } from './engine.js';
import { clientConfig, postgresSettings } from './postgres-settings.js';
import { tlsAttempts } from './postgres-tls.js';

const NO_TLS = 'The server does not support SSL connections';

/** PostgreSQL, in one read-only snapshot. */
export async function openPostgres(url: string): Promise<Engine> {
  const { default: pg } = await loadDriver('pg', 'reading from PostgreSQL', () => import('pg'));
  const settings = postgresSettings(url, process.env);
  const config = clientConfig(settings);
  const attempts = tlsAttempts(settings);
  const clients: Client[] = [];
  let isClosed = false;

  // As in libpq, a server that is reached and refuses one kind of connection is offered the other.
  const connect = async (): Promise<Client> => {
    const reasons = new Set<string>();
    for (const ssl of attempts) {
      const client = new pg.Client({ ...config, ssl });
      let isReached = false;
      clients.push(client);
      // A lost connection also fails the query, which is where it is reported.
      client.on('error', ignore);
      client.connection.once('connect', () => (isReached = true));
      try {
        await client.connect();
        return client;
      } catch (error) {
        client.connection.stream.destroy();
        clients.pop();
        const { message } = error as Error;
        if (!isReached || isClosed || message === 'timeout expired') throw error;
        if (message.includes('password must be a')) {
          const advice = 'the server asks for a password. Set PGPASSWORD, or put it in the URL';
          throw new Error(advice, { cause: error });
        }
        if (message !== NO_TLS || attempts.length === 1) reasons.add(message);
      }
    }
    throw new Error([...reasons].join('; then '));
  };
  let backend: number | undefined;
  const begin = async (): Promise<Client> => {
    const client = await connect();
    await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
    // With fewer digits, a double would not come back as it is.
    await client.query('SET LOCAL extra_float_digits = 1');
    backend = (await client.query<{ id: number }>('SELECT pg_backend_pid() AS id')).rows[0].id;
    return client;
  };
  let session: Promise<Client> | undefined;
  let isRunning = false;

  return {
    dialect: 'postgres',
    async query(text) {
      const client = await (session ??= begin());
      isRunning = true;
      const { fields, rows } = await client
        .query<unknown[]>({ text, rowMode: 'array' })
        .finally(() => (isRunning = false));
      return byColumn(
        fields.map(({ name }) => name),
        rows,
      );
    },
    async close() {
      isClosed = backend === undefined;
      const finish = async (): Promise<void> => {
        // The server would finish a scan for a client that has only hung up.
        if (isRunning) await (await connect()).query('SELECT pg_cancel_backend($1)', [backend]);
        if (backend !== undefined) await Promise.all(clients.map((client) => client.end()));
      };
      const patience = setTimeout(CANCEL_MILLISECONDS, undefined, { ref: false });
      await Promise.race([finish().catch(ignore), patience]);
      for (const client of clients) client.connection.stream.destroy();
    },
  };
}
