import {
  confidenceIntervals,
  equivalentMu,
  insecureSeededRandom,
  type IntervalMethod,
  mean,
  paperReplicates,
  privateBootstrap,
  type TuningOptions,
} from 'dpboot';
import { CRITICAL_VALUES, type Level } from './levels.js';
import { type PopulationName, POPULATIONS } from './populations.js';
import type { Ends } from './score.js';

export interface Experiment {
  readonly population: PopulationName;
  readonly n: number;
  readonly privacy: { readonly epsilon: number; readonly delta: number };
  readonly level: Level;
  /** Which of the paper's two intervals to use. */
  readonly paperMethod: Exclude<IntervalMethod, 'calibrated'>;
  readonly samples: number;
  readonly seed: number;
}

/** What each method made of one sample. */
export interface Trial {
  readonly ours: Ends;
  readonly paper: Ends;
  readonly naive: Ends;
}

/** The paper's own experiments stop at this many replicates. */
const MOST_PAPER_REPLICATES = 2000;

/** Reports each sample's intervals as soon as it has them. */
export function simulate(experiment: Experiment, report: (trial: Trial) => void): true {
  const { n, privacy, level, paperMethod, samples } = experiment;
  const population = POPULATIONS[experiment.population];
  const random = insecureSeededRandom(experiment.seed);
  const statistic = mean({ column: 'x', bounds: [0, 1] });
  const mu = equivalentMu(privacy);
  const replicates = Math.min(paperReplicates({ n, mu, level }), MOST_PAPER_REPLICATES);

  function bootstrapInterval(
    x: Float64Array,
    method: IntervalMethod,
    tuning?: TuningOptions,
  ): Ends {
    const release = privateBootstrap({ x }, statistic, { privacy, random, ...tuning });
    const [{ lower, upper }] = confidenceIntervals(release, { level, method });
    return [lower, upper];
  }

  /** The whole budget on one noisy mean, with a margin for that noise alone. */
  function noiseOnlyInterval(x: Float64Array): Ends {
    const noiseSd = 1 / (n * mu);
    const estimate = x.reduce((sum, value) => sum + value, 0) / n + noiseSd * random.normal();
    const radius = CRITICAL_VALUES[level] * noiseSd;
    return [estimate - radius, estimate + radius];
  }

  for (let sample = 0; sample < samples; sample++) {
    const x = Float64Array.from({ length: n }, () => population.draw(random));
    report({
      ours: bootstrapInterval(x, 'calibrated'),
      paper: bootstrapInterval(x, paperMethod, { resampleSize: 'all', replicates }),
      naive: noiseOnlyInterval(x),
    });
  }
  return true;
}
