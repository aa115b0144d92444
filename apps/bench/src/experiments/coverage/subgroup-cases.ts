import {
  count,
  mean,
  type MissingPolicy,
  proportion,
  ratio,
  shares,
  standardDeviation,
  type Statistic,
  total,
} from 'dpboot';
import { quotient, type Target } from '../../harness/quotient.js';
import { eventLog, visitorPopulation } from '../../populations/event-log.js';
import { examplePopulation, TOP_WAGE } from '../../populations/example.js';
import type { Population } from '../../populations/population.js';
import { rData } from '../../populations/r-data.js';

/** A question whose first parameter, or last for a comparison, has a known answer. */
interface Case {
  readonly population: () => Population;
  readonly statistic: Statistic;
  readonly missing?: MissingPolicy;
  /** From a sample of people to the rows of the source. */
  readonly rows?: (people: Population) => Population;
  readonly target: (population: Population) => Target;
  /** Whether the answer is n times the target. */
  readonly isSum?: true;
  readonly needsSurvey?: true;
}

const WAGE = { column: 'wage', bounds: [0, TOP_WAGE] } as const;
const WEIGHT = { column: 'weight', max: 45_000 };

function workers(): Population {
  const { wage, education, experience, region } = examplePopulation();
  return { wage, education, experience, region };
}

function survey(): Population {
  const rows = rData('carData', 'CES11');
  return {
    weight: Float64Array.from(rows, ({ weight }) => +weight),
    abortion: Float64Array.from(rows, ({ abortion }) => +(abortion === 'Yes')),
    woman: Float64Array.from(rows, ({ gender }) => +(gender === 'Female')),
  };
}

function meanWage(
  where: string | undefined,
  passes: (p: Population, row: number) => boolean,
): Case {
  return {
    population: workers,
    statistic: mean({ ...WAGE, where }),
    target: (p) => meanAmong(p, (row) => passes(p, row)),
  };
}

function meanAmong(p: Population, passes: (row: number) => boolean): Target {
  return quotient(
    p,
    (row) => (passes(row) ? p.wage[row] : 0),
    (row) => +passes(row),
  );
}

function weighted(statistic: Statistic, target: Case['target']): Case {
  return { population: survey, statistic, target, needsSurvey: true };
}

function clicksPerView(mostClicks: number, mostViews: number): Case {
  return {
    population: visitorPopulation,
    rows: eventLog,
    statistic: ratio({
      person: 'user',
      derive: { clicks: 'sum(click)', views: 'count()' },
      numerator: { column: 'clicks', bounds: [0, mostClicks] },
      denominator: { column: 'views', bounds: [0, mostViews] },
    }),
    target: (p) =>
      quotient(
        p,
        (row) => Math.min(p.clicks[row], mostClicks),
        (row) => Math.min(p.views[row], mostViews),
      ),
  };
}

export const NO_FILTER = 'mean wage, no filter';
export const ALL_PASS = 'mean wage, a filter that passes all';
export const HALF = 'mean wage, 50% subgroup';
export const QUARTER_SHARE = 'a 25% share among four regions';

export const CASES: Record<string, Case> = {
  [NO_FILTER]: meanWage(undefined, () => true),
  [ALL_PASS]: meanWage('education >= 0', () => true),
  [HALF]: meanWage('experience >= 16', (p, row) => p.experience[row] >= 16),
  'mean wage, 10% subgroup': meanWage('education == 18', (p, row) => p.education[row] === 18),
  'mean wage, 40% missing': {
    population: () => ({ wage: workers().wage.map((wage, row) => (row % 5 < 2 ? NaN : wage)) }),
    statistic: mean(WAGE),
    missing: 'exclude',
    target: (p) => meanAmong(p, (row) => !Number.isNaN(p.wage[row])),
  },
  'relative difference of two regions': {
    population: workers,
    statistic: mean({ ...WAGE, by: 'region', groups: [0, 2], compare: 'relative' }),
    target(p) {
      const [a, b] = [0, 2].map((region) => meanAmong(p, (row) => p.region[row] === region));
      const value = b.value / a.value;
      return { value: value - 1, sd: value * Math.hypot(a.sd / a.value, b.sd / b.value) };
    },
  },
  'clicks per view, 1 to 500 rows a person': clicksPerView(50, 500),
  'the same, clamped at 10 clicks and 100 views': clicksPerView(10, 100),
  'weighted share': weighted(proportion({ column: 'abortion', weight: WEIGHT }), (p) =>
    quotient(
      p,
      (row) => p.weight[row] * p.abortion[row],
      (row) => p.weight[row],
    ),
  ),
  'weighted share among women': weighted(
    proportion({ column: 'abortion', weight: WEIGHT, where: 'woman == 1' }),
    (p) =>
      quotient(
        p,
        (row) => p.weight[row] * p.abortion[row] * p.woman[row],
        (row) => p.weight[row] * p.woman[row],
      ),
  ),
  'weighted total': {
    ...weighted(total({ column: 'abortion', bounds: [0, 1], weight: WEIGHT }), (p) =>
      quotient(p, (row) => p.weight[row] * p.abortion[row]),
    ),
    isSum: true,
  },
  'count of a 10% subgroup': {
    population: workers,
    statistic: count({ where: 'education == 18' }),
    target: (p) => quotient(p, (row) => +(p.education[row] === 18)),
    isSum: true,
  },
  [QUARTER_SHARE]: {
    population: workers,
    statistic: shares({ column: 'region', levels: [1, 0, 2, 3] }),
    target: (p) => quotient(p, (row) => +(p.region[row] === 1)),
  },
  'standard deviation of wage': {
    population: workers,
    statistic: standardDeviation(WAGE),
    target(p) {
      const centre = quotient(p, (row) => p.wage[row]).value;
      const { value, sd } = quotient(p, (row) => (p.wage[row] - centre) ** 2);
      return { value: Math.sqrt(value), sd: sd / 2 / Math.sqrt(value) };
    },
  },
};
