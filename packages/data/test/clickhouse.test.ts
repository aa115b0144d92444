import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { readTable } from '@dpboot/data/node';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { listen } from './support/sources.js';
import { category, failure, number, people } from './support/tables.js';

const columns = [number('x', [0, 10])];

// A stand-in, for what versions newer than Debian's do. The real server is in databases.e2e.ts.
describe('ClickHouse over HTTP', () => {
  const result = (names, data) => JSON.stringify({ meta: names.map((name) => ({ name })), data });
  const safe = 'readonly=0 limit=0 offset=0 read_overflow_mode=throw';
  const table = (name, engine, full = engine, definition = '') => [
    'hr',
    name,
    engine,
    full,
    definition,
  ];

  /** A server whose table has three rows at the low bound. `answer` replies to a grouped query. */
  async function serve(
    answer = (response) => response.end(grouped),
    { settings = safe, tables = [table('people', 'MergeTree')], path = '/' } = {},
  ) {
    const requests = [];
    const host = await listen(
      createServer(async (request, response) => {
        const sql = await text(request);
        if (!request.url.startsWith(`${path}?`)) return response.writeHead(404).end('Not found');
        requests.push({ sql, url: request.url, authorization: request.headers.authorization });
        if (sql.startsWith('DESCRIBE')) response.end(result(['name', 'type'], [['x', 'Float64']]));
        else if (sql.includes('system.settings'))
          response.end(result(['settings'], settings ? [[settings]] : []));
        else if (sql.includes('engine_full')) {
          const keys = ['database', 'name', 'engine', 'engine_full', 'create_table_query'];
          response.end(
            result(
              keys,
              tables.filter(([, name]) => sql.includes(`name = '${name}'`)),
            ),
          );
        } else if (sql.includes('GROUP BY')) answer(response, sql);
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
    ['ann@HOST/hr', 's/e@cret'],
  ])('sends the password of %s in a header only', async (rest, variable) => {
    vi.stubEnv('CLICKHOUSE_PASSWORD', variable);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { host, requests } = await serve();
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

  it.each(['/proxy', '/a/b/'])("keeps a proxy's path %s", async (path) => {
    const { host, requests } = await serve(undefined, { path });
    expect(people(await readTable(`http://${host}${path}`, options))).toHaveLength(3);
    expect(requests.at(-1).url).not.toContain('database');
  });

  const reason = 'Code: 241. DB::Exception: Memory limit';
  it.each([
    ['24.11', `__exception__\r\n${reason}\n`, /Memory limit$/],
    [
      '25.11',
      `\r\n__exception__\r\ntag\r\n${reason}\n${'at\n'.repeat(4000)}38 tag\r\n__exception__\r\n`,
      /Memory limit$/,
    ],
    ['any version', '', /connection broke/],
  ])('gives the reason when %s breaks off in mid-stream', async (_, ending, message) => {
    const { host } = await serve((response) =>
      response.write(grouped.slice(0, -2) + ending, () => response.socket.end()),
    );
    expect((await failure(readTable(`http://${host}`, options))).message).toMatch(message);
  });

  it('overrides a limit, even one that system.settings hides', async () => {
    const { host, requests } = await serve();
    await readTable(`http://${host}/?limit=10&read_overflow_mode=break`, options);
    expect(requests.at(-1).sql).toContain(
      "SETTINGS read_overflow_mode = 'throw', limit = 0, offset = 0 FORMAT",
    );
  });

  it.each([
    ['readonly=1 limit=10', /limit=10.*readonly=2/],
    ['', /cuts results short/],
  ])('refuses the settings %j', async (settings, message) => {
    const { host } = await serve(undefined, { settings });
    expect((await failure(readTable(`http://${host}`, options))).message).toMatch(message);
  });

  it('notices a limit that it can neither see nor change', async () => {
    const { host } = await serve(
      (response) => response.end(result(['dp_text', 'dp_count'], [['a', '2']])),
      { settings: 'readonly=1 limit=0' },
    );
    const reading = readTable(`http://${host}`, { ...options, columns: [category('x', ['b'])] });
    expect((await failure(reading)).message).toMatch(/cut the result short/);
  });

  it.each([
    [table('people', 'SharedReplacingMergeTree')],
    [table('people', 'Distributed', "Distributed('{cluster}', 'hr', 'it\\'s', rand())")],
    [
      table(
        'people',
        'MaterializedView',
        '',
        "CREATE MATERIALIZED VIEW hr.people TO hr.`it's` (`x` Float64) AS SELECT 1",
      ),
    ],
  ])('reads %j with FINAL', async (first) => {
    const tables = [first, table("it\\'s", 'ReplicatedVersionedCollapsingMergeTree')];
    const { host, requests } = await serve(undefined, { tables });
    await readTable(`http://${host}`, options);
    expect(requests.at(-1).sql).toContain('FROM `people` FINAL GROUP BY');
  });

  it('lets a table grow under one statistic, but not between the questions of a study', async () => {
    const { host } = await serve((response) => response.end(grouped.replace('"3"', '"4"')));
    expect(people(await readTable(`http://${host}`, options))).toHaveLength(4);
    const study = { ...options, columns: [0, 1].map((part) => ({ ...columns[0], part })) };
    expect((await failure(readTable(`http://${host}`, study))).message).toMatch(/grew from 3 to 4/);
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
