import { readCsv } from '@dpboot/data';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { Layout } from '../../src/csv/layout.js';
import { PlainLines } from '../../src/csv/plain-lines.js';
import { binary, category, number } from '../support/tables.js';

const usual = (common, rare) =>
  fc.oneof({ weight: 25, arbitrary: fc.constantFrom(...common) }, fc.constantFrom(...rare));

const ODD = [
  '',
  ' ',
  '\u00a0',
  '""',
  '"a""b"',
  '"a\nb"',
  '"a" ',
  '"a"b',
  '"',
  'a"b',
  'é',
  '😀',
  'x',
  'z',
];
const CELLS = {
  x: usual(
    ['0', '1', '-0', '12.5', '1.234', '-99', '"7"', '.5', '5.', 'NA'],
    [...ODD, '-', '"1,5"', '-99.0', '1e3', '9007199254740993', '1.2.3', 'yes'],
  ),
  g: usual(['a', 'B', '"b"', 'é', 'other', ''], ODD),
  z: usual(['0', '1', '1.000', '"no"'], [...ODD, '2', '0,1', '0;1;1;1;1']),
};
const row = fc.tuple(...Object.values(CELLS));
const rows = fc.array(
  fc.oneof(
    { weight: 12, arbitrary: row },
    usual([['x', 'g', 'z'], ['', '', ''], []], [['1', 'a']]),
  ),
);

it('reads plain lines exactly as the general reader does, errors included', async () => {
  const fast = vi.spyOn(PlainLines.prototype, 'read');
  let linesReadFast = 0;
  const property = fc.asyncProperty(
    rows,
    fc.subarray([number('x'), category('g', ['a', 'b', 'é']), binary('z')], { minLength: 1 }),
    fc.record({
      delimiter: fc.constantFrom(',', ';', '\t'),
      ending: usual([''], [',']),
      width: usual([3], [1]),
      isQuoted: fc.boolean(),
    }),
    fc.record(
      {
        missingValues: fc.constant(['-99', '5.']),
        decimal: fc.constant('.'),
        blankRows: fc.constant('missing'),
        repeatedHeaders: fc.constant('skip'),
      },
      { requiredKeys: [] },
    ),
    async (rows, columns, { delimiter, ending, width, isQuoted }, options) => {
      const line = (cells) => `${cells.slice(0, width).join(delimiter)}${ending && delimiter}\n`;
      const start = `${['x', 'g', 'z'].slice(0, width).join(delimiter)}\n${line([1, 'a', 0]).repeat(21)}`;
      const text = rows.map(line).join('');
      // The first piece settles the layout, and the second is open to the fast path.
      async function* pieces() {
        yield Buffer.from(`${' '.repeat(512)}\n${start}`);
        yield Buffer.from(isQuoted ? text : text.replaceAll('"', ''));
      }
      const read = () =>
        readCsv(pieces(), { columns, headerLine: 2, ...options }).catch(({ message }) => message);
      const quick = await read();
      linesReadFast += fast.mock.contexts.at(0)?.count ?? 0;
      fast.mockClear();
      const off = vi.spyOn(Layout.prototype, 'shape').mockReturnValue(undefined);
      const general = await read();
      off.mockRestore();
      expect(quick).toEqual(general);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
  expect(linesReadFast).toBeGreaterThan(300);
});
