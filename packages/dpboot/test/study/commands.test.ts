import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join, resolve } from 'node:path';
import { parseStudy } from 'dpboot';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { argv, readJson, ROOT, run, runJson, scratch } from '../support/harness.js';

/** x runs through 0 to 9. Group a has the even values and b the odd. */
const CSV = `x,g\n${Array.from({ length: 2000 }, (_, i) => `${i % 10},${'ab'[i % 2]}\n`).join('')}`;
const STUDY = `title: Digits
source: data.csv
privacy: { epsilon: 2, delta: 1e-6 }
columns:
  x: { bounds: [0, 10], sd: 2.9 }
  g: { levels: [a, b] }
questions:
  - { statistic: mean, column: x }
  - { name: By group, statistic: mean, column: x, by: g, share: 3 }
`;

function setUp(text = STUDY, data = CSV) {
  const file = scratch();
  file('data.csv', data);
  return { file, study: file('study.yaml', text) };
}

describe('init', () => {
  test('writes the same file whatever the values are, and it runs once it is filled in', async () => {
    const texts = [];
    for (const data of ['x,g\n-77.5,secret\n', CSV]) {
      const file = scratch();
      mkdirSync(file('work'));
      const out = file('work/study.yaml');
      const source = file('data.csv', data);
      expect((await run(argv`init ${source} --out ${out}`)).status).toBe(0);
      const text = readFileSync(out, 'utf8');
      expect(readJson(resolve(dirname(out), /\$schema=(.*)/.exec(text)[1])).title).toBe(
        'dpboot study',
      );
      texts.push(text.replace(source, 'data.csv'));
    }
    expect(texts[0]).toBe(texts[1]);
    expect(() => parseStudy(texts[0])).toThrow(/line \d+: questions must be a list/);
    const filled = texts[0]
      .replace('# x: [LOW, HIGH]', 'x: [0, 10]')
      .replace('# - { statistic: mean, column: NUMBER }', '- { statistic: mean, column: x }');
    expect(parseStudy(filled).questions.map(({ name }) => name)).toEqual(['Mean of x']);
  });

  test('keeps odd names within their comments, and the flags that the reading needs', async () => {
    const names = ['user_id', 'a: b', '#c', 'null', 'd\u001be', "it's"];
    const source = scratch()('odd.csv', `${names.join(';')}\n1;2;3;4;5;6\n`);
    const { stdout } = await run(argv`init ${source} --out - --delimiter ; --missing-value -999`);
    expect(parse(stdout)).toMatchObject({ delimiter: ';', missingValues: ['-999'], columns: null });
    const opened = parse(stdout.replace(/# (.*: \[LOW, HIGH\]\n|person: )/g, '$1'));
    expect([opened.person, Object.keys(opened.columns)]).toEqual(['user_id', names]);
  });

  test('replaces neither a study nor the data', async () => {
    const { file, study } = setUp();
    expect((await run(argv`init ${file('data.csv')} --out ${study}`)).stderr).toMatch(
      /already exists/,
    );
    const { stderr } = await run(argv`init ${file('data.csv')} --out ${file('data.csv')} --force`);
    expect(stderr).toMatch(/is the input/);
    expect([study, file('data.csv')].map((path) => readFileSync(path, 'utf8'))).toEqual([
      STUDY,
      CSV,
    ]);
  });

  test("leaves a database's password out, and asks it for names alone", async () => {
    const queries = [];
    const server = createServer(async (request, response) => {
      let sql = '';
      for await (const chunk of request) sql += chunk;
      queries.push(sql);
      response.end(
        JSON.stringify({ meta: [{ name: 'name' }, { name: 'type' }], data: [['x', 'Int8']] }),
      );
    });
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
    onTestFinished(() => void server.close());
    const host = `127.0.0.1:${server.address().port}`;
    const { stdout, stderr } = await run(
      argv`init ${`http://ann:hunter2@${host}`} --table people --out -`,
    );
    expect(parse(stdout)).toMatchObject({ source: `http://ann@${host}`, table: 'people' });
    expect(stdout + stderr).not.toContain('hunter2');
    expect(stderr).toMatch(/password is left out/);
    expect(queries.filter((sql) => !/^DESCRIBE| FROM system\./.test(sql))).toEqual([]);
  });
});

test('plan shows the shares and the widths, with no data', async () => {
  const study = scratch()('study.yaml', STUDY);
  const { stdout, prose } = await run(argv`plan ${study} --n 2000`);
  expect(stdout).toMatch(
    /1\. Mean of x +25% +[\d.]+ +0\.\d+\n +2\. By group +75%\n +a +[\d.]+ +0\.\d+\n/,
  );
  expect(prose).toMatch(/Privacy to spend: ε = 2, δ = 1e-6.*Nothing was spent/);
  const { privacy } = await runJson(argv`plan ${study} --n 2000 --mu 0.5`);
  expect(privacy.target).toEqual({ mu: 0.5, delta: 1e-6 });
  expect((await run(argv`plan ${study}`)).stderr).toMatch(/--n <people> is required/);
});

describe('run', () => {
  test('charges a ledger once, and what it saves serves interval and verify', async () => {
    const { file, study } = setUp();
    const [ledger, out, csv, report] = ['ledger.json', 'out.json', 'out.csv', 'out.html'].map(
      (name) => file(name),
    );
    await run(argv`ledger create ${ledger} --epsilon 3 --delta 1e-5`);
    const { results, release } = await runJson(
      argv`run ${study} --ledger ${ledger} --out ${out} --csv ${csv} --report ${report} --simultaneous`,
    );
    expect(results.map(({ name, intervals }) => [name, intervals.length])).toEqual([
      ['Mean of x', 1],
      ['By group', 2],
    ]);
    expect(readJson(out)).toEqual(release);
    expect(readJson(ledger).charges).toMatchObject([{ cost: { epsilon: 2, delta: 1e-6 } }]);
    expect(readFileSync(csv, 'utf8').trimEnd().split('\n')).toHaveLength(4);
    expect(readFileSync(report, 'utf8')).toMatch(/Digits.*By group/s);
    expect((await runJson(argv`interval ${out} --simultaneous`)).results).toEqual(results);
    expect(await runJson(argv`verify ${out}`)).toMatchObject({
      ok: true,
      sensitivityChecked: true,
    });

    const again = await run(argv`run ${study} --ledger ${ledger}`);
    expect([again.status, again.stdout, readJson(ledger).charges.length]).toEqual([1, '', 1]);
  });

  test.each([
    [
      `${STUDY}  - { statistic: proportion, column: y }\n`,
      CSV,
      /line 10: in question 3, .*no column "y"/,
    ],
    [`${STUDY}  - { statistic: proportion, column: x }\n`, CSV, /"x"/],
    [STUDY, `${CSV}5,\n`, /missing/],
    [`encoding: klingon\n${STUDY}`, CSV, /line 1: encoding must be/],
    [STUDY.replace('source: data.csv', ''), CSV, /no source/],
    [STUDY.replace(/privacy.*/, ''), CSV, /no budget/],
  ])('is all or nothing (%#)', async (text, data, message) => {
    const { file, study } = setUp(text, data);
    await run(argv`ledger create ${file('ledger.json')} --epsilon 3 --delta 1e-5`);
    const { status, stdout, stderr } = await run(
      argv`run ${study} --ledger ${file('ledger.json')} --out ${file('out.json')}`,
    );
    expect(stderr).toMatch(message);
    expect([status > 0, stdout, existsSync(file('out.json'))]).toEqual([true, '', false]);
    expect(readJson(file('ledger.json')).charges).toEqual([]);
  });

  test('never writes over its study', async () => {
    const { study } = setUp();
    expect((await run(argv`run ${study} --csv ${study} --force`)).stderr).toMatch(/is the input/);
  });

  test("takes a study in UTF-16, and flags in place of the study's keys", async () => {
    const { file } = setUp();
    const study = file('wide.yaml', Buffer.from(`\ufeff${STUDY}`, 'utf16le'));
    const other = file('other.csv', CSV.replace('\n0,a', '\n-9,a'));
    const { release } = await runJson(
      argv`run ${study} --source ${other} --missing-value -9 --fill x=0`,
    );
    expect(release.questions[0].release.missing).toEqual({ fill: { x: 0 } });
  });
});

describe('the examples', () => {
  async function expectCovered(name, truths) {
    const study = join(ROOT, 'examples', name);
    const { results, release } = await runJson(argv`run ${study} --insecure-seed 1 --level 0.999`);
    for (const [question, parameter, truth] of truths) {
      const interval = results[question].intervals.find((one) => one.name === parameter);
      expect(interval, parameter).toMatchObject({ resolved: true });
      expect([interval.lower <= truth, truth <= interval.upper], parameter).toEqual([true, true]);
    }
    expect(release.privacy.epsilon).toBeGreaterThan(0.99 * release.privacy.target.epsilon);
    return { results, release };
  }

  // From pandas and NumPy on the whole file, with quantiles by interpolation='lower'.
  test('the wage study', async () => {
    await expectCovered('wages.yaml', [
      [0, 'south', 474.83],
      [1, '90%', 1115.86],
      [2, 'yes - no', 117.35],
      [3, 'highPay', 0.278281],
      [4, 'west', 0.216338],
      [5, 'education', 46.6361],
    ]);
  });

  test('the A/B test finds the lift that its log was made with', async () => {
    const { results, release } = await expectCovered('ab-test.yaml', [
      [0, 'new / old - 1', 0.25 / 0.2 - 1],
      // From pandas: groupby('user'), then clip to the bounds.
      [1, 'new', 0.197854],
      [2, 'old', 3.542081],
    ]);
    expect(release.n).toBe(6000);
    expect(results[0].intervals[2].pValue).toBeLessThan(0.05);
  });

  test('the log is what its generator writes', () => {
    const written = execFileSync(process.execPath, [join(ROOT, 'examples/generate-events.mjs')]);
    expect(written.equals(readFileSync(join(ROOT, 'examples/events.csv')))).toBe(true);
  });
});
