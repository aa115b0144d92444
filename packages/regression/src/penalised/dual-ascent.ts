import { type CompensatedSums, RUN_LENGTH } from '@dpboot/mechanisms/internal';
import { addScaled } from '@dpboot/numeric';
import { OrthogonalFactor } from './orthogonal-factor.js';

/** Where a row's record holds its outcome, mass, slope and x. */
const [OUTCOME, MASS, SLOPE, X] = [0, 1, 2, 3];
/** Steps of this share of the list visit neighbours far apart, which sorted data needs. */
const GOLDEN_SHARE = (3 - Math.sqrt(5)) / 2;

/**
 * An active-set method on the dual of penalised quantile regression, over some of the rows.
 *
 * Each row has a slope s in [τ − 1, τ], and θ = Σ mass·s·x, where mass = weight/(2mc). At the optimum
 * a row above the fit has s = τ and one below has s = τ − 1. A row that breaks this has its slope
 * moved until it holds, while the slopes of the active rows follow so that those stay on the fit, as
 * in Goldfarb and Idnani (1983). Each such move raises the dual objective strictly, so the method
 * cannot cycle. A tied row on the fit breaks nothing, so ties need no rule of their own.
 */
export class DualAscent {
  private records = new Float64Array(0);
  private length = 0;
  private readonly width: number;
  /** Where the records of the active rows start, in the factor's order. */
  private readonly active: Uint32Array;
  private readonly factor: OrthogonalFactor;

  constructor(
    private readonly theta: Float64Array,
    private readonly tau: number,
  ) {
    this.width = X + theta.length;
    this.active = new Uint32Array(theta.length);
    this.factor = new OrthogonalFactor(theta.length);
  }

  clear(): void {
    this.length = 0;
  }

  /** Takes on row i of the columns `x`. */
  add(x: readonly Float64Array[], i: number, outcome: number, mass: number, slope: number): void {
    const at = this.length++ * this.width;
    if (at === this.records.length) {
      const grown = new Float64Array(2 * at + this.width);
      grown.set(this.records);
      this.records = grown;
    }
    const { records } = this;
    records[at + OUTCOME] = outcome;
    records[at + MASS] = mass;
    records[at + SLOPE] = slope;
    for (let j = 0; j < x.length; j++) records[at + X + j] = x[j][i];
  }

  /** Adds Σ mass·s·x over these rows to `sums`. */
  addTo(sums: CompensatedSums): void {
    const { records, width } = this;
    const { run } = sums;
    for (let row = 0; row < this.length; row++) {
      const at = row * width;
      const factor = records[at + MASS] * records[at + SLOPE];
      for (let j = 0; j < run.length; j++) run[j] += factor * records[at + X + j];
      if ((row + 1) % RUN_LENGTH === 0) sums.endRun();
    }
  }

  /** Updates θ and the slopes until none of these rows is violated beyond `slack()`. */
  run(slack: () => number): void {
    this.factor.count = 0;
    const stride = coprimeStride(this.length) * this.width;
    while (this.sweep(this.length * this.width, stride, slack()));
  }

  /** Visits every row once, and returns whether any was violated. */
  private sweep(end: number, stride: number, slack: number): boolean {
    const { records, theta, tau, width } = this;
    let hasMoved = false;
    for (let visited = 0, at = 0; visited < end; visited += width) {
      let fitted = 0;
      for (let j = 0; j < theta.length; j++) fitted += theta[j] * records[at + X + j];
      const residual = records[at + OUTCOME] - fitted;
      const slope = records[at + SLOPE];
      // Products leave one branch, which is nearly always the same. The side is a coin toss.
      const isTooLow = +(residual > slack) * +(slope < tau);
      if (isTooLow + +(residual < -slack) * +(slope > tau - 1) > 0) {
        this.settle(at, residual);
        hasMoved = true;
      }
      at += at + stride < end ? stride : stride - end;
    }
    return hasMoved;
  }

  /** Moves a row's slope until the row is on the fit, or the slope at its limit. */
  private settle(at: number, residual: number): void {
    const { records, theta, active, factor } = this;
    const { multipliers } = factor;
    // Round-off can carry an active row off the fit. It then comes in again like any other.
    for (let k = 0; k < factor.count; k++) if (active[k] === at) this.deactivate(k);
    const sign = Math.sign(residual);

    for (let distance = sign * residual; ;) {
      const square = factor.split(records, at + X);
      const toLimit = this.room(at, sign);
      const toFit = square > 0 ? distance / square : Infinity;
      let move = Math.min(toLimit, toFit);
      let blocking = -1;
      for (let k = 0; k < factor.count; k++) {
        const room = this.room(active[k], -sign * multipliers[k]);
        if (room < move * Math.abs(multipliers[k])) {
          move = room / Math.abs(multipliers[k]);
          blocking = k;
        }
      }

      this.shift(at, sign * move);
      for (let k = 0; k < factor.count; k++) this.shift(active[k], -sign * move * multipliers[k]);
      if (square > 0) addScaled(theta, sign * move, factor.rest, theta.length);

      // A slope that reaches its limit must equal it exactly, or the row would still be violated.
      if (blocking < 0) {
        if (move === toLimit) {
          records[at + SLOPE] = this.limit(sign);
        } else {
          active[factor.count] = at;
          factor.append(square);
        }
        return;
      }
      records[active[blocking] + SLOPE] = this.limit(-sign * multipliers[blocking]);
      this.deactivate(blocking);
      distance = Math.max(0, distance - move * square);
    }
  }

  private limit(direction: number): number {
    return direction > 0 ? this.tau : this.tau - 1;
  }

  /** How far mass·s of a row can move in a direction. */
  private room(at: number, direction: number): number {
    return Math.abs(this.limit(direction) - this.records[at + SLOPE]) * this.records[at + MASS];
  }

  /** Adds to mass·s of a row. */
  private shift(at: number, amount: number): void {
    const { records, tau } = this;
    const slope = records[at + SLOPE] + amount / records[at + MASS];
    records[at + SLOPE] = Math.min(Math.max(slope, tau - 1), tau);
  }

  private deactivate(index: number): void {
    const { active, factor } = this;
    factor.remove(index);
    for (let k = index; k < factor.count; k++) active[k] = active[k + 1];
  }
}

function coprimeStride(length: number): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  let stride = Math.ceil(length * GOLDEN_SHARE);
  while (divisor(stride, length) > 1) stride++;
  return stride;
}
