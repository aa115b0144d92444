import { type Data, privateBootstrap, type SeededRandom, type Statistic } from 'dpboot';
import { type Ends, quantile } from '../harness/summary.js';

/** In every experiment here, the noise at this μ adds under 1e-4 to the replicates' variance. */
const NO_PRIVACY = { mu: 3000, accounting: 'asymptotic' } as const;

/** Efron's bootstrap of one parameter: the library's own resampler, with negligible noise. */
export function plainReplicates(
  data: Data,
  statistic: Statistic,
  replicates: number,
  random: SeededRandom,
  parameter = 0,
): readonly number[] {
  const release = privateBootstrap(data, statistic, { privacy: NO_PRIVACY, replicates, random });
  return release.parameters[parameter].values?.replicates ?? [];
}

export function percentileInterval(replicates: readonly number[], level: number): Ends {
  return {
    lower: quantile(replicates, (1 - level) / 2),
    upper: quantile(replicates, (1 + level) / 2),
  };
}

/** The share of replicates below the truth, which is how the paper counts their coverage. */
export function rankOf(truth: number, replicates: readonly number[]): number {
  return replicates.filter((value) => value < truth).length / replicates.length;
}
