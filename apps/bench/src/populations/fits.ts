import { readFileSync } from 'node:fs';
import {
  correlation,
  createTable,
  type Data,
  linearRegression,
  logisticRegression,
  quantileRegression,
  type SeededRandom,
  type Statistic,
} from 'dpboot';
import Papa from 'papaparse';
import { REGIONS, TOP_WAGE } from './example.js';
import { rData, type RRows } from './r-data.js';

type Cap = { readonly cap?: 'auto' };

/** A fit of a real population, with what R finds on all of it. */
export interface Fit {
  readonly title: string;
  /** The data set of the R package AER, if it is not the example file. */
  readonly source?: string;
  /** Adds columns to a row, given its index. */
  readonly derive?: (row: RRows[number], index: number) => Record<string, number>;
  readonly statistic: (options: Cap) => Statistic;
  /** Without the intercept. */
  readonly slopes: readonly number[];
  /** √n times their sandwich standard errors. */
  readonly sds: readonly number[];
}

const YES_NO = { levels: ['no', 'yes'] };
const GENDER = { levels: ['female', 'male'] };
const ONE = { education: [0, 18] } as const;
const THREE = { ...ONE, experience: [-4, 63], parttime: YES_NO } as const;
const EIGHT = {
  ...THREE,
  ethnicity: { levels: ['cauc', 'afam'] },
  smsa: YES_NO,
  region: { levels: REGIONS },
};
const WAGE = { outcome: 'wage', bounds: [0, TOP_WAGE] } as const;
const VISITS = { outcome: 'visits', bounds: [0, 90] } as const;
const CHRONIC = { chronic: [0, 8] } as const;
const SCHOOL = [0, 18] as const;
const INCOME = [-2, 60] as const;
const highWage: Fit['derive'] = ({ wage }) => ({ high: +(+wage >= 750) });

/** Like capital gains: few people have any, and a few of those have far more than the rest. */
function skewedRow(index: number): Record<string, number> {
  const [u, v] = [Math.SQRT2, Math.PI].map((step) => (index * step) % 1);
  const years = 1 + (index % 16);
  const windfall = u < 0.004 ? 100_000 : u < 0.08 ? Math.round(2000 * 10 ** (u / 0.08)) : 0;
  return { years, windfall, high: +(v < 1 / (1 + Math.exp(4.2 - 0.32 * years - windfall / 3000))) };
}

/**
 * From R 4.2.2: `lm` and `glm` with `sandwich::sandwich`, and `quantreg::rq` with `se = "nid"`, its
 * default at this size. A correlation's deviation is that of its influence function.
 */
export const FITS: Readonly<Record<string, Fit>> = {
  L1: {
    title: 'wage on education',
    statistic: (cap) => linearRegression({ ...WAGE, features: ONE, ...cap }),
    slopes: [47.15095],
    sds: [143.269],
  },
  L3: {
    title: 'also on experience and part-time work',
    statistic: (cap) => linearRegression({ ...WAGE, features: THREE, ...cap }),
    slopes: [59.1878, 9.563546, -363.722],
    sds: [143.495, 28.5882, 1051.83],
  },
  L8: {
    title: 'also on ethnicity, city and region',
    statistic: (cap) => linearRegression({ ...WAGE, features: EIGHT, ...cap }),
    slopes: [56.81147, 9.578825, -362.3897, -116.9451, 97.76066, -21.70058, -41.1225, -0.0238175],
    sds: [140.594, 28.4088, 1054.47, 1034.97, 710.014, 981.751, 954.117, 1061.25],
  },
  V5: {
    title: 'doctor visits on five features',
    source: 'NMES1988',
    statistic: (cap) =>
      linearRegression({
        ...VISITS,
        features: {
          ...CHRONIC,
          age: [6.5, 11],
          school: SCHOOL,
          gender: GENDER,
          insurance: YES_NO,
        },
        ...cap,
      }),
    slopes: [1.349328, -0.1300996, 0.1096541, -0.619207, 0.9917505],
    sds: [5.33566, 9.75678, 1.86762, 13.3405, 14.8077],
  },
  H6: {
    title: 'logistic, insurance on six features',
    source: 'HealthInsurance',
    derive: ({ insurance }) => ({ insured: +(insurance === 'yes') }),
    statistic: (cap) =>
      logisticRegression({
        outcome: 'insured',
        features: {
          ...{ age: [18, 65], family: [1, 14], gender: GENDER },
          ...{ married: YES_NO, selfemp: YES_NO, health: YES_NO },
        },
        ...cap,
      }),
    slopes: [0.02551481, -0.1776859, -0.3486835, 1.042539, -1.047991, 0.601071],
    sds: [0.281053, 1.71321, 5.37801, 6.13545, 7.40486, 9.79388],
  },
  G3: {
    title: 'logistic, wage ≥ 750 on the features of L3',
    derive: highWage,
    statistic: (cap) => logisticRegression({ outcome: 'high', features: THREE, ...cap }),
    slopes: [0.3587243, 0.05623018, -2.694988],
    sds: [1.0963, 0.207764, 20.2155],
  },
  G8: {
    title: 'the same on those of L8',
    derive: highWage,
    statistic: (cap) => logisticRegression({ outcome: 'high', features: EIGHT, ...cap }),
    slopes: [
      0.346481, 0.05726556, -2.727523, -0.9278875, 0.674878, -0.01950205, -0.2324336, 0.08516572,
    ],
    sds: [1.09613, 0.211043, 20.3202, 11.8708, 6.48833, 7.19943, 6.99417, 7.45691],
  },
  M1: {
    title: 'median wage on education',
    statistic: (cap) => quantileRegression({ ...WAGE, features: ONE, ...cap }),
    slopes: [39.57],
    sds: [101.349],
  },
  M3: {
    title: 'the same on the features of L3',
    statistic: (cap) => quantileRegression({ ...WAGE, features: THREE, ...cap }),
    slopes: [51.01505, 9.251505, -310.0253],
    sds: [81.0027, 27.4874, 861.452],
  },
  Q1: {
    title: '90th percentile of wage on education',
    statistic: (cap) => quantileRegression({ ...WAGE, features: ONE, tau: 0.9, ...cap }),
    slopes: [65.34923],
    sds: [191.309],
  },
  Q3: {
    title: 'the same on the features of L3',
    statistic: (cap) => quantileRegression({ ...WAGE, features: THREE, tau: 0.9, ...cap }),
    slopes: [79.91529, 16.83286, -411.259],
    sds: [217.402, 60.0642, 1867.54],
  },
  // Here `se = "ker"`, since ties leave the default with no density.
  W1: {
    title: 'median doctor visits, a count, on chronic conditions',
    source: 'NMES1988',
    statistic: (cap) => quantileRegression({ ...VISITS, features: CHRONIC, ...cap }),
    slopes: [4 / 3],
    sds: [4.74334],
  },
  C1: {
    title: 'correlation of wage and education',
    statistic: (cap) =>
      correlation({
        x: { column: 'education', bounds: ONE.education },
        y: { column: 'wage', bounds: WAGE.bounds },
        ...cap,
      }),
    slopes: [0.3404714],
    sds: [0.876362],
  },
  C2: {
    title: 'correlation of doctor visits and chronic conditions',
    source: 'NMES1988',
    statistic: (cap) =>
      correlation({
        x: { column: 'chronic', bounds: CHRONIC.chronic },
        y: { column: 'visits', bounds: VISITS.bounds },
        ...cap,
      }),
    slopes: [0.2618858],
    sds: [1.09097],
  },
  C3: {
    title: 'correlation of income and schooling',
    source: 'NMES1988',
    statistic: (cap) =>
      correlation({
        x: { column: 'school', bounds: SCHOOL },
        y: { column: 'income', bounds: INCOME },
        ...cap,
      }),
    slopes: [0.2591989],
    sds: [0.8908378],
  },
  // By Newton's method in Python, with the sandwich's deviations.
  S2: {
    title: 'logistic, on years and on a windfall that is 0 for 92% and up to 100,000 for the rest',
    derive: (_, index) => skewedRow(index),
    statistic: (cap) =>
      logisticRegression({
        outcome: 'high',
        features: { years: [1, 16], windfall: [0, 100_000] },
        ...cap,
      }),
    slopes: [0.321279, 0.0003404911],
    sds: [0.742773, 0.00147383],
  },
  X1: {
    title: 'L1, with a wage of 25,000 for 26 in 10,000, all with 18 years of education',
    derive: ({ wage, education }, index) => ({
      pay: +education === 18 && index % 28 === 0 ? 25_000 : Math.min(+wage, TOP_WAGE),
    }),
    statistic: (cap) =>
      linearRegression({ outcome: 'pay', bounds: [0, 25_000], features: ONE, ...cap }),
    slopes: [83.23229],
    sds: [730.034],
  },
  X2: {
    title: 'wage on education and experience, which is 600 for 30 in 10,000',
    derive: ({ experience }, index) => ({ years: index % 333 === 0 ? 600 : +experience }),
    statistic: (cap) =>
      linearRegression({ ...WAGE, features: { ...ONE, years: [-4, 600] }, ...cap }),
    slopes: [48.86571, 1.364601],
    sds: [146.739, 24.1324],
  },
  X3: {
    title: 'income on schooling',
    source: 'NMES1988',
    statistic: (cap) =>
      linearRegression({ outcome: 'income', bounds: INCOME, features: { school: SCHOOL }, ...cap }),
    slopes: [0.2027598],
    sds: [0.9351119],
  },
  X4: {
    title: 'schooling on income',
    source: 'NMES1988',
    statistic: (cap) =>
      linearRegression({ outcome: 'school', bounds: SCHOOL, features: { income: INCOME }, ...cap }),
    slopes: [0.331348],
    sds: [2.088698],
  },
  X5: {
    title: "schooling on income's logarithm",
    source: 'NMES1988',
    derive: ({ income }) => ({ log: Math.log(Math.max(+income, 0.1)) }),
    statistic: (cap) =>
      linearRegression({ outcome: 'school', bounds: SCHOOL, features: { log: [-3, 5] }, ...cap }),
    slopes: [1.369994],
    sds: [4.223725],
  },
};

/** Draws n people from the fit's population, with the columns that it reads. */
export function samplerOf(fit: Fit, n: number, mayCount = true): (random: SeededRandom) => Data {
  const { columns, rowOf } = distinctRows(fit);
  const distinct = Object.values(columns)[0].length;
  return (random) => {
    const rows = Array.from({ length: n }, () => rowOf[random.below(rowOf.length)]);
    if (!mayCount || n < 3 * distinct) {
      const drawn = Object.entries(columns).map(([name, cells]) => [
        name,
        rows.map((row) => cells[row]),
      ]);
      return Object.fromEntries(drawn) as typeof columns;
    }
    // A count for each distinct row is then quicker to fit.
    const counts = new Float64Array(distinct);
    for (const row of rows) counts[row]++;
    return createTable(columns, { counts });
  };
}

/** A population as its distinct rows, and which of them each person has. */
function distinctRows({ source, derive, statistic }: Fit) {
  const specs = statistic({}).columns;
  const places = new Map<string, number>();
  const columns: Record<string, (number | string)[]> = Object.fromEntries(
    specs.map(({ name }) => [name, []]),
  );
  const rowOf = Uint32Array.from(source ? rData('AER', source) : exampleRows(), (row, index) => {
    const cells = { ...row, ...derive?.(row, index) };
    const values = specs.map(({ name, type }) =>
      type === 'category' ? cells[name] : +cells[name],
    );
    const key = values.join();
    if (!places.has(key)) {
      places.set(key, places.size);
      specs.forEach(({ name }, j) => columns[name].push(values[j]));
    }
    return places.get(key) as number;
  });
  return { columns, rowOf };
}

function exampleRows(): RRows {
  const text = readFileSync(new URL('../../../../examples/cps1988.csv', import.meta.url), 'utf8');
  return Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data;
}
