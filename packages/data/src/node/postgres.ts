import { setTimeout } from 'node:timers/promises';
import type { Client } from 'pg';
import { ignore } from '../abort.js';
import { byColumn, CANCEL_MILLISECONDS, type Engine, loadDriver } from './engine.js';

/** An address that drops packets would otherwise be waited for without end. */
const CONNECT_MILLISECONDS = 30_000;

/** PostgreSQL, in one read-only snapshot. */
export async function openPostgres(url: string): Promise<Engine> {
  const { default: pg } = await loadDriver('pg', 'reading from PostgreSQL', () => import('pg'));
  const clients: Client[] = [];
  const connect = async (): Promise<Client> => {
    const client = new pg.Client({
      connectionString: url,
      connectionTimeoutMillis: CONNECT_MILLISECONDS,
      fallback_application_name: 'dpboot',
    });
    clients.push(client);
    // A lost connection also fails the query, which is where it is reported.
    client.on('error', ignore);
    await client.connect().catch((error: Error) => {
      if (!error.message.includes('password must be a')) throw error;
      throw new Error('the server asks for a password. Set PGPASSWORD, or put it in the URL');
    });
    return client;
  };
  let backend: number | undefined;
  const begin = async (): Promise<Client> => {
    const client = await connect();
    await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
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
