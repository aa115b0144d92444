import {
  CompensatedSums,
  type Evaluator,
  RUN_LENGTH,
  type Sample,
} from '@dpboot/mechanisms/internal';
import type { Basis } from './basis.js';
import { DualAscent, isViolated } from './dual-ascent.js';
import { blockArray, RowBlock } from './row-block.js';
import { norm, ROUNDING } from './vectors.js';

/** A penalised quantile regression, with the outcome and every entry of x in [0, 1]. */
export interface QuantileProblem {
  readonly basis: Basis;
  readonly penalty: number;
  readonly tau: number;
  /** A bound on ‖x‖. */
  readonly rowNorm: number;
  /** A bound on the norm of the minimiser. */
  readonly radius: number;
}

/** Up to this many rows for each coefficient, a first guess costs more than it saves. */
const FEW_ROWS = 40;
/** A guess is taken to misplace the quantile by at most this many standard errors. */
const BAND_ERRORS = 2.5;
/** Roundings of θ that a row may be off the fit. With far fewer, tied rows chase round-off. */
const SLACK_ROUNDINGS = 16;

/** A bound on the round-off in x·θ, which has at most d + 1 terms that are not 0, and the slack. */
function residualErrors({ basis, rowNorm, radius }: QuantileProblem, thetaNorm: number) {
  const unit = ROUNDING * rowNorm * Math.max(thetaNorm, radius);
  const roundOff = (basis.terms.length + 2) * unit;
  return { roundOff, slack: SLACK_ROUNDINGS * unit + 2 * roundOff };
}

/** A bound on the round-off in the mean of s·x, which is summed in runs. */
function gradientRoundOff({ rowNorm }: QuantileProblem): number {
  return 2 * RUN_LENGTH * ROUNDING * rowNorm;
}

/**
 * The certified distance to the minimiser θ*.
 *
 * The solver ends with slopes s that are subgradients of the loss at residuals within ε of the true
 * ones, so the duality gap of the loss is at most ε. With e = 2cθ − mean(s·x), the objective has
 * f(θ*) ≥ f(θ) − ε + e·(θ* − θ) + c·‖θ* − θ‖², and also f(θ) ≥ f(θ*) + c·‖θ* − θ‖². Adding the two
 * gives ‖θ* − θ‖ ≤ √(ε/2c) + ‖e‖/2c. That is tiny beside the radius, so ‖θ‖ is within 1% of it.
 */
export function quantileTolerance(problem: QuantileProblem): number {
  const { roundOff, slack } = residualErrors(problem, 1.01 * problem.radius);
  const convexity = 2 * problem.penalty;
  return (
    Math.sqrt((slack + 3 * roundOff) / convexity) + (3 * gradientRoundOff(problem)) / convexity
  );
}

/**
 * The exact minimiser of the check loss with a ridge. As in Portnoy and Koenker (1997), a fit to a
 * part of the sample fixes the slopes of the rows that lie far from it, and only a band is solved
 * for. That is only a guess: the one exit is a certificate, checked on every row of the sample.
 */
export function quantileSolver(
  columns: readonly Float64Array[],
  problem: QuantileProblem,
): Evaluator {
  const solver = new BandSolver(columns, problem);
  return {
    kind: 'fit',
    fit(sample, rows, out) {
      solver.solve(sample, rows);
      out.set(solver.theta);
    },
  };
}

class BandSolver {
  readonly theta: Float64Array;
  private readonly block: RowBlock;
  private readonly band: DualAscent;
  private readonly sums: CompensatedSums;
  /** The mean of s·x. */
  private readonly pull: Float64Array;
  private readonly weightedSlopes = blockArray();
  private slopes = new Float64Array(0);
  private isInBand = new Uint8Array(0);

  constructor(
    columns: readonly Float64Array[],
    private readonly problem: QuantileProblem,
  ) {
    const { size } = problem.basis;
    this.theta = new Float64Array(size);
    this.pull = new Float64Array(size);
    this.block = new RowBlock(columns, problem.basis);
    this.band = new DualAscent(this.theta, problem.tau);
    this.sums = new CompensatedSums(size);
  }

  solve(sample: Sample, rows: number): void {
    const { problem, theta, pull } = this;
    const convexity = 2 * problem.penalty;
    const mass = 1 / (convexity * rows);
    if (this.slopes.length < sample.length) {
      this.slopes = new Float64Array(sample.rows.length);
      this.isInBand = new Uint8Array(sample.rows.length);
    }
    const width = this.guess(sample, rows);
    this.band.clear();
    this.scan(sample, rows, (from) => this.classify(from, width, mass));

    const errors = () => residualErrors(problem, norm(theta));
    for (;;) {
      pull.forEach((value, j) => (theta[j] = value / convexity));
      this.band.run(this.slopes, () => errors().slack);
      // The two ways of summing x·θ can differ by twice their round-off.
      const { slack, roundOff } = errors();
      let violations = 0;
      this.scan(sample, rows, (from) => {
        violations += this.check(from, slack + 2 * roundOff, mass);
      });
      const gradient = norm(pull.map((value, j) => convexity * theta[j] - value));
      if (violations === 0 && gradient <= 2 * gradientRoundOff(problem)) return;
    }
  }

  /** Sets θ to a first guess, and returns the residual within which a row may yet change sides. */
  private guess(sample: Sample, rows: number): number {
    const { theta, block } = this;
    const { tau } = this.problem;
    theta.fill(0);
    if (sample.length <= FEW_ROWS * theta.length) return Infinity;
    // This size balances the work on the part with the work on the band.
    const picks = Math.ceil(Math.cbrt(theta.length * sample.length ** 2));
    const part = thin(sample, rows, picks);
    this.solve(part, picks);

    const distances = new Float64Array(part.length);
    for (let from = 0; from < part.length; from += RUN_LENGTH) {
      block.load(part, from);
      block.predict(theta);
      for (let i = 0; i < block.length; i++) {
        distances[from + i] = Math.abs((block.outcome[i] + 1) / 2 - block.fitted[i]);
      }
    }
    const leverage = theta.length / picks;
    const share = 2 * BAND_ERRORS * (Math.sqrt(tau * (1 - tau) * leverage) + leverage);
    return distances.sort()[Math.ceil(share * part.length)] ?? Infinity;
  }

  /** One pass at θ, which lets `visit` see each block and then adds it to the mean of s·x. */
  private scan(sample: Sample, rows: number, visit: (from: number) => void): void {
    const { block, sums } = this;
    for (let from = 0; from < sample.length; from += RUN_LENGTH) {
      block.load(sample, from);
      block.predict(this.theta);
      visit(from);
      block.addFirstMoments(this.weightedSlopes, sums.run);
      sums.endRun();
    }
    sums.takeMeans(rows, this.pull);
  }

  /** Gives each row the slope of its side, and puts the near ones in the band. */
  private classify(from: number, width: number, mass: number): void {
    const { slopes, isInBand, weightedSlopes } = this;
    const { outcome, fitted, weights, length } = this.block;
    const { tau } = this.problem;
    isInBand.fill(0, from, from + length);
    for (let i = 0; i < length; i++) {
      const residual = (outcome[i] + 1) / 2 - fitted[i];
      const slope = tau - +(residual < 0);
      slopes[from + i] = slope;
      weightedSlopes[i] = weights[i] * slope;
      if (Math.abs(residual) <= width) this.enlist(from, i, mass);
    }
  }

  /** Counts the rows whose slope is wrong at θ, and puts them in the band. */
  private check(from: number, slack: number, mass: number): number {
    const { slopes, weightedSlopes } = this;
    const { outcome, fitted, weights, length } = this.block;
    const { tau } = this.problem;
    let violations = 0;
    for (let i = 0; i < length; i++) {
      weightedSlopes[i] = weights[i] * slopes[from + i];
      if (isViolated((outcome[i] + 1) / 2 - fitted[i], slopes[from + i], tau, slack)) {
        violations++;
        if (!this.isInBand[from + i]) this.enlist(from, i, mass);
      }
    }
    return violations;
  }

  private enlist(from: number, i: number, mass: number): void {
    const { x, outcome, weights } = this.block;
    this.isInBand[from + i] = 1;
    this.band.add(x, i, (outcome[i] + 1) / 2, mass * weights[i], from + i);
  }
}

/** A systematic sample of `picks` of the sample's `size` people. */
function thin(sample: Sample, size: number, picks: number): Sample {
  const rows = new Uint32Array(picks);
  const weights = new Float64Array(picks);
  let length = 0;
  for (let pick = 0, entry = -1, passed = 0; pick < picks; pick++) {
    const person = ((pick + 0.5) / picks) * size;
    if (passed <= person) {
      while (passed <= person) passed += sample.weights[++entry];
      rows[length++] = sample.rows[entry];
    }
    weights[length - 1]++;
  }
  return { rows, weights, length };
}
