import { gaussianTradeoff } from '@dpboot/fdp';
import {
  checkChoice,
  checkNonNegative,
  checkObject,
  checkOpenProbability,
  checkPositive,
  DpbootError,
  findRoot,
} from '@dpboot/numeric';

/** (ε, δ)-differential privacy. */
export interface EpsilonDelta {
  /** The bound on the privacy loss. */
  readonly epsilon: number;
  /** The chance by which that bound may fail. */
  readonly delta: number;
}

/** μ-GDP but for a chance δ: the profile is at most δ + (1−δ)·δ_μ(ε) for every ε ≥ 0. */
export interface MuDelta {
  /** The μ of Gaussian differential privacy. */
  readonly mu: number;
  /** The chance by which that guarantee may fail. */
  readonly delta: number;
}

/** μ-GDP in the limit of many replicates. It is no guarantee, and is optimistic at real sizes. */
export interface AsymptoticMu {
  /** The μ of the limit. */
  readonly mu: number;
  /** Asks for the limit theorem in place of the accountant. */
  readonly accounting: 'asymptotic';
  /** The δ at which a release reports its certified ε. It does not change the noise. */
  readonly delta?: number;
}

/** The privacy to aim for. */
export type PrivacyTarget = EpsilonDelta | MuDelta | AsymptoticMu;

const FORMS = "{ epsilon, delta }, { mu, delta } or { mu, accounting: 'asymptotic' }";

/** Checks a privacy target that came from outside, and returns a copy. */
export function parsePrivacyTarget(value: unknown): PrivacyTarget {
  return readTarget(value, false);
}

/** A checked target. `allowZero` admits an (ε, δ) target in which one of the two is 0. */
export function readTarget(value: unknown, allowZero: boolean): PrivacyTarget {
  const refuse = (fault: string, argument = 'privacy'): DpbootError =>
    new DpbootError('INVALID_ARGUMENT', `${fault}. Give ${FORMS}`, { argument });
  if (value === undefined) throw refuse('privacy is missing');
  const keys = ['epsilon', 'delta', 'mu', 'accounting'];
  const { epsilon, delta, mu, accounting } = checkObject('privacy', value, keys);
  if ((epsilon === undefined) === (mu === undefined)) {
    throw refuse(`privacy must have epsilon or mu, got ${mu === undefined ? 'neither' : 'both'}`);
  }
  const readDelta = (): number => {
    if (delta === undefined) throw refuse('delta is missing; 1e-6 is a common choice', 'delta');
    return checkOpenProbability('delta', delta);
  };
  if (mu === undefined) {
    if (accounting !== undefined) throw refuse('accounting goes with mu, not with epsilon');
    const isPure = allowZero && delta === 0;
    return {
      epsilon: (allowZero && !isPure ? checkNonNegative : checkPositive)('epsilon', epsilon),
      delta: isPure ? 0 : readDelta(),
    };
  }
  const gaussian = { mu: checkPositive('mu', mu) };
  if (accounting === undefined) return { ...gaussian, delta: readDelta() };
  return {
    ...gaussian,
    accounting: checkChoice('accounting', accounting, ['asymptotic']),
    ...(delta === undefined ? {} : { delta: readDelta() }),
  };
}

/**
 * The μ of the one Gaussian mechanism that just meets the target. For the two forms that name a
 * μ, it is that μ.
 *
 * @example
 * ```ts
 * import { equivalentMu } from '@dpboot/accountant';
 *
 * equivalentMu({ epsilon: 1, delta: 1e-6 }); // 0.2367
 * ```
 */
export function equivalentMu(privacy: PrivacyTarget): number {
  const target = readTarget(privacy, true);
  if ('mu' in target) return target.mu;
  const { epsilon, delta } = target;
  if (delta === 0) return 0;
  const gap = (mu: number): number => Math.log(gaussianTradeoff(mu).delta(epsilon) / delta);
  // δ(ε) ≤ δ(0) < μ at the one end. At the other, ε is 10 standard deviations below the mean loss.
  return findRoot(gap, delta, 20 + 2 * Math.sqrt(epsilon));
}
