// What the audit attacks. A new mechanism is one entry: how to release it, and its worst neighbours.
import {
  correlation,
  defineStudy,
  linearRegression,
  logisticRegression,
  mean,
  median,
  quantileRegression,
  quantiles,
  shares,
  type Statistic,
} from 'dpboot';
import { type Mechanism, type Row, alone, together, understated } from './mechanism.js';

const UNIT = { column: 'x', bounds: [0, 1] } as const;
const FEATURES = { x: [0, 1] } as const;

/** Others who are all alike add no spread of their own, which is the worst for a resample. */
const alike = (row: Row, n = 200): Row[] => Array.from({ length: n - 1 }, () => row);

/** Others for a pilot to steer by: x fills [0, 1] evenly, and y follows it loosely. */
const varied = (n: number): Row[] =>
  Array.from({ length: n - 1 }, (_, i) => {
    const [x, error] = [(i + 0.5) / n, (i * 0.618034) % 1];
    return { x, y: 0.4 + 0.1 * x + 0.1 * error, label: +(error < 0.3 + 0.4 * x) };
  });

const endToEnd = { others: alike({ x: 0 }), person: [[{ x: 0 }], [{ x: 1 }]] } as const;
const farOut = { others: varied(400), person: [[{ x: -1e9 }], [{ x: 1e9 }]] } as const;
/** Bounds that the others do not fill, so that the person is beyond every cap that is found. */
const LOOSE = { outcome: 'y', bounds: [-1, 2], features: { x: [-2, 3] }, cap: 'auto' } as const;
const beyondCaps = {
  others: varied(600),
  person: [[{ x: 3, y: -1, label: 0 }], [{ x: 3, y: 2, label: 1 }]],
  isCostly: true,
} as const;
const autoMean = (): Statistic => mean({ column: 'x', bounds: 'auto' });

export const MECHANISMS: Record<string, () => Mechanism> = {
  mean: () => ({ ...alone(mean(UNIT)), ...endToEnd }),
  'mean, m = n': () => ({ ...alone(mean(UNIT), { resampleSize: 'all' }), ...endToEnd }),
  filter: () => ({
    ...alone(mean({ ...UNIT, where: 'age >= 30' })),
    others: alike({ x: 1, age: 40 }),
    person: [[{ x: 1, age: 40 }], [{ x: 1, age: 20 }]],
  }),
  'weights and groups': () => ({
    ...alone(mean({ ...UNIT, weight: { column: 'w', max: 9 }, by: 'arm', groups: ['a', 'b'] })),
    others: alike({ x: 0, w: 9, arm: 'a' }),
    person: [[{ x: 0, w: 1e6, arm: 'a' }], [{ x: 1, w: 1e6, arm: 'b' }]],
  }),
  'rows of one person': () => ({
    ...alone(mean({ column: 'all', bounds: [0, 5], person: 'id', derive: { all: 'sum(x)' } })),
    others: alike({ x: 0 }).map((row, id) => ({ ...row, id })),
    person: [[{ x: 0, id: -1 }], alike({ x: 5, id: -1 }, 50)],
  }),
  shares: () => ({
    ...alone(shares({ column: 'arm', levels: ['a', 'b'] })),
    others: alike({ arm: 'a' }),
    person: [[{ arm: 'a' }], [{ arm: 'unlisted' }]],
  }),
  median: () => ({ ...alone(median(UNIT)), ...farOut }),
  'quantiles of a filter': () => ({
    ...alone(quantiles({ ...UNIT, probabilities: [0.25, 0.75], where: 'x > -1' })),
    ...farOut,
  }),
  'auto bounds': () => ({ ...alone(autoMean()), ...farOut }),
  'linear regression': () => ({
    ...alone(linearRegression({ outcome: 'y', bounds: [0, 1], features: FEATURES })),
    others: varied(200),
    person: [[{ x: 1, y: 0 }], [{ x: 1, y: 1 }]],
  }),
  'logistic regression': () => ({
    ...alone(logisticRegression({ outcome: 'label', features: FEATURES })),
    others: varied(400),
    person: [[{ x: 1, label: 0 }], [{ x: 1, label: 1 }]],
  }),
  'capped linear': () => ({ ...alone(linearRegression(LOOSE)), ...beyondCaps }),
  'capped logistic': () => ({
    ...alone(logisticRegression({ outcome: 'label', features: LOOSE.features, cap: 'auto' })),
    ...beyondCaps,
  }),
  'capped quantile': () => ({ ...alone(quantileRegression(LOOSE)), ...beyondCaps }),
  'capped correlation': () => ({
    ...alone(
      correlation({
        x: { column: 'x', bounds: [-2, 3] },
        y: { column: 'y', bounds: [-1, 2] },
        cap: 'auto',
      }),
    ),
    ...beyondCaps,
  }),
  study: () => ({
    ...together(
      defineStudy({
        columns: { x: [0, 1], arm: { levels: ['a', 'b'] } },
        questions: [
          { statistic: 'mean', column: 'x', share: 2 },
          { statistic: 'shares', column: 'arm' },
          { statistic: 'median', column: 'x' },
        ],
      }),
    ),
    others: alike({ x: 0, arm: 'a' }),
    person: [[{ x: 0, arm: 'a' }], [{ x: 1, arm: 'b' }]],
  }),
  'control: μ is twice the claim': () => ({
    ...alone(understated(mean(UNIT), { main: 2 }), { resampleSize: 'all' }),
    ...endToEnd,
    isControl: true,
  }),
  'control: pilots 4 times the claim': () => ({
    ...alone(understated(autoMean(), { pilots: 4 })),
    ...farOut,
    isControl: true,
  }),
};
