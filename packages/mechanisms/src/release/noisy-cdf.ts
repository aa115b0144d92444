import { checkChoice, checkFinite, checkInteger, checkObject } from '@dpboot/numeric';

/** Noisy values of a distribution function, from which a quantile's interval is read. */
export interface NoisyCdf {
  /** Which quantile. */
  readonly probability: number;
}

/** A comparison of two groups' quantiles. */
export interface Contrast {
  /** b − a, or b/a − 1. */
  readonly kind: 'difference' | 'relative';
  /** The places of b and a among the release's parameters. */
  readonly of: readonly [later: number, first: number];
}

export function readCdf(path: string, value: unknown): NoisyCdf {
  const given = checkObject(path, value);
  return { probability: checkFinite(`${path}.probability`, given.probability) };
}

/** `place` is the comparison's own, which comes after the two that it compares. */
export function readContrast(path: string, value: unknown, place: number): Contrast {
  const given = checkObject(path, value);
  const of = Array.isArray(given.of) ? (given.of as unknown[]) : [];
  const [later, first] = [0, 1].map((i) => checkInteger(`${path}.of[${i}]`, of[i], 0, place - 1));
  return {
    kind: checkChoice(`${path}.kind`, given.kind, ['difference', 'relative']),
    of: [later, first],
  };
}

/** Each claim of a distribution function that does not fit the noise on the release's centre. */
export function cdfProblems(
  name: string,
  cdf: NoisyCdf,
  step: { noiseSd: number; n: number },
): string[] {
  return cdf.probability > 0 && step.noiseSd > 0 ? [] : [`${name} is no quantile.`];
}
