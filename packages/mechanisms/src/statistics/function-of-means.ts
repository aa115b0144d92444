import { normalQuantile } from '@dpboot/numeric';
import type { Kernel } from '../definitions/kernel.js';
import { roundingBias } from '../definitions/linearising.js';
import type { Guesses, Outlook, Prospect, Scales } from '../definitions/outlook.js';
import {
  type Centre,
  type Linearisation,
  type Unresolved,
  withoutPilots,
} from '../definitions/procedure.js';
import { meanSensitivity, type Shape } from '../definitions/shape.js';
import type { Method, Statistic } from '../definitions/statistic.js';

/** Means at which to forecast a width, with the words for what they assume. */
export interface Typical extends Pick<Outlook, 'assumption' | 'advice' | 'sd' | 'sds'> {
  readonly means: ArrayLike<number>;
}

/** A smooth function of the mean of a bounded vector that each person contributes. */
export interface FunctionOfMeans
  extends Omit<Statistic, 'method' | 'warnings'>, Omit<Shape, 'dimension'> {
  /** Of kind `column` or `means`, on columns scaled to [−1, 1] unless `units` says otherwise. */
  readonly kernel: Kernel;
  readonly units?: Method['units'];
  /** How far a coordinate can move for each unit that the numeric inputs move. */
  readonly steepness: number;
  /** How far a grid may have moved the inputs on average, if that can be less than its worst. */
  meanRounding?(centre: Centre): number;
  readonly rowCost: number;
  /** The function and its gradient at the noisy means, for each parameter. */
  linearise(centre: Centre): readonly (Linearisation | Unresolved)[];
  readonly typical: Typical | ((guesses: Guesses) => Typical);
}

/** Enough to give a chance to within a few percent. */
const REHEARSALS = 100;
/** What still resolves at this many times the noise is not rehearsed. */
const AMPLE_MARGIN = 3;

/** The statistic that bootstraps the vector of means and reads its parameters off it. */
export function functionOfMeans(definition: FunctionOfMeans): Statistic {
  const { name, settings, columns, parameters, kernel, typical } = definition;
  const { diameter, radius, magnitude, origin } = definition;
  const shape = { dimension: kernel.dimension, diameter, radius, magnitude, origin };

  const linearise = (centre: Centre): (Linearisation | Unresolved)[] =>
    definition.linearise(centre).map((result) => {
      if ('warning' in result) return result;
      const rounding = Math.min(centre.rounding, definition.meanRounding?.(centre) ?? Infinity);
      const bias = roundingBias(result.gradient, definition.steepness * rounding);
      return { ...result, bias: (result.bias ?? 0) + bias };
    });

  const method: Method = {
    units: definition.units ?? 'scaled',
    dimension: shape.dimension,
    isLinear: true,
    shape,
    rowCost: definition.rowCost,
    sensitivity: (rows) => meanSensitivity(shape, rows),
    start: () => withoutPilots({ kernel, linearise }),
    outlook: (guesses) => {
      const { means, ...words } = typeof typical === 'function' ? typical(guesses) : typical;
      const values = Float64Array.from(means);
      const exact = linearise({ values, noiseSd: 0, n: Number.MAX_SAFE_INTEGER, rounding: 0 });
      return {
        ...words,
        gains: exact.map((r) =>
          'warning' in r ? Infinity : Math.hypot(...Array.from(r.gradient)),
        ),
        values: exact.map((result) => ('warning' in result ? NaN : result.value)),
        prospects: (scales) => rehearse(linearise, values, scales),
      };
    },
  };
  return { name, settings, columns, parameters, warnings: [], method };
}

/** How often each parameter is given up, when the plan's noise is added to typical means. */
export function rehearse(
  linearise: FunctionOfMeans['linearise'],
  means: Float64Array,
  { n, noiseSd }: Scales,
): Prospect[] {
  const failures = (values: Float64Array, sd: number): number[] =>
    linearise({ values, noiseSd: sd, n, rounding: 0 }).map((result) => +('warning' in result));
  const totals = failures(means, AMPLE_MARGIN * noiseSd);
  if (totals.includes(1)) {
    totals.fill(0);
    // A fixed sequence (Park and Miller's), so that a forecast is the same every time.
    let state = 1;
    const normal = (): number =>
      normalQuantile((state = (state * 48271) % 2147483647) / 2147483647);
    for (let run = 0; run < REHEARSALS; run++) {
      const noisy = means.map((mean) => mean + noiseSd * normal());
      failures(noisy, noiseSd).forEach((failed, j) => (totals[j] += failed));
    }
  }
  return totals.map((total) => ({ chanceUnresolved: total / REHEARSALS }));
}
