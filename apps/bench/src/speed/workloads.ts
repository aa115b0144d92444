import {
  type BootstrapOptions,
  insecureSeededRandom,
  type IntervalMethod,
  logisticRegression,
  mean,
  quantileRegression,
  type Statistic,
} from 'dpboot';

/** A release and its interval to time, and how much faster than each peer it should be. */
export interface Workload {
  readonly title: string;
  readonly model: 'mean' | 'logistic' | 'quantile';
  readonly n: number;
  /** The paper's B, with m = n. Without it the plan is the default, and is made afresh each time. */
  readonly replicates?: number;
  readonly method: IntervalMethod;
  readonly targets: { readonly SciPy?: number; readonly R?: number };
}

/** What a peer runs against the default plan. */
export const PEER_RESAMPLES = 1000;

export const WORKLOADS: Record<string, Workload> = {
  paper: {
    title: 'mean, m = n, B = 2,000, with deconvolution',
    ...{ model: 'mean', n: 1e4, replicates: 2000, method: 'deconvolution' },
    targets: { SciPy: 1.5, R: 20 },
  },
  large: {
    title: 'mean, m = n, B = 100',
    ...{ model: 'mean', n: 1e6, replicates: 100, method: 'calibrated' },
    targets: { SciPy: 2 },
  },
  default: {
    title: 'mean, default plan, with calibration',
    ...{ model: 'mean', n: 1e6, method: 'calibrated' },
    targets: { SciPy: 60 },
  },
  logistic: {
    title: 'penalised logistic, m = n, B = 100',
    ...{ model: 'logistic', n: 1e5, replicates: 100, method: 'deconvolution' },
    targets: { R: 10 },
  },
  quantile: {
    title: 'penalised quantile, m = n, B = 100',
    ...{ model: 'quantile', n: 1e5, replicates: 100, method: 'deconvolution' },
    targets: { R: 10 },
  },
};

export function statisticOf({ model }: Workload): Statistic {
  const shared = { features: { x: [0, 1] }, penalty: 1 } as const;
  if (model === 'logistic') return logisticRegression({ outcome: 'label', ...shared });
  if (model === 'quantile') return quantileRegression({ outcome: 'y', bounds: [0, 1], ...shared });
  return mean({ column: 'x', bounds: [0, 1] });
}

/** A default plan gets a slightly different ε each time, so that no cached plan can serve it. */
export function optionsOf({ replicates }: Workload, repeat: number): BootstrapOptions {
  if (!replicates) return { privacy: { epsilon: 1 + repeat / 1000, delta: 1e-6 } };
  return { privacy: { mu: 1, delta: 1e-6 }, resampleSize: 'all', replicates };
}

/** Continuous columns in [0, 1], the same for dpboot and its peers. */
export function columnsOf({ model, n }: Workload): Record<string, Float64Array> {
  const random = insecureSeededRandom(1);
  const x = new Float64Array(n);
  for (let i = 0; i < n; i++) x[i] = random.uniform();
  if (model === 'mean') return { x };
  const y = x.map((value) => 0.4 * value + 0.6 * random.uniform() ** 2);
  return model === 'quantile' ? { x, y } : { x, label: y.map((value) => +(value > 0.5)) };
}
