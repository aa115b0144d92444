import { execFileSync } from 'node:child_process';
import * as dpboot from 'dpboot';
import { readTable } from 'dpboot/node';
import { expect, test } from 'vitest';
import { argv, BUDGET, EXAMPLE, QUICK, run, runJson, scratch } from './support/harness.js';

const { equivalentCode, equivalentCommand } = dpboot;
const WAGE = { column: 'wage', bounds: [0, 2500] };
const wage = '--column wage --bounds 0:2500';
const education = { education: [0, 18] };

/** What a POSIX shell makes of a command line. */
function shellWords(command) {
  const printed = execFileSync('bash', ['-c', `printf '%s\\0' ${command}`], { encoding: 'utf8' });
  return printed.split('\0').slice(1, -1);
}

/** Runs generated code with a seed, and gives what it logs. */
async function execute(code, seed) {
  const body = code.replace(/^import \{(.*)\} from '(.*)';$/gm, "const {$1} = modules['$2'];");
  const privateBootstrap = (table, statistic, options) =>
    dpboot.privateBootstrap(table, statistic, {
      ...options,
      random: dpboot.insecureSeededRandom(seed),
    });
  const modules = { dpboot: { ...dpboot, privateBootstrap }, 'dpboot/node': { readTable } };
  let logged;
  await new execute.constructor('modules', 'console', body)(modules, {
    log: (value) => (logged = value),
  });
  return JSON.parse(JSON.stringify(logged));
}

test('the main job prints the estimate, its interval and the privacy spent, and no more digits', async () => {
  const { status, stdout, stderr } = await run(argv`mean ${EXAMPLE} ${wage.split(' ')} ${BUDGET}`);
  expect([status, stderr]).toEqual([0, '']);
  const [, ...numbers] = /wage +(\d{3}\.\d) +(\d{3}\.\d) to (\d{3}\.\d)\n/.exec(stdout);
  const [estimate, lower, upper] = numbers.map(Number);
  // R: x <- pmin(wage, 2500); mean(x) is 599.66, and 2 * 1.96 * sd(x) / sqrt(28155) is 9.5.
  expect(Math.abs(estimate - 599.66)).toBeLessThan(4);
  expect(upper - lower).toBeGreaterThan(8.5);
  expect(upper - lower).toBeLessThan(11.5);
  expect(stdout).toContain('95% confidence interval');
  expect(stdout).toContain('Privacy spent: ε = 1, δ = 1e-6.');
});

test.each([
  [`mean --column wage --bounds -5:2500`, 'mean', { ...WAGE, bounds: [-5, 2500] }],
  ['proportion --column region --value south', 'proportion', { column: 'region', value: 'south' }],
  [
    `group-means ${wage} --by region --groups south,west`,
    'groupMeans',
    { ...WAGE, by: 'region', groups: ['south', 'west'] },
  ],
  [
    `mean-difference ${wage} --by smsa --groups yes,no`,
    'meanDifference',
    { ...WAGE, by: 'smsa', groups: ['yes', 'no'] },
  ],
  [
    'ratio --numerator wage=0:2500 --denominator education=0:18',
    'ratio',
    { numerator: WAGE, denominator: { column: 'education', bounds: [0, 18] } },
  ],
  [`variance ${wage}`, 'variance', WAGE],
  [
    'correlation --x wage=0:2500 --y experience=-4:63',
    'correlation',
    { x: WAGE, y: { column: 'experience', bounds: [-4, 63] } },
  ],
  [
    'linear-regression --outcome wage --bounds 0:2500 --feature education=0:18 --feature smsa=no,yes',
    'linearRegression',
    {
      outcome: 'wage',
      bounds: [0, 2500],
      features: { ...education, smsa: { levels: ['no', 'yes'] } },
    },
  ],
  [
    'logistic-regression --outcome smsa --feature education=0:18',
    'logisticRegression',
    { outcome: 'smsa', features: education },
  ],
  [
    'quantile-regression --outcome wage --bounds 0:2500 --feature education=0:18 --tau 0.25 --penalty 1',
    'quantileRegression',
    { outcome: 'wage', bounds: [0, 2500], features: education, tau: 0.25, penalty: 1 },
  ],
])(
  '%s gives what the library does, and so do its equivalent command and code',
  async (line, name, settings) => {
    const [command, ...flags] = line.split(' ');
    const output = await runJson(
      argv`${command} ${EXAMPLE} ${flags} ${BUDGET} ${QUICK} --level 0.9 --insecure-seed 7`,
    );
    const statistic = dpboot[name](settings);
    const release = dpboot.privateBootstrap(
      await readTable(EXAMPLE, { columns: statistic.columns }),
      statistic,
      {
        privacy: { epsilon: 1, delta: 1e-6 },
        replicates: 20,
        resampleSize: 'all',
        random: dpboot.insecureSeededRandom(7),
      },
    );
    const intervals = dpboot.confidenceIntervals(release, { level: 0.9 });
    expect(output).toEqual(JSON.parse(JSON.stringify({ intervals, release })));

    const options = { source: EXAMPLE, level: 0.9 };
    expect(
      await runJson(argv`${shellWords(equivalentCommand(release, options))} --insecure-seed 7`),
    ).toEqual(output);
    expect(await execute(equivalentCode(release, options), 7)).toEqual(output.intervals);
  },
);

test('a planned release needs no tuning in its equivalent command and code', async () => {
  const { release } = await runJson(argv`mean ${EXAMPLE} ${wage.split(' ')} ${BUDGET}`);
  expect(equivalentCommand(release)).toBe(`dpboot mean data.csv ${wage} --epsilon 1 --delta 1e-6`);
  expect(equivalentCode(release)).toContain(
    'statistic, {\n  privacy: { epsilon: 1, delta: 1e-6 },\n});',
  );
  const tuned = { ...release, resampleSize: 99 };
  expect(equivalentCommand(tuned)).toMatch(/--replicates \d+ --resample-size 99 --centre \w+$/);
  const own = { ...release, statistic: { name: 'constructor', settings: {} } };
  expect(() => equivalentCommand(own)).toThrow(/built-in statistic/);
});

test('awkward names, levels and options survive the equivalent command and code', async () => {
  const [outcome, levels] = [`it's $HOME\x1b[0m`, ['a,b', '<=5\\', 'levels:']];
  const rows = Array.from(
    { length: 60 },
    (_, i) => `${i ? `${i},5` : '?'};${levels[i % 3]};${i % 2}`,
  );
  const file = scratch()('my data.csv', [`${outcome};a=b;__proto__`, ...rows].join('\n'));
  const features = Object.fromEntries([
    ['a=b', { levels }],
    ['__proto__', { levels: ['0', '1'] }],
  ]);
  const statistic = dpboot.linearRegression({ outcome, bounds: [-1e-7, 60], features });
  const reading = { delimiter: ';', decimal: ',', missingValues: ['?'], headerLine: 1 };
  const release = dpboot.privateBootstrap(
    await readTable(file, { columns: statistic.columns, ...reading }),
    statistic,
    {
      privacy: { mu: 1, accounting: 'asymptotic' },
      replicates: 20,
      missing: { fill: { [outcome]: -1, 'a=b': levels[1] } },
      random: dpboot.insecureSeededRandom(1),
    },
  );
  const options = {
    source: file,
    reading,
    side: 'lower',
    simultaneous: true,
    method: 'asymptotic',
    omega: 0.01,
  };
  const command = equivalentCommand(release, options);
  expect(command).not.toContain('\x1b');
  const output = await runJson(argv`${shellWords(command)} --insecure-seed 1`);
  expect(output.release).toEqual(release);
  expect(await execute(equivalentCode(release, options), 1)).toEqual(output.intervals);
});

test('a penalised result says so on stdout, and on stderr with --json', async () => {
  const args = argv`logistic-regression ${EXAMPLE} --outcome smsa --penalty 1 ${BUDGET} ${QUICK}`;
  expect((await run(args)).prose).toMatch(/^Penalised logistic.*Odds ratio.*Note: .*penalised/);
  expect((await run([...args, '--json'])).stderr).toMatch(/^warning: .*penalised/);
});
