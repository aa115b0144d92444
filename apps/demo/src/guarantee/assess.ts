import {
  account,
  bootstrapEvent,
  gaussianEvent,
  gaussianTradeoff,
  repeatEvent,
  type Tradeoff,
} from 'dpboot';
import { DELTA, FALSE_ALARM_RATES, LEAST_DELTA } from './questions.js';

/** A private bootstrap, as the accountant sees it. */
export interface Setting {
  readonly n: number;
  readonly m: number;
  readonly replicates: number;
  /** The noise's standard deviation over the sensitivity of one resample's estimate. */
  readonly noise: number;
}

export type Curve = readonly (readonly [x: number, y: number])[];

/** What one analysis says of a setting. */
interface Analysis {
  readonly epsilon: number;
  /** How often the best guess between two equally likely records is right. */
  readonly accuracy: number;
  /** The best attack's true-positive rate at each of {@link FALSE_ALARM_RATES}. */
  readonly detection: readonly number[];
  readonly tradeoff: Curve;
  readonly profile: Curve;
}

export interface Assessment {
  readonly certified: Analysis;
  readonly limit: Analysis;
}

/** Keeps the ε axis from collapsing when even the least δ needs no ε. */
const LEAST_REACH = 1e-6;
const STEPS = Array.from({ length: 101 }, (_, step) => step / 100);

/**
 * The μ that B resamples tend to. With m = n this is the limit theorem of Wang, Cheng and Awan. For
 * other m it has the same two factors: the chance that a row is drawn, and its copies' mean square.
 */
function limitMu({ n, m, replicates, noise }: Setting): number {
  const drawn = -Math.expm1(m * Math.log1p(-1 / n));
  const squaredCopies = (m / n) * (1 + (m - 1) / n);
  return Math.sqrt(replicates * drawn * squaredCopies) / noise;
}

function analyse(f: Tradeoff, epsilon: number, reach: number): Analysis {
  return {
    epsilon,
    accuracy: (1 + f.advantage()) / 2,
    detection: FALSE_ALARM_RATES.map((rate) => f.truePositiveRate(rate)),
    // The curve bends fastest near α = 0.
    tradeoff: STEPS.map((step) => [step ** 3, f.at(step ** 3)]),
    profile: STEPS.map((step) => [step * reach, f.delta(step * reach)]),
  };
}

export function assess(setting: Setting): Assessment {
  const { n, m, replicates, noise } = setting;
  const accounting = account(
    repeatEvent(bootstrapEvent(gaussianEvent(1 / noise), { n, m }), replicates),
  );
  const limit = gaussianTradeoff(limitMu(setting));
  const reach = Math.max(
    LEAST_REACH,
    accounting.epsilon(LEAST_DELTA).upper,
    limit.epsilon(LEAST_DELTA),
  );
  return {
    certified: analyse(accounting.tradeoff(), accounting.epsilon(DELTA).upper, reach),
    limit: analyse(limit, limit.epsilon(DELTA), reach),
  };
}
