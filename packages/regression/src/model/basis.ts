import { scaleOf } from '@dpboot/mechanisms/internal';
import { dot } from '@dpboot/numeric';
import type { FeatureSpec, Model } from './features.js';

/** The entries of x that one feature fills, from index `at` on. */
export type Term = { readonly at: number; readonly width: number } & (
  | /** A number u in [−1, 1] becomes shift + scale·u. */
    { readonly shift: number; readonly scale: number }
    /** A level becomes its vector. */
  | { readonly codes: readonly (readonly number[])[] }
);

/** How a row's features become the vector x of the model x·θ. Plain data, for worker threads. */
export interface Basis {
  /** The length of x. */
  readonly size: number;
  /** The first entry of every x. No feature's entries have a larger norm. */
  readonly constant: number;
  readonly terms: readonly Term[];
}

/**
 * Numbers on [−1, 1], and levels at the corners of a regular simplex on the unit sphere, all times
 * `constant`. An unpenalised fit is the same in any basis. This one keeps the entries of x nearly
 * orthogonal, so their second moments stand further from the noise than those of 0/1 indicators.
 */
export function centredBasis(features: readonly FeatureSpec[], constant: number): Basis {
  return basisOf(features, constant, { shift: 0, scale: constant }, simplexCode);
}

/** Numbers on [0, 1] and 0/1 indicators, times `constant`: the basis that the penalty acts in. */
export function unitBasis(features: readonly FeatureSpec[], constant: number): Basis {
  const numeric = { shift: constant / 2, scale: constant / 2 };
  return basisOf(features, constant, numeric, (level, entry) => +(level === entry));
}

/** Helmert's contrasts, scaled so that each level's vector has norm 1. */
function simplexCode(level: number, entry: number, levels: number): number {
  const contrast = level < entry ? -1 : level === entry ? entry : 0;
  return contrast * Math.sqrt(levels / ((levels - 1) * entry * (entry + 1)));
}

function basisOf(
  features: readonly FeatureSpec[],
  constant: number,
  numeric: { shift: number; scale: number },
  code: (level: number, entry: number, levels: number) => number,
): Basis {
  let size = 1;
  const terms = features.map((feature): Term => {
    if (feature.type === 'number') return { at: size++, width: 1, ...numeric };
    const width = feature.levels.length - 1;
    const codes = feature.levels.map((_, level) =>
      Array.from({ length: width }, (_, j) => constant * code(level, j + 1, width + 1)),
    );
    size += width;
    return { at: size - width, width, codes };
  });
  return { size, constant, terms };
}

/** The largest |x·θ| of any row within the bounds. */
export function reach({ constant, terms }: Basis, theta: ArrayLike<number>): number {
  let low = constant * theta[0];
  let high = low;
  for (const term of terms) {
    const values =
      'codes' in term
        ? term.codes.map((code) => code.reduce((sum, x, j) => sum + x * theta[term.at + j], 0))
        : [-1, 1].map((u) => (term.shift + term.scale * u) * theta[term.at]);
    low += Math.min(...values);
    high += Math.max(...values);
  }
  return Math.max(-low, high);
}

/** A coefficient in the user's units, which is offset + slopes·θ. */
export interface Coefficient {
  readonly offset: number;
  readonly slopes: Float64Array;
}

export function valueAt({ offset, slopes }: Coefficient, theta: Float64Array): number {
  return offset + dot(slopes, theta, theta.length);
}

/** The model's coefficients, when the user's outcome is origin + unit·(x·θ). */
export function coefficientsOf(
  { features }: Model,
  { size, constant, terms }: Basis,
  { origin, unit } = { origin: 0, unit: 1 },
): Coefficient[] {
  const rows = Array.from({ length: size }, () => new Float64Array(size));
  const [intercept] = rows;
  intercept[0] = constant;
  terms.forEach((term, index) => {
    const feature = features[index];
    if ('codes' in term) {
      const [baseline, ...others] = term.codes;
      intercept.set(baseline, term.at);
      others.forEach((code, level) => {
        code.forEach((x, j) => (rows[term.at + level][term.at + j] = x - baseline[j]));
      });
    } else if (feature.type === 'number') {
      const { middle, halfWidth } = scaleOf(feature.bounds);
      intercept[term.at] = term.shift - term.scale * (middle / halfWidth);
      rows[term.at][term.at] = term.scale / halfWidth;
    }
  });
  return rows.map((row, j) => ({ offset: j === 0 ? origin : 0, slopes: row.map((x) => unit * x) }));
}
