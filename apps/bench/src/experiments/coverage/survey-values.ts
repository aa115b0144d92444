import {
  confidenceIntervals,
  insecureSeededRandom,
  mean,
  privateBootstrap,
  proportion,
  total,
} from 'dpboot';
import { type Experiment, jointAllowance } from '../../harness/experiment.js';
import { findRData, missingRData } from '../../populations/r-data.js';

const REPLICATES = { tiny: 50, default: 10_000, full: 10_000 };
/** The noise is then under a hundredth of a standard error. */
const PRIVACY = { mu: 1000, accounting: 'asymptotic' } as const;
/** In standard errors: the estimate is the mean of the replicates. */
const ESTIMATE_SLACK = 0.05;

const weight = { column: 'weight', max: 45_000 };
const derive = { yes: 'abortion == "Yes"' };

/** From R 4.2.2, and survey 4.1.1 with `svydesign(~1, weights = ~weight)`. */
const REFERENCES = [
  {
    name: "PSID7682: the mean of each person's mean wage",
    source: ['AER', 'PSID7682'],
    statistic: mean({ column: 'wage', bounds: [0, 6000], person: 'id' }),
    expected: [882.9309, 14.74678],
  },
  {
    name: 'CES11: weighted share',
    source: ['carData', 'CES11'],
    statistic: proportion({ column: 'abortion', value: 'Yes', weight }),
    expected: [0.184979, 0.009931],
  },
  {
    name: 'CES11: weighted share among women',
    source: ['carData', 'CES11'],
    statistic: proportion({ column: 'yes', derive, weight, where: 'gender == "Female"' }),
    expected: [0.1902468, 0.013931],
  },
  {
    name: 'CES11: weighted total',
    source: ['carData', 'CES11'],
    statistic: total({ column: 'yes', bounds: [0, 1], derive, weight }),
    expected: [2_964_018, 166_459],
  },
] as const;

export const surveyValues: Experiment = {
  name: 'survey',
  title: "People and weights against R's values",
  run({ size }) {
    const replicates = REPLICATES[size];
    const absent = new Set<string>();
    const data = REFERENCES.flatMap(({ name, source: [rPackage, set], statistic, expected }) => {
      const rows = findRData(rPackage, set)?.map((row) => ({
        ...row,
        wage: +row.wage,
        weight: +row.weight,
      }));
      if (!rows) return (absent.add(missingRData(rPackage, set)), []);
      const options = { privacy: PRIVACY, replicates, random: insecureSeededRandom(1) };
      const [{ estimate, standardError }] = confidenceIntervals(
        privateBootstrap(rows, statistic, options),
      );
      return { name, found: [estimate ?? NaN, standardError ?? NaN], expected };
    });
    const slack = jointAllowance(1 / Math.sqrt(2 * replicates), 2 * REFERENCES.length);
    const differing = data.filter(
      ({ found, expected: [estimate, error] }) =>
        !(
          Math.abs(found[0] - estimate) <= ESTIMATE_SLACK * error &&
          Math.abs(found[1] / error - 1) <= slack
        ),
    );
    return {
      method: `One release with next to no noise and ${replicates} replicates. ${[...absent].join(' ')}`,
      figures: [],
      tables: [
        {
          caption: 'Estimates and standard errors.',
          head: ['Quantity', 'Estimate', "R's", 'Standard error', "R's"],
          rows: data.map(({ name, found, expected }) => [
            name,
            ...[found[0], expected[0], found[1], expected[1]].map((x) => String(+x.toPrecision(5))),
          ]),
        },
      ],
      data,
      mismatches: size === 'tiny' ? [] : differing.map(({ name }) => `${name} differs from R's`),
    };
  },
};
