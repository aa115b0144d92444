import {
  defineStatistic,
  defineStudy,
  htmlReport,
  insecureSeededRandom,
  privateBootstrap,
  privateStudy,
} from 'dpboot';
import { describe, expect, test } from 'vitest';
import { fixture, readJson } from '../support/harness.js';

const privacy = { epsilon: 5, delta: 1e-6 };
const people = Array.from({ length: 2000 }, (_, i) => ({
  pay: ((i * 37) % 60) + 2 * (i % 11),
  years: i % 11,
  town: ['St. Louis', 'Ely', 'Bath'][i % 3],
}));
const columns = { pay: [0, 100], years: [0, 10], town: { levels: ['Ely', 'Bath', 'St. Louis'] } };

/** Seeded to be repeatable, then marked private to get the wording of a real release. */
function run(...questions) {
  const study = defineStudy({ privacy, columns, questions });
  const made = privateStudy(people, study, { random: insecureSeededRandom(1) });
  const marked = made.questions.map((q) => ({ ...q, release: { ...q.release, private: true } }));
  return { ...made, private: true, questions: marked };
}

const decoded = (html) => html.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
const methodsOf = (release, options) =>
  decoded(/<h2>Methods<\/h2>\s*<p>(.*?)<\/p>/s.exec(htmlReport(release, options))[1]);
const notesOf = (release) =>
  [...htmlReport(release).matchAll(/<p class="note">(.*?)<\/p>/g)].map(([, text]) => decoded(text));

const study = run(
  { name: 'Middle', statistic: 'median', column: 'pay', by: 'town', compare: 'difference' },
  { name: 'Low', statistic: 'mean', column: 'pay', bounds: [0, 50], where: 'town == "St. Louis"' },
  {
    ...{ name: 'Fit', statistic: 'linearRegression', outcome: 'pay', features: ['years', 'town'] },
    ...{ cap: 'auto', share: 2 },
  },
);
const [median, , fit] = study.questions.map(({ release }) => release);

describe('the methods paragraph', () => {
  test('credits the bootstrap with no quantile', () => {
    expect(methodsOf(median)).toMatch(/"Median of pay by town".*Woodruff.*Zou and Donner/);
    expect(methodsOf(median)).not.toMatch(/bootstrap|resample|calibrated/);
    expect(methodsOf(study)).toMatch(/Quantiles.*The other results use the private bootstrap/);
  });

  test('names the question that has a larger share or a cap', () => {
    expect(methodsOf(study)).toContain('50% to "Fit" and 25% to each of the others');
    expect(methodsOf(study)).toMatch(/In "Fit", the fit is by least squares[^.]* capped/);
    expect(methodsOf(fit)).toMatch(/delta method.* The fit is by least squares[^.]* capped/);
  });

  test('tells the paper’s design from the extension, and owns up to a stated sensitivity', () => {
    const own = defineStatistic({
      ...{ name: 'Mine', columns: { pay: [0, 100] }, linear: true },
      parameters: [{ name: 'pay', range: [0, 100] }],
      compute: ({ pay }) => pay.reduce((sum, x) => sum + x) / pay.length,
      sensitivity: (rows) => 101 / rows,
    });
    const options = { privacy, replicates: 20, random: insecureSeededRandom(1) };
    const text = (design) => methodsOf(privateBootstrap(people, own, { ...options, ...design }));
    const whole = text({ resampleSize: 'all' });
    expect(whole).toMatch(/20 resamples of 2,000 rows.*the mean over.*dpboot cannot check/);
    expect(whole).not.toMatch(/extension|delta method/);
    expect(text({ resampleSize: 50, centre: 'separate' })).toMatch(
      /of 50 rows.*extension.*from all the data, with Gaussian noise of their own/,
    );
  });

  test('says that a penalty changes what is estimated', () => {
    const release = readJson(fixture('release-v1-logistic.json'));
    const withPenalty = (penalty) => {
      const settings = { ...release.statistic.settings, penalty };
      return methodsOf({ ...release, statistic: { ...release.statistic, settings } });
    };
    expect(withPenalty(0.5)).toMatch(/ridge penalty of 0.5.*not the ordinary ones/);
    expect(withPenalty(0.5)).not.toMatch(/maximum likelihood|delta method/);
    expect(withPenalty(0)).toContain('maximum likelihood');
  });

  test('follows the options of the intervals', () => {
    const options = { simultaneous: true, familySize: 40, side: 'lower', scope: 'sample' };
    expect(methodsOf(median, options)).toMatch(
      /one-sided.*for 40 estimates together.*noise alone.*one-sided and adjusted too/,
    );
  });
});

test('a question keeps its own filter, bounds and baseline', () => {
  const [whole, middle, low, slopes] = notesOf(study);
  expect(whole).toBe('From 2,000 rows.');
  expect(middle).toContain('pay from 0 to 100');
  expect(low).toMatch(/town == "St. Louis".*pay from 0 to 50\./);
  expect(slopes).toContain('The baseline is town=Ely.');
});
