import {
  CompensatedSums,
  type Evaluator,
  type Kernel,
  portableKernel,
  RUN_LENGTH,
  type Sample,
} from '@dpboot/mechanisms/internal';
import { addScaled, norm } from '@dpboot/numeric';
import { type Basis, reach } from '../model/basis.js';
import { DualAscent } from './dual-ascent.js';
import { blockArray, RowBlock } from '../model/row-block.js';
import { ROUNDING } from '../model/vectors.js';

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
  return Math.sqrt((slack + roundOff) / convexity) + (3 * gradientRoundOff(problem)) / convexity;
}

export function quantileKernel(problem: QuantileProblem): Kernel {
  return portableKernel(import.meta.url, quantileSolver, problem.basis.size, problem);
}

/**
 * The exact minimiser of the check loss with a ridge. As in Portnoy and Koenker (1997), a fit to a
 * part of the sample fixes the slopes of the rows that lie far from it, and only a band is solved
 * for. That is only a guess: the one exit is a certificate that covers every row of the sample.
 *
 * @public Worker threads load it by name.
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
  /** The mean over the sample of s·x, with 0 for the rows of the band. */
  private readonly fixed: Float64Array;
  private readonly weightedSlopes = blockArray();
  /** For each entry of the sample: 1 above the fit, −1 below it, 0 in the band. */
  private sides = new Int8Array(0);

  constructor(
    columns: readonly Float64Array[],
    private readonly problem: QuantileProblem,
  ) {
    const { size } = problem.basis;
    this.theta = new Float64Array(size);
    this.fixed = new Float64Array(size);
    this.block = new RowBlock(columns, problem.basis);
    this.band = new DualAscent(this.theta, problem.tau);
    this.sums = new CompensatedSums(size);
  }

  solve(sample: Sample, rows: number): void {
    const { problem, theta, band } = this;
    const convexity = 2 * problem.penalty;
    const mass = 1 / (convexity * rows);
    if (this.sides.length < sample.length) this.sides = new Int8Array(sample.rows.length);
    const width = this.guess(sample, rows);
    const guess = theta.slice();
    band.clear();
    this.scan(sample, rows, (from) => this.classify(from, width, mass));

    const slack = (): number => residualErrors(problem, norm(theta)).slack;
    for (let implied = this.impliedFit(); ;) {
      theta.set(implied);
      band.run(slack);
      let violations = 0;
      // While no fitted value has moved across the band, the rows outside it need no second look.
      const moved = theta.map((value, j) => value - guess[j]);
      if (reach(problem.basis, moved) > width) {
        const allowed = slack();
        this.scan(sample, rows, (from) => void (violations += this.check(from, allowed, mass)));
      }
      implied = this.impliedFit();
      const gradient = convexity * norm(implied.map((value, j) => theta[j] - value));
      if (violations === 0 && gradient <= 2 * gradientRoundOff(problem)) return;
    }
  }

  /** mean(s·x)/2c, summed afresh. The ascent's own θ drifts from it by round-off. */
  private impliedFit(): Float64Array {
    const { sums, fixed, problem } = this;
    const implied = new Float64Array(fixed.length);
    this.band.addTo(sums);
    sums.takeMeans(1, implied);
    addScaled(implied, 1 / (2 * problem.penalty), fixed, fixed.length);
    return implied;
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

  /** One pass at θ, which lets `visit` see each block and then adds it to the fixed mean. */
  private scan(sample: Sample, rows: number, visit: (from: number) => void): void {
    const { block, sums } = this;
    for (let from = 0; from < sample.length; from += RUN_LENGTH) {
      block.load(sample, from);
      block.predict(this.theta);
      visit(from);
      block.addFirstMoments(this.weightedSlopes, sums.run);
      sums.endRun();
    }
    sums.takeMeans(rows, this.fixed);
  }

  /** Gives each row the slope of its side, and puts the near ones in the band. */
  private classify(from: number, width: number, mass: number): void {
    const { sides, weightedSlopes } = this;
    const { outcome, fitted, weights, length } = this.block;
    const { tau } = this.problem;
    for (let i = 0; i < length; i++) {
      const residual = (outcome[i] + 1) / 2 - fitted[i];
      const below = +(residual < 0);
      sides[from + i] = 1 - 2 * below;
      weightedSlopes[i] = weights[i] * (tau - below);
      if (Math.abs(residual) <= width) this.enlist(from, i, mass);
    }
  }

  /** Counts the rows outside the band that are on the wrong side of θ, and puts them in it. */
  private check(from: number, slack: number, mass: number): number {
    const { sides, weightedSlopes } = this;
    const { outcome, fitted, weights, length } = this.block;
    const { tau } = this.problem;
    let violations = 0;
    for (let i = 0; i < length; i++) {
      const side = sides[from + i];
      weightedSlopes[i] = side * side * weights[i] * (tau - +(side < 0));
      if (side * ((outcome[i] + 1) / 2 - fitted[i]) < -slack) {
        violations++;
        this.enlist(from, i, mass);
      }
    }
    return violations;
  }

  private enlist(from: number, i: number, mass: number): void {
    const { x, outcome, weights } = this.block;
    const slope = this.problem.tau - +(this.sides[from + i] < 0);
    this.band.add(x, i, (outcome[i] + 1) / 2, mass * weights[i], slope);
    this.sides[from + i] = 0;
    this.weightedSlopes[i] = 0;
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
