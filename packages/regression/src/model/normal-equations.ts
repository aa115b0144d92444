import type { NoisyVector } from '@dpboot/mechanisms/internal';
import { addScaled, dot, norm } from '@dpboot/numeric';
import { EigenvalueDecomposition } from 'ml-matrix';
import { matrixOf, type Moments, upperTriangle } from './moments.js';
import { times, timesTransposed } from './vectors.js';

/** The equations Aθ = b as a noisy vector of moments gives them. All of it is post-processing. */
export class NormalEquations {
  /** b, then the upper triangle of A. */
  readonly means: Float64Array;
  /** Of A, the least first. */
  readonly eigenvalues: readonly number[];
  readonly eigenvectors: readonly Float64Array[];
  private readonly entries: readonly [number, number][];
  private readonly size: number;

  constructor(
    readonly moments: Moments,
    private readonly noisy: NoisyVector,
  ) {
    const size = (this.size = moments.basis.size);
    this.entries = upperTriangle(size);
    this.means = moments.weights.map((weight, j) => (weight > 0 ? noisy.values[j] / weight : 1));
    if (moments.scoreTransform) this.means.set(times(moments.scoreTransform, this.means));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
      matrixOf(this.means, size),
      { assumeSymmetric: true },
    );
    this.eigenvalues = realEigenvalues;
    this.eigenvectors = realEigenvalues.map((_, j) =>
      Float64Array.from(eigenvectorMatrix.getColumn(j)),
    );
  }

  /**
   * A⁻¹·right, which is θ by default. Eigenvalues below `floor` are raised to it, and the directions
   * before `first` are left out.
   */
  solve(right = this.means, floor = 0, first = 0): Float64Array {
    const { size, eigenvalues, eigenvectors } = this;
    const solution = new Float64Array(size);
    for (let j = first; j < size; j++) {
      const length = dot(eigenvectors[j], right) / Math.max(eigenvalues[j], floor);
      addScaled(solution, length, eigenvectors[j]);
    }
    return solution;
  }

  /** vᵀAv, with negative eigenvalues raised to 0. */
  quadraticForm(v: Float64Array): number {
    return this.eigenvectors.reduce(
      (sum, vector, j) => sum + Math.max(this.eigenvalues[j], 0) * dot(vector, v) ** 2,
      0,
    );
  }

  /** The gradient of a·θ in the vector, from A⁻¹a and θ: dθ = A⁻¹(db − dA·θ). */
  gradient(pulled: Float64Array, theta: Float64Array): Float64Array {
    const gradient = this.formGradient(pulled, theta).map((slope) => -slope);
    gradient.set(this.scoreGradient(pulled));
    return gradient;
  }

  /** The noise on u·b. */
  scoreNoise(u: Float64Array): number {
    return this.noisy.noiseSd * norm(this.scoreGradient(u));
  }

  /** The noise on uᵀAv. */
  formNoise(u: Float64Array, v: Float64Array): number {
    return this.noisy.noiseSd * norm(this.formGradient(u, v));
  }

  private scoreGradient(u: Float64Array): Float64Array {
    const { weights, scoreTransform } = this.moments;
    return (scoreTransform ? timesTransposed(scoreTransform, u) : u).map((x, j) => x / weights[j]);
  }

  private formGradient(u: Float64Array, v: Float64Array): Float64Array {
    const { weights } = this.moments;
    const gradient = new Float64Array(weights.length);
    this.entries.forEach(([j, k], entry) => {
      const at = this.size + entry;
      const slope = j === k ? u[j] * v[j] : u[j] * v[k] + u[k] * v[j];
      if (weights[at] > 0) gradient[at] = slope / weights[at];
    });
    return gradient;
  }
}
