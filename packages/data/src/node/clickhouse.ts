import { randomUUID } from 'node:crypto';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { finished } from 'node:stream/promises';
import { ignore } from '../abort.js';
import type { QueryResult } from '../sql/result.js';
import { byColumn, CANCEL_MILLISECONDS, type Engine } from './engine.js';
import { percentDecoded } from './passwords.js';

/** ClickHouse's JSONCompact format. */
interface Answer {
  readonly meta?: readonly { name: string }[];
  readonly data?: readonly unknown[][];
  readonly exception?: string;
}

/** The server's default limit on a query's length, which a long list of spellings can pass. */
const MAX_QUERY_SIZE = 2 ** 18;
/** Twice the 16 KiB that the server appends for an error. */
const EXCEPTION_LENGTH = 2 ** 15;

/** ClickHouse over HTTP. It does not use `fetch`, which gives up on a scan after five minutes. */
export function openClickHouse(source: string): Engine {
  const url = new URL(source);
  const user = url.searchParams.get('user') ?? percentDecoded(url.username);
  const password =
    url.searchParams.get('password') ??
    (percentDecoded(url.password) || (user && process.env.CLICKHOUSE_PASSWORD) || '');
  // They go in a header, because servers and proxies log URLs.
  const auth = user || password ? `${user || 'default'}:${password}` : undefined;
  url.username = url.password = '';
  for (const key of ['user', 'password']) url.searchParams.delete(key);

  // A lone name is a database, as in ClickHouse's own clients. Any other path is a proxy's.
  const database = /^\/([^/]+)\/?$/.exec(url.pathname)?.[1];
  let endpoint = url;
  let mayBeProxy = false;
  if (database !== undefined && !url.searchParams.has('database')) {
    endpoint = new URL(`/${url.search}`, url);
    endpoint.searchParams.set('database', percentDecoded(database));
    mayBeProxy = true;
  }

  const post = async (sql: string, id: string, signal: AbortSignal): Promise<string> => {
    const target = new URL(endpoint);
    target.searchParams.set('query_id', id);
    const size = Buffer.byteLength(sql);
    if (size >= MAX_QUERY_SIZE) target.searchParams.set('max_query_size', String(size + 1));
    const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(target, { method: 'POST', auth, signal, agent: false }, resolve)
        .on('error', (error) => reject(explained(error)))
        .end(sql);
    });
    const body = await bodyOf(response);
    // If the root is not ClickHouse's, the name was a proxy's path after all.
    const isProxy = mayBeProxy && !body.startsWith('{') && exceptionIn(body) === undefined;
    mayBeProxy = false;
    if (isProxy) {
      endpoint = url;
      return post(sql, id, signal);
    }
    if (response.statusCode === 200) return body;
    throw new Error(`HTTP ${response.statusCode}: ${exceptionIn(body) ?? body}`);
  };

  const connection = new AbortController();
  let runningId: string | undefined;
  return {
    dialect: 'clickhouse',
    async query(sql) {
      runningId = randomUUID();
      const answer = post(`${sql} FORMAT JSONCompact`, runningId, connection.signal);
      return parseAnswer(await answer.finally(() => (runningId = undefined)));
    },
    async close() {
      const id = runningId;
      connection.abort();
      if (id === undefined) return;
      const kill = `KILL QUERY WHERE query_id = '${id}'`;
      await post(kill, randomUUID(), AbortSignal.timeout(CANCEL_MILLISECONDS)).catch(ignore);
    },
  };
}

function explained(error: NodeJS.ErrnoException): Error {
  if (!/SELF_SIGNED|UNABLE_TO_(?:VERIFY|GET_ISSUER)/.test(error.code ?? '')) return error;
  return new Error(`${error.message}. To trust it, set NODE_EXTRA_CA_CERTS to its issuer's file`);
}

/** Since version 24.11 a query that fails in mid-stream writes its reason and breaks the connection. */
async function bodyOf(response: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  // An iterator would lose the chunks that it had not yet handed over.
  response.on('data', (chunk: Buffer) => chunks.push(chunk));
  const isWhole = await finished(response).then(
    () => true,
    () => false,
  );
  const body = Buffer.concat(chunks).toString();
  if (isWhole) return body;
  throw new Error(exceptionIn(body) ?? 'the connection broke before the answer was complete');
}

function exceptionIn(body: string): string | undefined {
  return /Code: \d+.*DB::.*/.exec(body.slice(-EXCEPTION_LENGTH))?.[0];
}

/** A query that fails after its first rows were sent still has the status 200. */
function parseAnswer(body: string): QueryResult {
  let answer: Answer;
  try {
    answer = Object(JSON.parse(body)) as Answer;
  } catch {
    answer = { exception: exceptionIn(body) };
  }
  const { meta, data, exception } = answer;
  if (exception === undefined && Array.isArray(meta) && Array.isArray(data)) {
    return byColumn(
      meta.map(({ name }: { name: string }) => name),
      data,
    );
  }
  throw new Error(
    exception ?? "the answer is cut short, or is not from ClickHouse's HTTP interface",
  );
}
