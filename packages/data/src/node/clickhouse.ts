import { randomUUID } from 'node:crypto';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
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

  const post = async (sql: string, id: string, signal: AbortSignal): Promise<string> => {
    const target = new URL(url);
    target.searchParams.set('query_id', id);
    const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(target, { method: 'POST', auth, signal, agent: false }, resolve)
        .on('error', reject)
        .end(sql);
    });
    const body = await text(response);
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

function exceptionIn(body: string): string | undefined {
  return /Code: \d+.*DB::.*/.exec(body.slice(-4096))?.[0];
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
