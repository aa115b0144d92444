import type { Linearisation, NoisyVector, Unresolved } from '@dpboot/mechanisms/internal';
import { showValue } from '@dpboot/numeric';
import { EigenvalueDecomposition } from 'ml-matrix';
import { type Coefficient, reach, valueAt } from './basis.js';
import type { Model } from './features.js';
import { matrixOf, type Moments, upperTriangle } from './moments.js';
import { addScaled, dot, norm } from './vectors.js';

/** Below about 3 noise deviations, simulated intervals from the inverse cover too little. */
const NOISE_CLEARANCE = 4;
/** A warning names the features with this share of the largest part in the weakest direction. */
const NAMED_SHARE = 0.5;

/** The equations Aθ = b as a noisy vector of moments gives them. All of it is post-processing. */
export class NormalEquations {
  /** b, then the upper triangle of A. */
  readonly means: Float64Array;
  /** Of A, the least first. */
  private readonly eigenvalues: readonly number[];
  private readonly eigenvectors: readonly Float64Array[];
  private readonly entries: readonly [number, number][];
  private readonly size: number;

  constructor(
    private readonly moments: Moments,
    private readonly noisy: NoisyVector,
  ) {
    const size = (this.size = moments.basis.size);
    this.entries = upperTriangle(size);
    this.means = moments.weights.map((weight, j) => (weight > 0 ? noisy.values[j] / weight : 1));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
      matrixOf(this.means, size),
      { assumeSymmetric: true },
    );
    this.eigenvalues = realEigenvalues;
    this.eigenvectors = realEigenvalues.map((_, j) =>
      Float64Array.from(eigenvectorMatrix.getColumn(j)),
    );
  }

  /** A⁻¹·right, which is θ by default. Eigenvalues below `floor` are raised to it. */
  solve(right = this.means, floor = 0): Float64Array {
    const { size, eigenvalues } = this;
    const solution = new Float64Array(size);
    this.eigenvectors.forEach((vector, j) => {
      addScaled(solution, dot(vector, right, size) / Math.max(eigenvalues[j], floor), vector, size);
    });
    return solution;
  }

  /** vᵀAv, with negative eigenvalues raised to 0. */
  quadraticForm(v: Float64Array): number {
    return this.eigenvectors.reduce(
      (sum, vector, j) => sum + Math.max(this.eigenvalues[j], 0) * dot(vector, v, this.size) ** 2,
      0,
    );
  }

  /**
   * Why A cannot be inverted, if so. Its least eigenvalue must be clear of the noise, and more than
   * one row could make up, when a row adds at most rowWeight·xxᵀ to the sum of n.
   */
  weakness(model: Model, n: number, rowWeight: number, causes: string): Unresolved | undefined {
    const { eigenvalues, eigenvectors } = this;
    const [least] = eigenvalues;
    const [weakest] = eigenvectors;
    const { basis } = this.moments;
    // The noise that couples the weakest direction to another counts as far as that one is weak too.
    const couplings = eigenvectors.map(
      (other, j) => (least / eigenvalues[j]) * norm(this.formGradient(weakest, other)) ** 2,
    );
    const noiseSd = this.noisy.noiseSd * Math.sqrt(couplings.reduce((sum, term) => sum + term));
    const oneRow = (rowWeight * reach(basis, weakest) ** 2) / n;
    if (least > NOISE_CLEARANCE * noiseSd + oneRow) return undefined;

    const parts = basis.terms.map(({ at, width }) => norm(weakest.subarray(at, at + width)));
    const named = model.features
      .filter((_, index) => parts[index] >= NAMED_SHARE * Math.max(...parts))
      .map(({ name }) => showValue(name));
    const subject = named.length > 0 ? `the effect of ${named.join(', ')}` : 'the intercept';
    const warning =
      `The release holds too little information on ${subject}, so the interval is the whole ` +
      `range. ${causes} More rows, a larger budget, tighter bounds, or fewer features or levels ` +
      'would help.';
    return { warning };
  }

  /** A coefficient at origin + θ, with its gradient in the vector: dθ = A⁻¹(db − dA·θ). */
  linearise(coefficient: Coefficient, theta: Float64Array, origin?: Float64Array): Linearisation {
    const pulled = this.solve(coefficient.slopes);
    const gradient = this.formGradient(pulled, theta).map((slope) => -slope);
    gradient.set(pulled);
    const point = origin ? theta.map((step, j) => origin[j] + step) : theta;
    return { value: valueAt(coefficient, point), gradient };
  }

  /** The gradient of uᵀAv in the vector. */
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
