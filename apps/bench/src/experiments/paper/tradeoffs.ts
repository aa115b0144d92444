import { normalCdf, normalQuantile } from '@dpboot/numeric';
import {
  account,
  approximateTradeoff,
  bootstrapEvent,
  bootstrapLimitFactor,
  bootstrapTradeoff,
  gaussianEvent,
  gaussianTradeoff,
  identityTradeoff,
  laplaceTradeoff,
  mixtureTradeoff,
  renyiDivergence,
  repeatEvent,
  type Tradeoff,
  tradeoffFromDistributions,
} from 'dpboot';
import { lineChart, type Point } from '../../harness/chart.js';
import type { Experiment, Figure } from '../../harness/experiment.js';
import { evenly } from '../../harness/summary.js';

const N = 1000;
/** Closer near 0, where the curves are steep. */
const ALPHAS = evenly(0, 1, 161).map((t) => t ** 2);
/** Cells of 0.005 over the real line, fine enough for six digits of δ. */
const EDGES = evenly(-14, 22, 7201);
/** A row is in a resample more often than this with a chance below 1e-14. */
const MAX_COPIES = 16;

type Curves = Record<string, Pick<Tradeoff, 'at'>>;

/** The binned law of (copies × value) + N(0, 1), where a resample of n has that many copies of a row. */
function resampledLaw(value: number, n: number): number[] {
  const cell = (low: number, high: number): number =>
    low > 0 ? normalCdf(-low) - normalCdf(-high) : normalCdf(high) - normalCdf(low);
  const masses = EDGES.slice(1).map(() => 0);
  for (let i = 0, p = (1 - 1 / n) ** n; i <= Math.min(n, MAX_COPIES); i++) {
    masses.forEach(
      (_, j) => (masses[j] += p * cell(EDGES[j] - i * value, EDGES[j + 1] - i * value)),
    );
    p *= (n - i) / ((i + 1) * (n - 1));
  }
  return masses;
}

/** The exact curve of a noisy bootstrapped sum, when one row is a or b and all others are 0. */
const pairTradeoff = (a: number, b: number, n: number): Tradeoff =>
  tradeoffFromDistributions(resampledLaw(a, n), resampledLaw(b, n));

function tradeoffFigure(
  name: string,
  caption: string,
  curves: Curves,
  dashed: string[],
): Figure & { points: Point[] } {
  const points = Object.entries(curves).flatMap(([series, f]) =>
    ALPHAS.map((x) => ({ series, x, y: f.at(x) })),
  );
  const axes = { x: { label: 'type I error, α' }, y: { label: 'type II error', domain: [0, 1] } };
  return { name, caption, points, svg: lineChart(points, { ...axes, dashed }) };
}

function illustrations(bound: Tradeoff, pairs: Curves) {
  const gaussians = [1, 2, 3].map(gaussianTradeoff);
  const mixture = mixtureTradeoff(gaussians, [1 / 3, 1 / 3, 1 / 3]);
  const repeated = (times: number): Tradeoff =>
    account(repeatEvent(bootstrapEvent(gaussianEvent(times ** -0.5), { n: N }), times)).tradeoff();
  const kinds = {
    'perfect privacy': identityTradeoff(),
    '0.5-GDP': gaussianTradeoff(0.5),
    '1-GDP': gaussians[0],
    'Laplace, ε = 1': laplaceTradeoff(1),
    '(1, 0.1)-DP': approximateTradeoff(1, 0.1),
  };
  const mixed = {
    ...Object.fromEntries(gaussians.map((f, i) => [`${i + 1}-GDP`, f])),
    mixture,
    'plain average': { at: (x: number) => gaussians.reduce((sum, f) => sum + f.at(x) / 3, 0) },
    'GDP with its fixed point': gaussianTradeoff(-2 * normalQuantile(mixture.fixedPoint())),
  };
  const price = {
    'B = 1': repeated(1),
    'B = 5': repeated(5),
    'B = 50': repeated(50),
    'limit, √(2 − 2/e)-GDP': gaussianTradeoff(bootstrapLimitFactor()),
    '1-GDP': gaussians[0],
  };
  return [
    tradeoffFigure('kinds', 'A lower curve is less private.', kinds, ['perfect privacy']),
    tradeoffFigure(
      'mixture',
      'The equal mixture of 1-, 2- and 3-GDP is neither their average nor a Gaussian curve.',
      mixed,
      ['plain average', 'GDP with its fixed point'],
    ),
    tradeoffFigure(
      'bootstrap',
      'One bootstrap estimate of a 1-GDP mean at n = 1,000, for the data sets (a, 0, …) and ' +
        '(a − 1, 0, …). The bound is below every pair. 1-GDP and the pair a = 0.5 are not.',
      { 'bootstrap bound': bound, '1-GDP': gaussians[0], ...pairs },
      ['1-GDP', 'a = 0.5'],
    ),
    tradeoffFigure(
      'price',
      'B bootstrap estimates that are each (1/√B)-GDP, certified, and their limit.',
      price,
      ['limit, √(2 − 2/e)-GDP', '1-GDP'],
    ),
  ];
}

/** From the paper's appendix, both at n = 2, with the digits that it prints. */
function counterexamples() {
  const worstDelta = (f: Tradeoff): number => Math.max(f.delta(1), f.inverse().delta(1));
  return [
    {
      claim: 'Rényi divergence of order 2, which would be at most 1 if the bootstrap were free',
      computed: renyiDivergence(pairTradeoff(0, 1, 2), 2),
      published: 1.85265,
    },
    {
      claim: 'δ at ε = 1 for the symmetric pair, once thought the worst',
      computed: worstDelta(pairTradeoff(1, -1, 2)),
      published: 0.369344,
    },
    {
      claim: 'δ at ε = 1 for the pair (1, 1) and (−1, 1)',
      computed: worstDelta(pairTradeoff(0, -2, 2)),
      published: 0.4475773,
    },
  ];
}

export const tradeoffs: Experiment = {
  name: 'tradeoffs',
  title: 'Tradeoff functions, and the bootstrap bound',
  run() {
    const bound = bootstrapTradeoff(gaussianTradeoff(1), { n: N });
    const pairs = Object.fromEntries(
      [0, 0.2, 0.5, 0.8, 1].map((a) => [`a = ${a}`, pairTradeoff(a, a - 1, N)]),
    );
    const figures = illustrations(bound, pairs);
    const examples = counterexamples();
    return {
      method:
        'Computed, not simulated. The curves of specific pairs are those of their binned laws.',
      figures,
      tables: [
        {
          caption: 'The two counterexamples.',
          head: ['Quantity', 'Computed', 'Published'],
          rows: examples.map((row) => [row.claim, row.computed.toFixed(5), String(row.published)]),
        },
      ],
      data: { examples, curves: figures.map(({ name, points }) => ({ name, points })) },
      mismatches: [
        ...examples
          .filter(({ computed, published }) => !(Math.abs(computed - published) < 2e-5))
          .map(({ claim, computed }) => `${claim}: ${computed}`),
        ...Object.entries(pairs)
          .filter(([, f]) => ALPHAS.some((alpha) => f.at(alpha) < bound.at(alpha) - 1e-9))
          .map(([name]) => `the pair ${name} is below the bound`),
      ],
    };
  },
};
