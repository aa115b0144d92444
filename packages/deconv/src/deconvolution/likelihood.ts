import { addScaled } from '@dpboot/numeric';
import { Matrix } from 'ml-matrix';
import type { Bin } from './binning.js';

/** The negative log-likelihood at one point. Derivatives are computed only when asked for. */
export interface Evaluation {
  readonly value: number;
  /** The mass of each grid point. */
  readonly masses: Float64Array;
  derivatives(): { gradient: Matrix; hessian: Matrix };
}

/** The model of Efron (2016): masses in proportion to exp(Q·α), seen through noise and bins. */
export function evaluateModel(
  basis: readonly Float64Array[],
  bins: readonly Bin[],
  alpha: readonly number[],
): Evaluation {
  const masses = new Float64Array(basis[0].length);
  basis.forEach((column, i) => addScaled(masses, alpha[i], column));
  softmax(masses);
  const chances = bins.map((bin) => dot(bin.chances, masses));
  const value = -bins.reduce((sum, { count }, k) => sum + count * Math.log(chances[k]), 0);

  // With E_k the posterior mean of Q in bin k and E its prior mean, the gradient is Σ y_k(E − E_k)
  // and the Hessian is Σ y_k(Cov − Cov_k).
  const derivatives = () => {
    const total = bins.reduce((sum, { count }) => sum + count, 0);
    const weighted = basis.map((column) => product(column, masses));
    const shortfall = new Float64Array(masses.length).fill(total);
    bins.forEach((bin, k) => addScaled(shortfall, -bin.count / chances[k], bin.chances));

    const prior = Matrix.rowVector(basis.map((column) => dot(column, masses)));
    const posteriors = new Matrix(
      bins.map((bin, k) => {
        const scale = Math.sqrt(bin.count) / chances[k];
        return weighted.map((column) => scale * dot(column, bin.chances));
      }),
    );
    const excess = weighted.map((column) => product(column, shortfall));
    const hessian = new Matrix(excess.map((row) => basis.map((column) => dot(row, column))))
      .add(posteriors.transpose().mmul(posteriors))
      .sub(prior.transpose().mmul(prior).mul(total));
    const gradient = Matrix.columnVector(weighted.map((column) => dot(column, shortfall)));
    return { gradient, hessian };
  };
  return { value, masses, derivatives };
}

function softmax(values: Float64Array): void {
  let largest = -Infinity;
  for (let j = 0; j < values.length; j++) if (values[j] > largest) largest = values[j];
  let sum = 0;
  for (let j = 0; j < values.length; j++) sum += values[j] = Math.exp(values[j] - largest);
  for (let j = 0; j < values.length; j++) values[j] /= sum;
}

/** Summed in order, since another order would move the last digits of published intervals. */
function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j];
  return sum;
}

function product(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let j = 0; j < a.length; j++) result[j] = a[j] * b[j];
  return result;
}
