import type { Kernel } from '../definitions/kernel.js';
import type {
  Centre,
  Linearisation,
  Method,
  Statistic,
  Unresolved,
} from '../definitions/statistic.js';
import { meanSensitivity } from '../running/summation.js';

/** A smooth function of the mean of a bounded vector that each row contributes. */
export interface FunctionOfMeans extends Omit<Statistic, 'method' | 'warnings'> {
  /** Of kind `column` or `means`, on columns scaled to [−1, 1]. */
  readonly kernel: Kernel;
  /** The largest ℓ2 distance between two rows' vectors. */
  readonly diameter: number;
  /** The largest absolute value of a coordinate. */
  readonly magnitude: number;
  /** How far a coordinate can move for each unit that the numeric inputs move. */
  readonly steepness: number;
  readonly rowCost: number;
  /** The function and its gradient at the noisy means, for each parameter. */
  linearise(centre: Centre): readonly (Linearisation | Unresolved)[];
  /** Means at which to forecast a width, with the words for what they assume. */
  readonly typical: {
    readonly means: ArrayLike<number>;
    readonly assumption?: string;
    readonly sdFactor?: number;
  };
}

/** At 4 noise deviations from zero, a denominator's sign is wrong once in 30,000 releases. */
const NOISE_CLEARANCE = 4;
/** The usual least count for a normal approximation. */
const LEAST_ROWS = 10;

/**
 * Whether a noisy denominator is far enough from zero to linearise: clear of its noise, and more
 * than a few rows could make up, when one row adds at most `perRow` to its sum.
 */
export function isClearOfZero(value: number, noiseSd: number, perRow: number, n: number): boolean {
  return value > NOISE_CLEARANCE * noiseSd + (LEAST_ROWS * perRow) / n;
}

/** The bound on the bias of a linearisation whose means are each off by at most `error`. */
export function roundingBias(gradient: ArrayLike<number>, error: number): number {
  return Array.from(gradient).reduce((sum, slope) => sum + Math.abs(slope) * error, 0);
}

/** The statistic that bootstraps the vector of means and reads its parameters off it. */
export function functionOfMeans(definition: FunctionOfMeans): Statistic {
  const { name, settings, columns, parameters, kernel, typical } = definition;
  const { dimension } = kernel;

  const linearise = (centre: Centre): (Linearisation | Unresolved)[] =>
    definition.linearise(centre).map((result) => {
      if ('warning' in result) return result;
      const bias = roundingBias(result.gradient, definition.steepness * centre.rounding);
      return { ...result, bias: (result.bias ?? 0) + bias };
    });

  const method: Method = {
    units: 'scaled',
    dimension,
    isLinear: true,
    rowCost: definition.rowCost,
    sensitivity: (rows) => meanSensitivity({ ...definition, dimension }, rows),
    start: () => ({ kernel, linearise }),
    outlook: () => {
      const values = Float64Array.from(typical.means);
      const gains = linearise({ values, noiseSd: 0, n: Number.MAX_SAFE_INTEGER, rounding: 0 }).map(
        (result) => ('warning' in result ? Infinity : Math.hypot(...Array.from(result.gradient))),
      );
      return { gains, assumption: typical.assumption, sdFactor: typical.sdFactor };
    },
  };
  return { name, settings, columns, parameters, warnings: [], method };
}
