import { readCsv } from '@dpboot/data';
import { checkPreparation, preparedColumns, prepareTable } from '@dpboot/mechanisms/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { category, failure, number, people } from '../support/tables.js';

const prepared = (specs, options) => preparedColumns(specs, checkPreparation(options));
const read = async (file, specs, preparation, options) =>
  people(await readCsv(file, { columns: prepared(specs, preparation), ...options }));
const BY_ID = { person: 'id' };
const [x, arm] = [number('x'), category('arm', ['old', 'new'], 'missing')];

describe('a file with derive, where and person', () => {
  const file = 'ID;X;Arm\nann;1,5;Old\n bob;10;NEW.\n"ann";2,5;\ncy;None;old\nbob;4;odd\n';

  it("is read by the reader's rules", async () => {
    expect(await read(file, [x, arm], BY_ID)).toEqual([
      [2, 'old'],
      [7, null],
      [null, 'old'],
    ]);
    const derive = { x: 'if(isMissing(x), -1, 2 * x)' };
    expect(await read(file, [x], { derive, where: 'arm == "old"' })).toEqual([
      [3, 1],
      [null, 0],
      [null, 0],
      [-1, 1],
      [null, 0],
    ]);
  });

  it('refuses a missing value only in the entry of somebody who counts', async () => {
    const refusing = (spec, options) => read(file, [spec], options, { refuseMissing: true });
    expect(await refusing(x, { ...BY_ID, where: 'id != "cy"' })).toHaveLength(3);
    expect((await failure(refusing(x, BY_ID))).message).toMatch(
      /^column "x" of person "cy" is a missing value\. Set missing \(--missing\) to exclude/,
    );
    expect((await failure(refusing(arm, { where: 'x > 3' }))).message).toMatch(
      /^column "arm" of row 5 below the header is missing or not among/,
    );
  });

  it.each(['', ' NA', '-9.0'])('refuses the id %j', async (id) => {
    const reading = read(`id,x\n1,1\n${id},2\n`, [x], BY_ID, { missingValues: ['-9'] });
    expect(await failure(reading)).toMatchObject({
      argument: 'person',
      message: expect.stringMatching(/^line 3, column "id"/),
    });
  });

  it('asks about a blank row if it may be a person, and else skips it without a trace', async () => {
    const file = 'id,x\n1,1\n,\n2,2\n';
    expect((await failure(read(file, [x], { where: 'x > 1' }))).argument).toBe('blankRows');
    expect(await read(file, [x], { where: 'x > 1' }, { blankRows: 'missing' })).toHaveLength(3);
    const table = await readCsv(file, { columns: prepared([x], BY_ID) });
    expect(Object.keys(table)).toEqual(['kind', 'columns', 'prepared']);
  });

  it('reads the parts of a study at once, each as it is read alone', async () => {
    const derived = { derive: { x: 'log(x)' }, where: 'arm != "new"' };
    for (const preparations of [
      [{}, derived, {}],
      [BY_ID, { ...BY_ID, ...derived }],
    ]) {
      const parts = preparations.map((options) => prepared([x, arm], options));
      const columns = parts.flatMap((specs, part) => specs.map((spec) => ({ ...spec, part })));
      const alone = await Promise.all(parts.map((columns) => readCsv(file, { columns })));
      expect(await readCsv(file, { columns })).toEqual({
        kind: 'table',
        columns: {},
        parts: alone,
      });
    }
  });

  it('gives the table of the same rows in memory, over many pieces', async () => {
    const rows = Array.from({ length: 70_000 }, (_, row) => ({
      id: `person ${(row * 7919) % 3001}`,
      x: row % 11 ? (row % 997) / 8 : null,
      arm: ['old', 'new', 'odd'][row % 3],
    }));
    const text = rows.map(({ id, x, arm }) => `${id},${x},${arm}\n`).join('');
    const derive = { y: 'sum(x) / count(arm == "new")' };
    const columns = prepared([number('y'), x], { ...BY_ID, derive, where: 'x < 100' });
    const table = await readCsv(`id,x,arm\n${text}`, { columns });
    expect(table.columns.y).toHaveLength(3001);
    expect(table.columns).toEqual(prepareTable(rows, columns).columns);
  });

  it('refuses a decimal mark that shows only after rows had to be gathered under the other', async () => {
    const file = `id,x\n${'1,1.234\n'.repeat(50_000)}2,"2,5"\n3,"3,5"\n`;
    expect((await failure(read(file, [x], BY_ID))).message).toContain('settles which too late');
    expect(await read(file, [x], BY_ID, { decimal: ',' })).toEqual([[1234], [2.5], [3.5]]);
  });
});

describe('reading is stable', () => {
  /** The neighbours that are not refused agree in n and in `others`. It gives how many it compared. */
  async function expectStable(files, others, ...how) {
    const refused = (error) => (expect(error.name).toBe('DpbootError'), []);
    const readings = files.map((file) => read(file, ...how).then((table) => [table], refused));
    const [first, ...rest] = (await Promise.all(readings)).flat();
    for (const table of rest) {
      expect([table.length, others(table)]).toEqual([first.length, others(first)]);
    }
    return rest.length;
  }

  it('when a value in a lone column looks like a header', async () => {
    const wage = [number('wage')];
    expect(await read('wage\n11,5\n12,9\n13,9\n', wage, {})).toEqual([[11.5], [12.9], [13.9]]);
    const error = await failure(read('wage\nwage,x\n12,9\n13,9\n', wage, {}));
    expect(error.argument).toBe('headerLine');
  });

  it('when a row equals the header', async () => {
    const [file, g] = ['g,h\na,b\ng,h\na,c\n', [category('g', ['a'])]];
    expect((await failure(read(file, g, {}))).message).toMatch(/^line 3 .*--repeated-headers/);
    expect(await read(file, g, {}, { repeatedHeaders: 'keep' })).toHaveLength(3);
    expect(await read(file, g, {}, { repeatedHeaders: 'skip' })).toHaveLength(2);
  });

  it('when a row looks like a file in UTF-16', async () => {
    const row = Buffer.from('\ng\na\na\na\na\n', 'utf16le').toString('latin1');
    const file = Buffer.from(`g\n"x${row}"\nb\n`, 'latin1');
    const table = await read(file, [category('g', ['a', 'b'])], {}, { multilineCells: 'keep' });
    expect(table).toEqual([[''], ['b']]);
  });

  it('when a stray quote would swallow the rows down to the next', async () => {
    const file = (note) => `x,note\n1,a\n2,${note}\n3,b\n\n4,5ft 11"\n5,c\n`;
    expect(await read(file('hello'), [x], {})).toHaveLength(5);
    const { message } = await failure(read(file('"hello'), [x], {}));
    expect(message).toMatch(/from line 3 to line 6.*--multiline-cells/);
    expect(await read(file('"hello'), [x], {}, { multilineCells: 'keep' })).toHaveLength(3);
    expect(await read(file('"Yes, but\nonly, at\ntimes"'), [x], {})).toHaveLength(5);
    expect(await read(file('"Yes, but\nonly, at\ntimes, sadly"'), [x], {})).toHaveLength(5);
    for (const start of ['x,"note\n', 'x,note\nWage,"Note\n']) {
      const error = await failure(read(`${start}1,a"\n2,b\n`, [x], {}, { skipRows: 1 }));
      expect(error.argument).toBe('multilineCells');
    }
  });

  it("when the file's writer does not escape quotes", async () => {
    const note = fc.constantFrom('a', 'a', 'a', '', '"', '"a', 'a"', '""', '"a"');
    const notes = fc.array(fc.tuple(note, fc.nat(2)), { minLength: 6, maxLength: 6 });
    let compared = 0;
    const property = fc.asyncProperty(
      notes,
      fc.tuple(note, note),
      fc.constantFrom(',', '\t'),
      async (notes, own, delimiter) => {
        // The second and the fifth row are one person's.
        const changed = notes.with(1, [own[0], 0]).with(4, [own[1], 0]);
        const files = [notes, changed].map((rows) =>
          rows
            .map(([note, place], row) =>
              ['b', 'b'].toSpliced(place, 0, note).concat(row === 4 ? 1 : row, 7),
            )
            .reduce(
              (file, row) => `${file}\n${row.join(delimiter)}`,
              'p,q,r,id,x'.replaceAll(',', delimiter),
            ),
        );
        compared += await expectStable(files, (table) => table, [x], BY_ID);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 400 });
    expect(compared).toBeGreaterThan(20);
  });

  it('when one row is replaced by an awkward one', async () => {
    const lines = ['1', 'a', '1.234', '2,5', '2,a', 'a,2', '1;a', '"1",2,', '"2",3,4', '"1" 2'];
    const awkward = [...lines, 'x', 'x,y', 'y;x', ',', '"a\nx,y\n1,a"', '\ufeffx,y', 'sep=;'];
    const headers = ['x', 'x,', 'x,y', '"x"', '"x","y"'];
    let compared = 0;
    const property = fc.asyncProperty(
      fc.constantFrom(...headers),
      fc.constantFrom(x, category('x', ['a', '1', '2', '3'])),
      fc.constantFrom(...lines),
      fc.nat(2),
      fc.constantFrom(undefined, 'missing'),
      async (header, spec, common, place, blankRows) => {
        // Without the option a blank row is skipped, which the table then says.
        const files = awkward
          .filter((own) => blankRows || own !== ',')
          .map((own) => `${[header, ...Array(3).fill(common).with(place, own)].join('\n')}\n`);
        const others = (table) => table.toSpliced(place, 1);
        compared += await expectStable(files, others, [spec], {}, { blankRows });
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 50 });
    expect(compared).toBeGreaterThan(40);
  });

  it("when all of a person's rows are replaced by any number of others", async () => {
    const cells = fc.tuple(
      fc.constantFrom('1.234', '1.234', '2,5', '2,5', '2.5', '7', '7', ''),
      fc.constantFrom('old', 'new', 'odd', ''),
    );
    const rowsOf = (id) => fc.array(fc.tuple(fc.nat(9), id, cells), { minLength: 1, maxLength: 4 });
    const own = rowsOf(fc.constant(0));
    const specs = [number('me'), x, number('y'), arm];
    const preparation = {
      ...BY_ID,
      derive: { me: 'min(id)', y: 'count()' },
      where: 'arm != "odd"',
    };
    let compared = 0;
    const property = fc.asyncProperty(
      rowsOf(fc.constantFrom(1, 2)),
      own,
      own,
      async (common, a, b) => {
        const files = [a, b].map((rows) =>
          [...common, ...rows]
            .sort(([first], [second]) => first - second)
            .reduce((file, [, id, [x, arm]]) => `${file}${id},"${x}",${arm}\n`, 'id,x,arm\n'),
        );
        const others = (table) => table.filter(([me]) => me > 0);
        compared += await expectStable(files, others, specs, preparation);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
    expect(compared).toBeGreaterThan(40);
  });

  it('because it takes two people to settle a decimal comma, or row names', async () => {
    const file = (id) => `id;x\n1;2,5\n${id};3,5\n3;1.234\n`;
    expect((await failure(read(file(1), [x], BY_ID))).argument).toBe('decimal');
    expect(await read(file(2), [x], BY_ID)).toEqual([[2.5], [3.5], [1234]]);
    const named = (id) => `id\tx\n1\t1\t5\n2\t${id}\t6\n3\t3\t\n`;
    expect((await failure(read(named(1), [x], BY_ID))).argument).toBe('delimiter');
    expect(await read(named(2), [x], BY_ID)).toEqual([[5], [6], [null]]);
  });
});
