import { writeFileSync } from 'node:fs';
import { createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { readColumnNames, readTable, redactSource } from '@dpboot/data/node';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { listen } from './support/sources.js';
import { failure, number, people, scratchFolder } from './support/tables.js';

const folder = scratchFolder();
const columns = [number('x', [0, 10])];

function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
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

  it('names its columns', async () => {
    expect(await readColumnNames(save('c.csv', 'x;y z\n1;2\n'))).toEqual(['x', 'y z']);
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

describe('what is refused before any connection', () => {
  const server = async () => listen(createTcpServer(() => expect.unreachable('it connected')));

  it.each([
    ['table', 'postgres://ann:secret@HOST/hr', {}],
    ['table', 'http://ann:secret@HOST/wages.csv', {}],
    ['delimiter', 'postgres://ann:secret@HOST/hr', { table: 't', delimiter: ';' }],
    ['source', 'mysql://ann:secret@HOST/hr', { table: 't' }],
    ['source', 'postgres://ann:x/secret@HOST/hr', { table: 't' }],
    ['source', 'http://HOST/?password=x&secret', { table: 't' }],
    ['source', 'postgres://ann:secret@HOST/hr?dbnmae=other', { table: 't' }],
    ['source', 'postgres://ann:secret@HOST/hr?schema=other', { table: 't' }],
    ['source', 'postgres://ann:secret@HOST/hr?sslmode=required', { table: 't' }],
    ['source', 'postgres://ann:secret@HOST/hr?sslmode=require&sslrootcert=system', { table: 't' }],
    ['source', 'postgres://ann:secret@HOST/hr?sslrootcert=absent.crt', { table: 't' }],
    ['source', 'postgres://ann:secret@HOST/hr?gssencmode=require', { table: 't' }],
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
      driver === 'pg'
        ? `postgres://${await server()}/hr`
        : join(import.meta.dirname, 'fixtures/nan-a.parquet');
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
