import type { Json, ParameterSpec, Statistic } from '@dpboot/mechanisms';
import { type Kernel, type Method, rangeOf, withoutPilots } from '@dpboot/mechanisms/internal';
import { invalidArgument } from '@dpboot/numeric';
import { type Coefficient, valueAt } from '../model/basis.js';
import type { Model } from '../model/features.js';

/** The minimiser θ of mean loss + c·‖θ‖², for a convex loss. */
export interface PenalisedFit extends Pick<Method, 'rowCost' | 'averaging'> {
  readonly name: string;
  readonly model: Model;
  /** Beside the model's and the penalty. */
  readonly settings?: Readonly<Record<string, Json>>;
  readonly penalty: number;
  readonly scale?: ParameterSpec['scale'];
  readonly coefficients: readonly Coefficient[];
  readonly kernel: Kernel;
  /** A bound on ‖θ‖. */
  readonly radius: number;
  /** The largest distance between two rows' gradients of the loss at one θ. */
  readonly gradientDiameter: number;
  /** The solver's certified distance from θ on this many rows, with its round-off. */
  tolerance(rows: number): number;
  /** How far θ can move when each numeric input moves this far on the scale [−1, 1]. */
  displacement(rounding: number): number;
}

/** The solvers are tested over this range. Below it, noise hides the fit on any real data. */
const PENALTY_RANGE = [1e-6, 1e6];

export function checkPenalty(penalty: unknown): number {
  const [least, most] = PENALTY_RANGE;
  if (typeof penalty === 'number' && penalty >= least && penalty <= most) return penalty;
  const advice = 'Leave it out for the ordinary fit';
  throw invalidArgument('penalty', `a number from ${least} to ${most}`, penalty, advice);
}

/**
 * A bound on ‖θ‖, from bounds on the loss and its gradient at 0. The objective f is 2c-strongly
 * convex, so 2c·‖θ‖ ≤ ‖∇f(0)‖, and f(0) ≥ f(θ) + c·‖θ‖² ≥ 2c·‖θ‖².
 */
export function radiusOf(penalty: number, loss: number, gradient: number): number {
  return Math.min(gradient / (2 * penalty), Math.sqrt(loss / (2 * penalty)));
}

/** Output perturbation (Chaudhuri, Monteleoni and Sarwate 2011), on each resample. */
export function penalisedStatistic(fit: PenalisedFit): Statistic {
  const { name, model, penalty, scale, coefficients, kernel, rowCost, averaging } = fit;
  const gains = coefficients.map(({ slopes }) => Math.hypot(...slopes));
  const parameters = coefficients.map(({ offset }, j): ParameterSpec => {
    const [low, high] = [-1, 1].map((sign) => offset + sign * fit.radius * gains[j]);
    const range = low < high ? rangeOf(low, high) : ([null, null] as const);
    return { name: model.names[j], range, ...(scale && { scale }), effect: true };
  });

  const method: Method = {
    units: 'scaled',
    dimension: kernel.dimension,
    isLinear: false,
    rowCost,
    averaging,
    // Replacing one of m rows moves the objective's gradient by at most the diameter over m, at any
    // θ. So by 2c-strong convexity the minimiser moves by at most that over 2c. Each of the two
    // computed fits is within the tolerance of its own minimiser.
    sensitivity: (rows) => fit.gradientDiameter / (2 * penalty * rows) + 2 * fit.tolerance(rows),
    outlook: () => ({ gains }),
    start: () =>
      withoutPilots({
        kernel,
        linearise: ({ values, rounding }) =>
          coefficients.map((coefficient, j) => ({
            value: valueAt(coefficient, values),
            gradient: coefficient.slopes,
            bias: gains[j] * Math.min(fit.displacement(rounding), 2 * fit.radius),
          })),
      }),
  };
  const warning =
    `This interval is for the penalised coefficient (penalty ${penalty}), which can differ from ` +
    'the ordinary one in size and even in sign.';
  const settings = { ...model.settings, ...fit.settings, penalty };
  return { name, settings, columns: model.columns, parameters, warnings: [warning], method };
}
