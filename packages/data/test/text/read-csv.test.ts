import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { readCsv, readCsvHeader } from '@dpboot/data';
import { groupMeans, insecureSeededRandom, mean, privateBootstrap } from '@dpboot/mechanisms';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { binary, category, failure, number, people } from '../support/tables.js';

const columns = [number('wage'), category('région', ['south', 'Zürich']), binary('parttime')];
const CLEAN = `name,wage,région,parttime
Ann,354.94,south,0
Bo,1234.5,Zürich,1
Cy,12000,west,0
Di,-20.5,south,1
`;
const PEOPLE = [
  [354.94, 'south', 0],
  [1234.5, 'Zürich', 1],
  [12000, '', 0],
  [-20.5, 'south', 1],
];

const utf16 = (text) => Buffer.from(text, 'utf16le');
// Windows-1252 is Latin-1 with the euro sign at 0x80.
const western = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
const german = CLEAN.replaceAll(',', ';')
  .replace('354.94', '354,94 €')
  .replace('1234.5', '1.234,50 €')
  .replace('12000', '12.000 €')
  .replace('-20.5', '-20,50 €');

const SAVED = {
  'as it is': CLEAN,
  'with a byte-order mark': Buffer.from(`\ufeff${CLEAN.replace('name', '"name"')}`),
  'as text with a byte-order mark': `\ufeff${CLEAN.replace('name', '"na,me"')}`,
  'in UTF-16LE': utf16(`\ufeff${CLEAN}`),
  'in UTF-16BE': utf16(`\ufeff${CLEAN}`).swap16(),
  'in UTF-16LE without a mark': utf16(CLEAN),
  'in UTF-16BE without a mark': utf16(CLEAN).swap16(),
  'by a German Excel': western(german.replaceAll('\n', '\r\n')),
  'in two encodings': Buffer.concat([
    Buffer.from(CLEAN.split('Bo')[0]),
    western(`Bo${CLEAN.split('Bo')[1]}`),
  ]),
  'with decomposed accents': CLEAN.normalize('NFD'),
  'with CR': CLEAN.replaceAll('\n', '\r'),
  'with CR CR LF': CLEAN.replaceAll('\n', '\r\r\n'),
  'with mixed line endings': CLEAN.replace('\n', '\r').replace('\n', '\r\n'),
  'with no last line ending': CLEAN.trim(),
  'with an end-of-file mark': `${CLEAN}\x1a`,
  'with tabs': CLEAN.replaceAll(',', '\t'),
  'with bars': CLEAN.replaceAll(',', '|'),
  'with a sep= line': `sep=:\n${CLEAN.replaceAll(',', ':')}`,
  'all in quotes': CLEAN.replace(/[^,\n]+/g, '"$&"'),
  'with a space before each quote': CLEAN.replace(/[^,\n]+/g, ' "$&"'),
  'with spaces and capitals': CLEAN.toUpperCase().replaceAll(',', ' ,\u00a0'),
  'in full width and with full stops': CLEAN.replace('354.94', '３５４．９４').replace(
    'south',
    'ｓouth.',
  ),
  'as accounts': CLEAN.replace('1234.5', '"$1,234.50"')
    .replace('12000', '"12,000"')
    .replace('-20.5', '($20.50)'),
  'with words for outcomes': CLEAN.replace(',0\n', ',No\n')
    .replace(',1\n', ',TRUE\n')
    .replace(',0\n', ',f\n'),
  'with blank rows': `\n \n${CLEAN.replaceAll('\n', '\n,,,\n\n')}`,
  'with titles': `Wages, March\n"Draft" 2\nExported,2024-03-01,,\n\n${CLEAN}`,
  'with a title that opens a quote': `"Wages\n${CLEAN}`,
  'with a delimiter after each line': CLEAN.replaceAll('\n', ',\n'),
  'with a delimiter after each row': CLEAN.replace(/\d\n/g, (end) => `${end[0]},\n`),
  'with a line break in a cell': CLEAN.replace('Bo', '"B,""o""\r\n\r\n1,2,3"'),
  gzipped: gzipSync(CLEAN),
  'gzipped in two members': Buffer.concat([
    gzipSync(CLEAN.slice(0, 40)),
    gzipSync(CLEAN.slice(40)),
  ]),
  'gzipped UTF-16': gzipSync(utf16(`\ufeff${german}`)),
};

async function* inPieces(bytes, size) {
  for (let start = 0; start < bytes.length; start += size)
    yield bytes.subarray(start, start + size);
}

describe('a file as people save it', () => {
  it.each(Object.entries(SAVED))('is read %s', async (_, file) => {
    const table = await readCsv(file, { columns });
    expect(people(table)).toEqual(PEOPLE);
    expect({ ...table, skippedLine: undefined }).toEqual(await readCsv(CLEAN, { columns }));
    expect(await readCsv(inPieces(Buffer.from(file), 1), { columns })).toEqual(table);
    expect((await readCsvHeader(file)).slice(1).join().toLowerCase()).toBe('wage,région,parttime');
  });

  it('gives the same release under the same seed', async () => {
    const statistic = groupMeans({
      column: 'wage',
      bounds: [0, 2500],
      by: 'région',
      groups: ['south'],
    });
    const release = async (file) =>
      privateBootstrap(await readCsv(file, { columns: statistic.columns }), statistic, {
        privacy: { epsilon: 1, delta: 1e-6 },
        random: insecureSeededRandom(1),
        replicates: 50,
      });
    const body = (text) => text + text.slice(text.indexOf('\n') + 1).repeat(200);
    const clean = await release(body(CLEAN));
    expect(clean.parameters[0].values).not.toBeNull();
    expect(await release(western(body(german)))).toEqual(clean);
  });

  it('keeps values and line numbers wherever the pieces are cut', async () => {
    const note = fc.string({ unit: fc.constantFrom(...'a é€😀,;"\n') });
    const rows = fc.array(fc.tuple(note, fc.double({ noNaN: true })), { minLength: 1 });
    const ending = fc.constantFrom('\n', '\r\n', '\r');
    await fc.assert(
      fc.asyncProperty(rows, ending, fc.integer({ min: 1, max: 40 }), async (rows, end, size) => {
        const lines = rows.map(([text, x]) => `"${text.replaceAll('"', '""')}",${x}\n`);
        // The padding takes the rows past what is sampled for the header.
        const file = `note,x\n${'padding,0\n'.repeat(130)}${lines.join('')}`;
        const read = (text) =>
          readCsv(inPieces(Buffer.from(text.replaceAll('\n', end)), size), {
            columns: [number('x')],
            multilineCells: 'keep',
          });
        expect([...(await read(file)).columns.x].slice(130)).toEqual(rows.map(([, x]) => x + 0));
        const { message } = await failure(read(`${file}a,b`));
        expect(message).toContain(`line ${file.split('\n').length},`);
      }),
    );
  });
});

describe('sources', () => {
  it.each([
    ['as long as', 30, 30],
    ['longer than', 60, 10],
    ['shorter than', 10, 60],
  ])('keeps every row of a large file whose first rows are %s the rest', async (_, first, rest) => {
    const wages = Float64Array.from({ length: 150_000 }, (__, row) => row % 977);
    const lines = Array.from(wages, (wage, row) => {
      const name = 'x'.repeat(row < 70_000 ? first : rest);
      return `${name},${wage},${row % 2 ? 'south' : 'Zürich'}\n`;
    });
    const text = `name,wage,région\n${lines.join('')}`;
    const table = await readCsv(text, { columns: columns.slice(0, 2) });
    const { codes, labels } = table.columns.région;
    expect([table.columns.wage.length, codes.length]).toEqual([wages.length, wages.length]);
    const isKept = (wage, row) =>
      table.columns.wage[row] === wage && labels[codes[row]] === (row % 2 ? 'south' : 'Zürich');
    expect(wages.every(isKept)).toBe(true);
  });

  const bytes = new TextEncoder().encode(CLEAN);
  it.each([
    ['an ArrayBuffer', () => bytes.buffer],
    ['a view', () => Buffer.from(`junk${CLEAN}`).subarray(4)],
    ['a Blob', () => new Blob([gzipSync(CLEAN)])],
    ['a ReadableStream', () => new Blob([bytes]).stream()],
    ['a Node stream', () => Readable.from([Buffer.from(bytes)])],
  ])('takes %s', async (_, source) => {
    expect(people(await readCsv(source(), { columns }))).toEqual(PEOPLE);
  });

  const long = `x\n${'1.5\n'.repeat(100_000)}`;
  const x = [number('x')];

  it('reports progress up to the whole', async () => {
    const reports = [];
    const table = await readCsv(long, { columns: x, onProgress: (report) => reports.push(report) });
    expect(table.columns.x).toEqual(new Float64Array(100_000).fill(1.5));
    expect(reports.length).toBeGreaterThan(3);
    expect(reports.at(-1)).toEqual({ rows: 100_000, bytes: long.length, totalBytes: long.length });
  });

  it.each([
    ['text', Buffer.from(long)],
    ['gzip', gzipSync(long).subarray(0, -8)],
    ['nothing', Buffer.alloc(0)],
  ])('stops on a signal while a stream of %s is stalled, and closes it', async (_, start) => {
    const controller = new AbortController();
    let isClosed = false;
    const stream = new ReadableStream({
      start: (queue) => queue.enqueue(start),
      pull: () => void setTimeout(() => controller.abort('stop')),
      cancel: () => void (isClosed = true),
    });
    await expect(readCsv(stream, { columns: x, signal: controller.signal })).rejects.toBe('stop');
    await expect.poll(() => isClosed).toBe(true);
  });

  it('reads only the start for the header', async () => {
    let isClosed = false;
    async function* endless() {
      try {
        for (;;) yield Buffer.from('a;b\n');
      } finally {
        isClosed = true;
      }
    }
    expect(await readCsvHeader(endless())).toEqual(['a', 'b']);
    await expect.poll(() => isClosed).toBe(true);
  });

  it("passes on a source's own error, also from under gzip", async () => {
    async function* broken() {
      yield gzipSync(long, { level: 0 }).subarray(0, 9000);
      throw new RangeError('disk');
    }
    await expect(readCsv(broken(), { columns: x })).rejects.toThrow(RangeError);
  });

  it.each([
    [gzipSync(long).subarray(0, -4), /cut short/],
    [Buffer.from('PK\x03\x04....'), /Excel/],
    [Buffer.from('\xff\xfe\0\0x\0\0\0', 'latin1'), /UTF-32/],
    [Buffer.alloc(100), /zero bytes/],
    ['', /empty/],
    [42, /source must be/],
    [Readable.from(['x\n1\n']), /stream of bytes/],
  ])('names what is not text (%#)', async (source, message) => {
    expect((await failure(readCsv(source, { columns: x }))).message).toMatch(message);
  });
});

describe('the header', () => {
  const arm = category('arm', ['arm', 'b']);
  it.each([
    ['under a title that is its name', 'Arm\nid,arm\n1,b\n', [['b']]],
    ['under such a title with padding', 'Arm,\nid,arm\n1,b\n', [['b']]],
    ['above a value that is its name', 'id,arm\n1,arm\n2,b\n', [['arm'], ['b']]],
    ['alone above such a value', 'arm\narm\nb\n', [['arm'], ['b']]],
    ['beside an index', ',arm\n0,arm\n', [['arm']]],
    ['beside its other letter case', 'ARM,arm\nb,arm\n', [['arm']]],
    ['after a comment mark', '# arm,id\nb,1\n', [['b']]],
    ['with no rows', 'id,arm', []],
  ])('is found %s', async (_, file, rows) => {
    expect(people(await readCsv(file, { columns: [arm] }))).toEqual(rows);
  });

  it.each([
    ['wage\n1,5\n2,5\n', ['wage']],
    ['wage, net;id\n1,5;1\n2,5;2\n', ['wage, net', 'id']],
    ['a,b\nx;y,1\n', ['a', 'b']],
    [',a\n0,1\n', ['a']],
    ['Wages, March\n\nid,wage\n1,2\n', ['id', 'wage']],
    ['Title;;\n2019;2020;2021\n1;2;3\n', ['2019', '2020', '2021']],
    ['name\nLee, Ann\nBo\nCy\nDi\n', ['name']],
    ['a,b\n1,2\n1,2,3\n4,5,6\n7,8,9\n', ['a', 'b']],
  ])('of %j is %j', async (file, names) => {
    expect(await readCsvHeader(file)).toEqual(names);
  });

  it('can be given, far down', async () => {
    const file = `${'wage,région,parttime\n'.repeat(200)}${CLEAN.replaceAll(',', ' ')}`;
    expect(people(await readCsv(file, { columns, headerLine: 201, delimiter: ' ' }))).toEqual(
      PEOPLE,
    );
  });
});

describe('what is broken or ambiguous', () => {
  const FLAGS = { headerLine: '--header-line', delimiter: '--delimiter', encoding: '--encoding' };
  const [x, g] = [number('x'), category('g', ['Łódź', 'b'])];
  const polish = Buffer.from('id,g\n1,b\n2,\xa3\xf3d\x9f\n', 'latin1');

  it.each([
    ['id,x,y\n1,2,3\n2,1,234,5\n', x, 'delimiter', /^line 3 does not end at column "y"/],
    ['id,x,y\n1,2,3\n2,1,234,\n', x, 'delimiter', /^line 3 .* but line 2 has 3/],
    ['id,x,y\n1,2,3\n2,3', x, 'delimiter', /^line 3 ends before column "y"/],
    ['x,y\n"1",2,3\n', x, 'delimiter', /^line 2 .* the header on line 1 has 2/],
    ['id,x\n"a,b","2\n3,4\n', x, 'delimiter', /^line 2, column "x": .* never closed/],
    ['id,x\n1,2\n"a"b,3\n"c",4\n', x, 'delimiter', /^line 3, column "id": .* after its closing/],
    ['x, net;id\n1,5;1\n2,5;2\n', x, 'delimiter', /^line 1 names the column "x" if ","/],
    ['Variable:,g,\nid,g,y\n1,b,2\n', g, 'headerLine', /line 1 and line 2 both/],
    ['id,kind\n1,g\n2,b\n', g, 'headerLine', /no column "g".*"id", "kind".*header is line 2/],
    ['G\nid,kind\n1,b\n', g, 'headerLine', /may be a title above a header on line 2/],
    [polish, g, 'encoding', /^line 3, column "g": "£ódŸ"/],
    ['id,g\n1,\ufffdód\ufffd\n', g, 'encoding', /^line 2, column "g"/],
  ])('stops at %j', async (file, spec, option, message) => {
    const error = await failure(readCsv(file, { columns: [spec] }));
    expect(error.message).toMatch(message);
    expect(error.message).toContain(`${option} (${FLAGS[option]})`);
    expect(error.argument).toBe(option);
  });

  it('is settled by the option', async () => {
    const read = async (file, spec, options) =>
      people(await readCsv(file, { columns: [spec], ...options }));
    expect(await read(polish, g, { encoding: 'windows-1250' })).toEqual([['b'], ['Łódź']]);
    expect(await read('Variable:,g,\nid,g,y\n1,b,2\n', g, { headerLine: 2 })).toEqual([['b']]);
    expect(await read('x, net;id\n1,5;1\n', x, { delimiter: ',' })).toEqual([[1]]);
    expect(await read('x\tid\n1\t2\n', x, { delimiter: 'tab' })).toEqual([[1]]);
  });

  it.each(['Total,5,2', 'Sum:,7,', ',5,', 'Source: the survey,,'])(
    'does not count %j as a person',
    async (last) => {
      const error = await failure(
        readCsv(`name,x,y\nAnn,2,1\nBo,3,1\n${last}\n\n`, { columns: [x] }),
      );
      expect(error.message).toMatch(/^line 4 looks like a total or a note/);
    },
  );

  it.each(['Total,4,1', 'Cy,5,1', 'Cy Lee,,', ',4,1'])('counts %j as a person', async (last) => {
    const table = await readCsv(`name,x,y\nAnn,2,1\nBo,3,1\n${last}\n`, { columns: [x] });
    expect(table.columns.x).toHaveLength(3);
  });

  it('does not count a row of units as a person', async () => {
    const file = 'g,x,y\ntext,kg,-\nb,1,2\n';
    expect((await failure(readCsv(file, { columns: [g] }))).message).toMatch(/^line 2 .* units/);
    expect(people(await readCsv(file, { columns: [g], missingValues: ['-'] }))).toHaveLength(2);
  });

  it('names a column that is absent or doubled', async () => {
    const absent = await failure(readCsv(`Title\n${german}`, { columns: [number('wage'), x] }));
    expect(absent.code).toBe('UNKNOWN_COLUMN');
    expect(absent.message).toContain('no column "x". The columns are: "name", "wage"');
    expect((await failure(readCsv('x,y, x\n1,2,3\n', { columns: [x] }))).message).toContain(
      '[1, 3]',
    );
  });

  it('shortens cells and shows no control characters', async () => {
    const file = `x\n\x1b[2J\u202e\x9b${'a'.repeat(9000)}\n`;
    expect((await failure(readCsv(file, { columns: [x] }))).message.length).toBeLessThan(300);
  });

  async function* endless(start, piece) {
    yield Buffer.from(start);
    for (const bytes = Buffer.from(piece.repeat(2 ** 15)); ;) yield bytes;
  }
  it.each([
    ['a first line', endless('', 'ab'), /^line 1 .* 4000000 characters/],
    ['a later line', endless(`x\n${'1\n'.repeat(200)}`, 'ab'), /^line 202 .* 4000000 characters/],
    ['a quoted cell', endless('x,y\n1,"', 'a\n'), /^line 2 .* 4000000 characters/],
    ['a header', `x${',a'.repeat(50_000)}\n`, /^line 1 .* 50000 columns/],
  ])('refuses %s past the limit', async (_, source, message) => {
    const error = await failure(readCsv(source, { columns: [x] }));
    expect(error.code).toBe('LIMIT_EXCEEDED');
    expect(error.message).toMatch(message);
  });

  it('throws nothing but its own errors, whatever the text', async () => {
    const text = fc.string({
      unit: fc.constantFrom(...'xg1,,;."\n\n\r \t'),
      maxLength: 40,
      size: 'max',
    });
    await fc.assert(
      fc.asyncProperty(text, fc.constantFrom([x], [g], [x, g]), async (file, columns) => {
        for (const reading of [() => readCsv(file, { columns }), () => readCsvHeader(file)]) {
          await reading().catch((error) => expect(error.name, error.stack).toBe('DpbootError'));
        }
      }),
      { numRuns: 2000 },
    );
  });

  it.each([
    ['columns', { columns: [] }],
    ['columns', { columns: ['x'] }],
    ['columns', { columns: [x, x] }],
    ['delimiter', { delimiter: '"' }],
    ['decimal', { decimal: 'comma' }],
    ['encoding', { encoding: 'klingon' }],
    ['blankRows', { blankRows: true }],
    ['headerLine', { headerLine: 0 }],
    ['headerLine', { headerLine: 9 }],
    ['missingValues', { missingValues: '-999' }],
    ['refuseMissing', { refuseMissing: 'yes' }],
    ['onProgress', { onProgress: true }],
    ['signal', { signal: {} }],
    ['options', { seperator: ';' }],
  ])('refuses a bad %s', async (argument, change) => {
    expect((await failure(readCsv('x\n1\n', { columns: [x], ...change }))).argument).toBe(argument);
  });
});

describe.each([
  ['a lone column', 'x\n1\n\n3\n', 3, [1, NaN, 3]],
  ['the first row', 'x\r\n\r\n1\r\n3', 2, [NaN, 1, 3]],
  ['the last row', 'x\n1\n3\n\n', 4, [1, 3, NaN]],
  ['the last row, with CR', 'x\r1\r3\r\r', 4, [1, 3, NaN]],
  ['a file from DOS', 'x\r\n1\r\n\r\n3\r\n\x1a', 3, [1, NaN, 3]],
  ['two columns', 'x,y\n1,2\n\n,\n3,4\n\n', 4, [1, NaN, 3]],
])('a blank row that may be a person, in %s', (_, file, line, withMissing) => {
  const statistic = mean({ column: 'x', bounds: [0, 10] });
  const read = (blankRows) => readCsv(file, { columns: statistic.columns, blankRows });
  const size = async (blankRows, missing) =>
    privateBootstrap(await read(blankRows), statistic, {
      privacy: { epsilon: 1, delta: 1e-6 },
      replicates: 10,
      resampleSize: 'all',
      missing,
    }).n;

  it('is skipped, but a fill must be told what it means', async () => {
    expect(await size(undefined, 'refuse')).toBe(2);
    expect(await failure(size(undefined, { fill: 0 }))).toMatchObject({
      argument: 'blankRows',
      message: expect.stringMatching(new RegExp(`^line ${line} is blank.*--blank-rows`)),
    });
    expect(await size('skip', { fill: 0 })).toBe(2);
  });

  it('counts as a person when asked', async () => {
    expect(Array.from((await read('missing')).columns.x)).toEqual(withMissing);
    expect(await size('missing', { fill: 0 })).toBe(3);
  });
});
