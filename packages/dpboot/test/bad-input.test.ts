import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  argv,
  BUDGET,
  EXAMPLE,
  QUICK,
  run,
  runJson,
  scratch,
  smallMean,
} from './support/harness.js';

const budget = BUDGET.join(' ');
const mean = 'mean --column x --bounds 0:1';
const linear = `linear-regression --outcome y --bounds 0:1 ${budget}`;

// The data file does not exist, so each of these is found before the data is opened.
test.each([
  [`mean --column x ${budget}`, /--bounds <low:high> is required: public limits/],
  [`mean --column x --bounds 5:0 ${budget}`, /--bounds must be LOW:HIGH.*"5:0"/],
  [`mean --column x --bounds :5 ${budget}`, /--bounds must be/],
  [`mean --column x --bounds 0:1e305 ${budget}`, /--bounds must be within/],
  [`${mean} --column y ${budget}`, /--column is given twice/],
  [mean, /give --epsilon and --delta/],
  [`${mean} --epsilon 1`, /--delta is needed/],
  [`${mean} --epsilon 0 --delta 1e-6`, /--epsilon must be .* above 0, got 0/],
  [`${mean} --epsilon -1 --delta 1e-6`, /--epsilon must be .* above 0, got -1/],
  [`${mean} --epsilon 0,5 --delta 1e-6`, /decimal point/],
  [`${mean} --epsilon 1 --delta 0`, /--delta must be/],
  [`${mean} --epsilon 1 --delta 1`, /--delta must be/],
  [`${mean} ${budget} --mu 1`, /not both/],
  [`${mean} ${budget} --accounting asymptotic`, /goes with --mu/],
  [`${mean} ${budget} --level 95`, /--level .* give 0.95/],
  [`${mean} ${budget} --level 95%`, /--level .* give 0.95/],
  [`${mean} ${budget} --method best`, /--method must be one of/],
  [`${mean} ${budget} --side left`, /--side must be one of/],
  [`${mean} ${budget} --replicates 1e9`, /--replicates must be .* to 1000000/],
  [`${mean} ${budget} --resample-size 0.5`, /--resample-size must be/],
  [`${mean} ${budget} --threads 0`, /--threads must be/],
  [`${mean} ${budget} --insecure-seed -1`, /--insecure-seed must be/],
  [`${mean} ${budget} --missing fill`, /give --fill/],
  [`${mean} ${budget} --missing drop --fill 0`, /--fill goes with/],
  [`${mean} ${budget} --fill abc`, /--fill must be a value that column "x" can hold/],
  [`${mean} ${budget} --fill y=1`, /--fill must be .* any of x/],
  [`${mean} ${budget} --header-line 0`, /--header-line must be/],
  [`${mean} ${budget} --table t`, /^error: --table is only for a database/],
  [`${mean} ${budget} --out --force`, /--out must be followed by a value/],
  [`${mean} ${budget} --levle 0.9`, /Did you mean --level/],
  [`${linear} --feature x=0,18`, /x=levels:0,18/],
  [`${linear} --feature x=0,5:1,5`, /--feature must be LOW:HIGH/],
  [`${linear} --feature x=0:1 --feature x=0:2`, /--feature must all differ/],
  [`${linear} --feature y=0:1`, /--outcome and --feature must/],
  [`${linear} --feature x=a,,b`, /no empty item/],
])('%s is a usage error', async (line, message) => {
  const [command, ...flags] = line.split(' ');
  const { status, stdout, stderr } = await run([command, 'absent.csv', ...flags]);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^error: .*\n$/);
});

test.each(
  argv`--bounds --epsilon --delta --mu --level --omega --replicates --resample-size --threads --insecure-seed --header-line`,
)('%s refuses what is not a finite decimal', async (flag) => {
  for (const text of ['NaN', 'Infinity', '1e999', '', '0x10', '1x']) {
    const { status, stderr } = await run(['mean', 'absent.csv', flag, text]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`${flag} must be`)]);
  }
});

test.each([
  ['', /empty|no rows|no header/],
  ['x\n', /no rows/],
  ['x\n1\n', /only one row/],
  ['a,b\n1,2\n', /no column "x".*"a", "b"/],
  ['x,y\n1,2\n,3\n', /line 3, column "x".*Set --missing/],
])('the data %j fails with its cause', async (content, message) => {
  const path = scratch()('data.csv', content);
  const { status, stdout, stderr } = await run(
    argv`mean ${path} --column x --bounds 0:1 ${BUDGET} --json`,
  );
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(message);
});

test.each([
  ['constant data', Array(50).fill(3), '0:10'],
  ['ties', Array.from({ length: 50 }, (_, i) => i % 2), '0:1'],
  ['two rows', [1, 2], '-5:5'],
  [
    'values near 1e300',
    Array.from({ length: 50 }, (_, i) => (i % 2 ? 1e300 : -9e299)),
    '-1e300:1e300',
  ],
  ['values far outside the bounds', [1e300, -1e300, 1e300], '0:1e-100'],
])('%s give a finite interval by every method, and a report', async (_, values, bounds) => {
  const file = scratch();
  const [data, out, report] = [
    file('data.csv', `x\n${values.join('\n')}`),
    file('out.json'),
    file('out.html'),
  ];
  const first = await run(
    argv`mean ${data} --column x --bounds ${bounds} ${BUDGET} --insecure-seed 1 --out ${out} --report ${report}`,
  );
  expect(first.status, first.stderr).toBe(0);
  expect(first.stdout + readFileSync(report, 'utf8')).not.toMatch(/NaN|Infinity|∞|undefined/);
  for (const method of ['calibrated', 'deconvolution', 'asymptotic']) {
    const [{ lower, estimate, upper }] = (await runJson(argv`interval ${out} --method ${method}`))
      .intervals;
    expect([lower, estimate, upper].every(Number.isFinite)).toBe(true);
    expect(lower).toBeLessThanOrEqual(upper);
  }
});

test('a very large ε, a δ above 1/n and a seed each draw a warning', async () => {
  const { status, stdout, stderr } = await run(
    argv`${smallMean(scratch())} --epsilon 20 --delta 0.01 --insecure-seed 1`,
  );
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /^warning: Not private.*\nwarning: ε is above.*\nwarning: δ is above 1\/n.*\n$/,
  );
  expect(stdout).toContain('There is no guarantee');
});

test('missing values are dropped or filled as asked', async () => {
  const path = scratch()('data.csv', 'x,y\n1,0\n,0\n-999,0\n0,0\n');
  const args = argv`proportion ${path} --column x --missing-value -999 ${BUDGET} ${QUICK}`;
  expect((await runJson(argv`${args} --missing drop`)).release).toMatchObject({
    n: 2,
    missing: 'drop',
  });
  expect((await runJson(argv`${args} --missing fill --fill no`)).release).toMatchObject({
    n: 4,
    missing: { fill: false },
  });
});

test.each([
  (url) => [url],
  (url) => ['interval', url],
  (url) => ['ledger', 'show', url],
  (url) => ['mean', EXAMPLE, `--source=${url}`],
  (url) => ['mean', EXAMPLE, '--bounds', url],
  (url) => argv`${mean.split(' ')} ${url} ${BUDGET}`,
  () => ['mean', EXAMPLE, ...argv`--column x --bounds 0:1 --password=hunter2`],
])('a password is not printed, wherever it is put (%#)', async (args) => {
  const { status, stdout, stderr } = await run(
    args(`postgres://ann:hunter2${'x'.repeat(60)}@localhost/hr`),
  );
  expect(status).not.toBe(0);
  expect(stdout + stderr).not.toContain('hunter2');
});

test('a blank row that may be a person draws a warning, and stops a fill until it is settled', async () => {
  const mean = argv`mean ${scratch()('gaps.csv', 'x\n1\n\n3\n')} --column x --bounds 0:10 ${BUDGET} ${QUICK}`;
  expect(await run(mean)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/line 3.*--blank-rows/),
  });
  expect(await run([...mean, '--fill', '0'])).toMatchObject({
    stdout: '',
    stderr: expect.stringMatching(/^error: line 3 is blank.*--blank-rows/),
  });
  const { prose } = await run([...mean, ...argv`--fill 0 --blank-rows missing`]);
  expect(prose).toContain('From 3 rows');
});

test.each([
  [
    argv`linear-regression ${EXAMPLE} --outcome wage --bounds 0:1 --feature n_token=0,18 ${BUDGET}`,
    /n_token=0,18/,
  ],
  [
    argv`mean ${EXAMPLE} --column wage --bounds 0:1 ${BUDGET} --max-groups 5`,
    /--max-groups is only for Parquet/,
  ],
  [
    argv`calibrate --mu 1 --accounting asymptotic --n 100 --resample-size 10`,
    /or --epsilon and --delta/,
  ],
])('speaks in the terms of the command line %j', async (args, message) => {
  expect((await run(args)).stderr).toMatch(message);
});
