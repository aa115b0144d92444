import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { readTable, redactSource } from '@dpboot/data/node';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createStandardTable, engineContract, freshName } from './support/engine-contract.js';
import { category, failure, number, people, scratchFolder } from './support/tables.js';

const folder = scratchFolder();
const columns = [number('x', [0, 10])];
const connection = await (await DuckDBInstance.create(':memory:')).connect();
const run = (sql, values?) => connection.run(sql, values);

function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function saveParquet(name, select) {
  await run(`COPY (${select}) TO '${join(folder, 'new')}' (FORMAT parquet)`);
  return save(name, readFileSync(join(folder, 'new')));
}

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

describe('text', () => {
  it('is told by its content, and reports its size', async () => {
    const content = gzipSync('PAR1\tx\n1\t2\n');
    const onProgress = vi.fn();
    expect(people(await readTable(save('a.parquet', content), { columns, onProgress }))).toEqual([
      [2],
    ]);
    expect(onProgress).toHaveBeenLastCalledWith({
      rows: 1,
      bytes: content.length,
      totalBytes: content.length,
    });
    expect(people(await readTable(save('b.csv', 'PAR1,x\n1,2\n'), { columns }))).toEqual([[2]]);
  });

  it('comes from standard input', async () => {
    const spy = vi.spyOn(process, 'stdin', 'get').mockReturnValue(new PassThrough().end('x\n3\n'));
    onTestFinished(() => spy.mockRestore());
    expect(people(await readTable('-', { columns }))).toEqual([[3]]);
  });

  it('says which file is not there', async () => {
    const error = await failure(readTable(join(folder, 'absent\x1b.csv'), { columns }));
    expect(error.code).toBe('FILE_FAILED');
    expect(error.message).toMatch(/absent.*no such file/);
  });
});

describe('Parquet', () => {
  engineContract(async (columns, rows, name) => {
    const table = await createStandardTable(run, columns, rows, name);
    const path = await saveParquet(freshName(), `FROM ${table}`);
    return (options) => readTable(path, options);
  });

  it('takes a path as a name and not as a pattern', async () => {
    await saveParquet("it's a1.parquet", 'SELECT 1 AS x');
    const path = await saveParquet("it's [a]?.parquet", 'SELECT 2 AS x');
    expect(people(await readTable(path, { columns }))).toEqual([[2]]);
  });

  it('reads a partitioned folder', async () => {
    mkdirSync(join(folder, 'parts'));
    await run(
      `COPY (FROM (VALUES (1, 'a'), (2, 'b')) t(x, g)) TO '${folder}/parts' (FORMAT parquet, PARTITION_BY (g))`,
    );
    const table = await readTable(join(folder, 'parts'), {
      columns: [...columns, category('g', ['b'])],
    });
    expect(people(table)).toEqual([
      [1, ''],
      [2, 'b'],
    ]);
  });

  it('reports a file that is cut short, and an empty folder', async () => {
    const whole = readFileSync(await saveParquet('whole', 'SELECT 1 AS x'));
    mkdirSync(join(folder, 'empty'));
    for (const path of [save('cut', whole.subarray(0, -9)), join(folder, 'empty')]) {
      expect((await failure(readTable(path, { columns }))).code).toBe('FILE_FAILED');
    }
  });

  it('stops on a signal', async () => {
    const path = await saveParquet('long', 'SELECT i / 1e5 AS x FROM range(1000000) r(i)');
    const controller = new AbortController();
    const reading = readTable(path, { columns, signal: controller.signal });
    controller.abort('stop');
    await expect(reading).rejects.toBe('stop');
  });
});

describe('ClickHouse over HTTP', () => {
  const result = (names, data) => JSON.stringify({ meta: names.map((name) => ({ name })), data });
  /** A server whose table has three rows at the low bound. `answer` replies to the main query. */
  async function serve(answer) {
    const requests = [];
    const host = await listen(
      createServer(async (request, response) => {
        const sql = await text(request);
        requests.push({ sql, url: request.url, authorization: request.headers.authorization });
        if (sql.startsWith('DESCRIBE')) response.end(result(['name', 'type'], [['x', 'Float64']]));
        else if (sql.includes('GROUP BY')) answer(response);
        else response.end(result(['dp_count'], [['3']]));
      }),
    );
    return { host, requests };
  }
  const grouped = result(['dp_0', 'dp_count'], [[0, '3']]);
  const options = { table: 'people', columns };

  it.each([
    ['ann:s%2Fe%40cret@HOST/?database=hr', undefined],
    ['HOST/?user=ann&password=s%2Fe%40cret&database=hr', undefined],
    ['ann@HOST/?database=hr', 's/e@cret'],
  ])('sends the password of %s in a header only', async (rest, variable) => {
    vi.stubEnv('CLICKHOUSE_PASSWORD', variable);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { host, requests } = await serve((response) => response.end(grouped));
    expect(people(await readTable(`http://${rest.replace('HOST', host)}`, options))).toEqual([
      [0],
      [0],
      [0],
    ]);
    for (const { url, authorization } of requests) {
      expect(url).toMatch(/^\/\?database=hr&query_id=[\w-]+$/);
      expect(authorization).toBe(`Basic ${btoa('ann:s/e@cret')}`);
    }
  });

  it.each([
    [
      403,
      'Code: 193. DB::Exception: bad password s/ecret or s%2Fecret\x1b[2J',
      /403.*bad password \*\*\*/,
    ],
    [200, `${grouped.slice(0, -2)}Code: 241. DB::Exception: Memory limit`, /Memory limit/],
    [200, grouped.replace('{', '{"exception":"Timeout",'), /Timeout/],
    [200, '<html>', /not from ClickHouse/],
    [302, '', /HTTP 302/],
  ])('fails without the password on status %d and %j', async (status, body, message) => {
    const { host } = await serve((response) => response.writeHead(status).end(body));
    const error = await failure(readTable(`http://ann:s%2Fecret@${host}`, options));
    expect(error.message).toMatch(message);
    expect(inspect(error, { depth: null })).not.toContain('ecret');
  });

  it('kills its query on a signal', async () => {
    const controller = new AbortController();
    const { host, requests } = await serve(() => controller.abort('stop'));
    await expect(
      readTable(`http://${host}`, { ...options, signal: controller.signal }),
    ).rejects.toBe('stop');
    const [query, kill] = requests.slice(-2);
    expect(kill.sql).toBe(`KILL QUERY WHERE query_id = '${query.url.split('=')[1]}'`);
  });
});

describe('PostgreSQL', () => {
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

describe('what is refused before any connection', () => {
  const server = async () => listen(createTcpServer(() => expect.unreachable('it connected')));

  it.each([
    ['table', 'postgres://ann:secret@HOST/hr', {}],
    ['table', 'http://ann:secret@HOST/wages.csv', {}],
    ['delimiter', 'postgres://ann:secret@HOST/hr', { table: 't', delimiter: ';' }],
    ['source', 'mysql://ann:secret@HOST/hr', { table: 't' }],
    ['source', 'postgres://ann:x/secret@HOST/hr', { table: 't' }],
    ['source', 'http://HOST/?password=x&secret', { table: 't' }],
    ['table', 'wages.csv', { table: 't' }],
    ['source', '', {}],
  ])('names %s for %s', async (argument, source, options) => {
    const error = await failure(
      readTable(source.replace('HOST', await server()), { columns, ...options }),
    );
    expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', argument });
    expect(error.message).not.toContain('secret');
  });

  it.each(['pg', '@duckdb/node-api'])('names the command that installs %s', async (driver) => {
    const source =
      driver === 'pg' ? `postgres://${await server()}/hr` : await saveParquet('c', 'SELECT 1 AS x');
    vi.resetModules();
    vi.doMock(driver, () => Promise.reject(new Error('Cannot find package')));
    onTestFinished(() => vi.doUnmock(driver));
    const { readTable } = await import('@dpboot/data/node');
    const error = await failure(
      readTable(source, { columns, table: driver === 'pg' ? 't' : undefined }),
    );
    expect(error.code).toBe('MISSING_DRIVER');
    expect(error.message).toContain(`npm install ${driver}`);
  });
});

describe('redactSource', () => {
  it.each([
    ['postgres://ann:secret@db:5432/hr', 'postgres://ann@db:5432/hr'],
    ['postgres://ann:s@e/c#r?e:t@db/hr', 'postgres://ann@db/hr'],
    ['postgres://ann:123/secret@db/hr', 'postgres://ann@db/hr'],
    ['postgres://ann://secret@db/hr', 'postgres://ann@db/hr'],
    ['postgres://ann@corp:secret@db/hr', 'postgres://ann@corp@db/hr'],
    ['postgres://ann:secret@/hr?host=/run', 'postgres://ann@/hr?host=/run'],
    ['postgres://ann:secret', 'postgres://ann'],
    ['postgres:/ann:secret@db', 'postgres:/ann@db'],
    ['ann:secret@db/hr', 'ann@db/hr'],
    ['jdbc:postgresql://db/hr?password=a&sslpassword=b', 'jdbc:postgresql://db/hr'],
    ['http://db:8123/?password=se@c&ret&user=ann@corp', 'http://db:8123/?user=ann@corp'],
    ["host=db password='a b=c' user=ann", 'host=db user=ann'],
    ['postgres://ann@db:5432/hr', 'postgres://ann@db:5432/hr'],
    ['http://[::1]:8123', 'http://[::1]:8123'],
    ['C:\\data\\ann@corp.csv', 'C:\\data\\ann@corp.csv'],
    ['/data/12:00/ann@corp.csv', '/data/12:00/ann@corp.csv'],
    ['a\x1b.csv', 'a\\u001b.csv'],
  ])('shows %j as %j', (source, shown) => {
    expect(redactSource(source)).toBe(shown);
  });
});
