import { readFileSync } from 'node:fs';
import { catalogue } from 'dpboot';
import { describe, expect, test } from 'vitest';
import {
  argv,
  BUDGET,
  fixture,
  readJson,
  ROOT,
  run,
  runJson,
  scratch,
  smallMean,
} from './support/harness.js';

const RELEASE = fixture('release-v1.json');

describe('help', () => {
  const statistics = catalogue.map(({ name }) => name.replace(/[A-Z]/g, '-$&').toLowerCase());
  const tools = [
    'init',
    'run',
    'interval',
    'plan',
    'account',
    'calibrate',
    'verify',
    'ledger',
    'ledger create',
    'ledger show',
  ];

  test.each([...statistics, ...statistics.map((name) => `plan ${name}`), ...tools])(
    '%s has an example',
    async (name) => {
      const { status, stdout } = await run([...name.split(' '), '--help']);
      expect(status).toBe(0);
      expect(stdout).toMatch(new RegExp(`Examples?:\n  dpboot ${name} `));
      expect(stdout).toContain('--json');
      const manual = readFileSync(`${ROOT}/docs/command.md`, 'utf8');
      expect(
        stdout.match(/--[a-z-]+/g).filter((flag) => !new RegExp(`${flag}(?![a-z-])`).test(manual)),
      ).toEqual([]);
    },
  );

  test.each([[[]], [['ledger']], [['plan']]])(
    'goes to stderr when %j lacks its command',
    async (args) => {
      expect(await run(args)).toMatchObject({
        status: 2,
        stdout: '',
        stderr: expect.stringContaining('Usage:'),
      });
    },
  );

  test("--version is the package's", async () => {
    expect((await run(['--version'])).stdout).toBe(
      `${readJson(`${ROOT}/packages/dpboot/package.json`).version}\n`,
    );
  });
});

describe('interval', () => {
  test('repeats the first answer from the output of --json, and gives others', async () => {
    const first = await runJson(argv`${smallMean(scratch())} ${BUDGET}`);
    const stdin = JSON.stringify(first);
    expect(await runJson(argv`interval -`, { stdin })).toEqual(first);
    expect((await runJson(argv`verify -`, { stdin })).ok).toBe(true);
    const [narrow] = (await runJson(argv`interval - --level 0.5`, { stdin })).intervals;
    expect(narrow.lower).toBeGreaterThan(first.intervals[0].lower);
  });

  test('words one-sided, simultaneous and unresolved intervals', async () => {
    const { prose } = await run(
      argv`interval ${RELEASE} --side upper --simultaneous --level 0.975`,
    );
    expect(prose).toMatch(
      /97.5% confidence interval south 553\S* at most 56.*abroad unknown at most 2500 Note: Group "abroad"/,
    );
    expect(prose).toContain('holds for all of them together');
  });
});

describe('verify', () => {
  test.each([
    ['a smaller ε', (release) => (release.privacy.epsilon = 0.5), /above the stated/],
    ['less noise', (release) => (release.noise[1].noiseSd /= 2), /too small/],
    [
      'a cheaper event',
      (release) => (release.privacy.event.events[1].times = 4),
      /does not describe/,
    ],
    ['a smaller sensitivity', (release) => (release.noise[0].sensitivity /= 2), /sensitivities/],
    ['wider bounds', (release) => (release.statistic.settings.bounds[1] = 1e4), /not those of/],
    ['an unknown setting', (release) => (release.statistic.settings.note = 1), /settings are not/],
    ['a seed', (release) => (release.private = false), /not private/],
  ])('fails a release with %s', async (_, change, problem) => {
    const release = readJson(RELEASE);
    change(release);
    const { status, stdout } = await run(argv`verify - --json`, { stdin: JSON.stringify(release) });
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      ok: false,
      problems: expect.arrayContaining([expect.stringMatching(problem)]),
    });
  });

  test("says that it cannot check the sensitivity of a user's own statistic", async () => {
    const stdin = JSON.stringify({
      ...readJson(RELEASE),
      statistic: { name: 'mine', settings: {} },
    });
    expect(await run(argv`verify -`, { stdin })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('on trust'),
    });
  });
});

describe('account and calibrate', () => {
  // From an independent accountant, which Google's dp_accounting confirms to 1e-4: 100 bootstrap
  // runs with this μ on 10,000 rows have ε = 5.3675 at δ = 1e-6.
  const [MU, EPSILON] = [0.088937526, 5.3675];
  const sampling = argv`--n 10000 --replicates 100`;

  test('account agrees with the reference from flags and from a file, both ways', async () => {
    const fromFlags = await runJson(argv`account --gaussian ${`${MU}`} ${sampling} --delta 1e-6`);
    const fromFile = await runJson(argv`account ${fixture('event.json')} --delta 1e-6`);
    for (const { epsilon } of [fromFlags, fromFile]) {
      expect(epsilon.lower).toBeLessThan(epsilon.upper);
      expect(epsilon.upper / EPSILON).toBeCloseTo(1, 2);
    }
    const { delta } = await runJson(argv`account - --epsilon ${`${EPSILON}`}`, {
      stdin: JSON.stringify(fromFlags),
    });
    expect(delta.upper / 1e-6).toBeCloseTo(1, 1);
  });

  test('account amplifies a subsample as the textbook does', async () => {
    // log(1 + 0.1·(e − 1)) = 0.158565 (Balle, Barthe and Gaboardi 2018).
    const args = argv`account --laplace 1 --n 100 --resample-size 10 --without-replacement --delta 0`;
    expect((await run(args)).prose).toContain('Guarantee: ε = 0.1586 at δ = 0.');
  });

  test("account takes a release's own δ", async () => {
    expect((await runJson(['account', RELEASE])).epsilon.upper).toBeCloseTo(1, 2);
  });

  test('calibrate inverts it, from flags and from a file', async () => {
    const target = argv`--epsilon ${`${EPSILON}`} --delta 1e-6 --sensitivity 2`;
    for (const event of [sampling, fixture('event.json')]) {
      const { mu, noiseSd, epsilon } = await runJson(argv`calibrate ${event} ${target}`);
      expect(mu / MU).toBeCloseTo(1, 2);
      expect(noiseSd).toBe(2 / mu);
      expect(epsilon).toBeLessThanOrEqual(EPSILON);
    }
  });

  test("calibrate shows the true cost of the paper's noise", async () => {
    const { mu, epsilon } = await runJson(
      argv`calibrate ${sampling} --mu 1 --accounting asymptotic`,
    );
    expect(mu / MU).toBeCloseTo(1, 3);
    expect(epsilon / EPSILON).toBeCloseTo(1, 2);
  });

  test.each([
    ['account --delta 1e-6', /--gaussian/],
    ['account --gaussian 1', /--delta to learn ε/],
    ['account --gaussian -1 --delta 1e-6', /--gaussian must be/],
    ['account --gaussian 1 --resample-size 5 --delta 1e-6', /need --n/],
    ['account event.json --replicates 5 --delta 1e-6', /file alone/],
    ['calibrate --n 0 --mu 1 --delta 1e-6', /--n must be/],
    ['plan --bounds 0:1 --n 100', /give two of/],
    ['plan --bounds 0:1 --n 100 --width 1', /--delta is needed/],
    ['plan mode --bounds 0:1', /one of "mean"/],
  ])('%s is a usage error', async (line, message) => {
    expect(await run(line.split(' '))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe('plan', () => {
  test('forecasts a width just above that of no privacy', async () => {
    const { plan } = await runJson(argv`plan --bounds -5:5 --n 10000 --sd 2 ${BUDGET}`);
    const ratio = plan.widths[0].expected / ((2 * 1.96 * 2) / 100);
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(1.1);
  });

  test('finds the rows for a width', async () => {
    const { required, plan } = await runJson(argv`plan proportion --width 0.02 ${BUDGET}`);
    // With no privacy, (1.96 / 0.02)² = 9604.
    expect(required.n).toBeGreaterThan(9604);
    expect(required.n).toBeLessThan(11_000);
    expect(plan.widths[0].worst).toBeLessThanOrEqual(0.02);
  });

  test('finds the ε for a width', async () => {
    const { prose } = await run(argv`plan proportion --width 0.025 --n 10000 --delta 1e-6`);
    expect(prose).toMatch(/A width of 0.025 at worst needs ε = 0.1\d+\./);
  });
});
