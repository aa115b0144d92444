import { gzipSync } from 'node:zlib';
import { readCsv, readCsvHeader } from '@dpboot/data';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { category, failure, number, people } from '../support/tables.js';

const read = async (file, spec, options) =>
  people(await readCsv(file, { columns: [spec], ...options })).flat();
const lines = (line) => Array.from({ length: 20 }, (_, i) => `${line(i)}\n`).join('');
const [x, team] = [number('x'), category('team', ['Red'])];

describe("a survey tool's export", () => {
  const body = lines((i) => `${100 + i},${i % 2 ? 'No,Blue' : 'Yes,Red'},${i}`);
  it.each([
    [',Response,Response,Open-Ended Response\n', 1],
    [',,Response,\n', 1],
    ['Your number,Do you cycle?,Which team?,How far?\n', 1],
    [`Id,Cycle?,Team?,How far?\n${Array(4).fill('"{""ImportId"":""QID1""}"')}\n`, 2],
  ])('is refused with %j below its header, until that is skipped', async (extra, skipRows) => {
    const file = `id,cycles,team,x\n${extra}${body}`;
    for (const [spec, options] of [[team], [x], [team, { skipRows: skipRows - 1 || undefined }]]) {
      const error = await failure(read(file, spec, options));
      expect(error.argument).toBe('skipRows');
      expect(error.message).toContain(`Set skipRows (--skip-rows) to ${skipRows} `);
      expect(await read(file, spec, { skipRows })).toHaveLength(20);
    }
    expect(await read(file, team, { skipRows: 0 })).toHaveLength(20 + skipRows);
  });

  it.each([',Yes,Green,', ',Maybe,Red,unknown', '99,Maybe,Green,'])(
    'may start with %j',
    async (row) => {
      expect(await read(`id,cycles,team,x\n${row}\n${body}`, team)).toHaveLength(21);
    },
  );

  it('gets a hint when one word stands above the numbers', async () => {
    expect((await failure(read('id,x\n,kg\n1,2\n', x))).message).toContain('(--skip-rows)');
  });
});

describe('a footnote', () => {
  const body = `office,x\n${lines((i) => `o${i},${300 + i}`)}`;
  it.each([
    '"Counts are provisional, and",\n may be revised in spring.,\n',
    'Notes:,\nprovisional,\n',
    '* Provisional counts,\n',
    'Total,\nunaudited,\n',
    'All counts were rounded to tens\n',
  ])('such as %j is named, under any policy', async (note) => {
    for (const refuseMissing of [false, true]) {
      const { message } = await failure(read(body + note, x, { refuseMissing }));
      expect(message).toMatch(/^line 22 looks like a total or a note.*footnote/);
    }
  });

  it('is not a person with a long name and no value', async () => {
    expect(await read(`${body}Mary Jane Lee,\n`, x)).toHaveLength(21);
  });
});

// Each is what write.table(data.frame(team = c("Red", "Deep blue"), x = c(1.5, NA)), ...) writes.
describe("R's short header", () => {
  it.each([
    ['by default', '"team" "x"\n"1" "Red" 1.5\n"2" "Deep blue" NA\n'],
    ['with sep = ","', '"team","x"\n"1","Red",1.5\n"2","Deep blue",NA\n'],
    ['with sep = ";" and dec = ","', '"team";"x"\n"1";"Red";1,5\n"2";"Deep blue";NA\n'],
    ['with tabs and quote = FALSE', 'team\tx\n1\tRed\t1.5\n2\tDeep blue\tNA\n'],
    ['with row.names = FALSE', '"team" "x"\n"Red" 1.5\n"Deep blue" NA\n'],
  ])('is read %s', async (_, file) => {
    expect([await read(file, team), await read(file, x)]).toEqual([
      ['Red', ''],
      [1.5, null],
    ]);
    expect(await readCsvHeader(file)).toEqual(['team', 'x']);
  });

  it('is read above one column', async () => {
    expect(await read('"x"\n"1" 1.5\n"2" 3\n', x)).toEqual([1.5, 3]);
  });

  it('is not assumed of decimal commas without quotes', async () => {
    expect((await failure(read('id,x\n1,2,5\n2,3,5\n', x))).argument).toBe('delimiter');
  });
});

describe('gzip', () => {
  const [first, second] = [gzipSync(`x\n${'1\n'.repeat(100)}`), gzipSync('2\n'.repeat(100))];
  const zeros = (length) => Buffer.alloc(length);
  /** As a source may do, it fills one buffer again and again. */
  async function* inPieces(bytes, size) {
    const buffer = Buffer.alloc(size);
    for (let at = 0; at < bytes.length; at += size)
      yield buffer.subarray(0, bytes.copy(buffer, 0, at));
  }
  afterEach(() => void vi.restoreAllMocks());

  it.each([1, first.length, 2 ** 16])(
    'is read to its last member in pieces of %d',
    async (size) => {
      for (const members of [
        [first, second],
        [first, zeros(3), second, zeros(600)],
        [first, gzipSync(''), zeros(1), second],
      ]) {
        const values = await read(inPieces(Buffer.concat(members), size), x);
        expect(values).toEqual([...Array(100).fill(1), ...Array(100).fill(2)]);
      }
    },
  );

  it.each([
    ['text', [first, Buffer.from('3\n')]],
    ['text after padding', [first, zeros(9), Buffer.from('3\n')]],
    ['half a member', [first, zeros(9), second.subarray(0, -9)]],
    ['one byte of a member', [first, second.subarray(0, 1)]],
    ['a wrong checksum', [first.subarray(0, -8), zeros(8)]],
  ])('is refused if it ends with %s', async (_, members) => {
    expect((await failure(read(Buffer.concat(members), x))).message).toContain('damaged');
  });

  it('is read without zlib, as in a browser', async () => {
    vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
    expect(await read(first, x)).toHaveLength(100);
    expect((await failure(read(first.subarray(0, -4), x))).message).toContain('several members');
  });
});

it.each([
  ['Stata', '<stata_dta><header><release>118</release>'],
  ['Stata', '\x72\x02\x01\0\x02\0'],
  ['SPSS', '$FL2@(#) IBM SPSS STATISTICS'],
  ['SAS', `${'\0'.repeat(12)}\xc2\xea\x81\x60\xb3\x14\x11\xcf`],
  ['SAS', 'HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!'],
  ['.rds', 'X\n\0\0\0\x03\0\x04\x02\x02'],
  ['.RData', 'RDX3\nX\n\0\0\0\x03'],
])('names a %s file, gzipped or not', async (format, head) => {
  const bytes = Buffer.from(head, 'latin1');
  for (const file of [bytes, gzipSync(bytes)]) {
    const { message } = await failure(read(file, x));
    expect(message).toContain(format);
    expect(message).not.toContain('encoding');
  }
});
