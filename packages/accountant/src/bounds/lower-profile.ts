import type { ProfilePoint } from '@dpboot/fdp';
import { type LossSum, tiltedRange } from '../losses/chernoff.js';
import { convolve, type Window } from '../losses/convolution.js';
import { type Grid, WINDOW_MISS, windowOver } from '../losses/grid.js';
import { mergeLosses } from '../losses/lattice.js';
import { RELATIVE_ERROR } from '../losses/round-off.js';
import { totalRuns } from '../losses/steps.js';

/** A test that exists: its power is at least this, and its type I error at most e^logAlpha. */
export interface Test {
  readonly power: number;
  readonly logAlpha: number;
  /** The logarithm of the slope from the test before it. */
  loss: number;
}

/** More thresholds than this would not move the bound. */
const MAX_TESTS = 2 ** 16;

/**
 * Tests that tell the finite losses' two distributions apart, by rising α.
 *
 * Rounding each step's loss to a node and rejecting when the nodes' sum passes a threshold is a
 * test, and any test gives δ(ε) ≥ power − e^ε·α. Both error rates come from a convolution. The
 * rounding only makes the test slightly suboptimal, so what is lost is of second order.
 */
export function thresholdTests({ steps, nodes, spacing, tilt, maxSize }: Grid): Test[] {
  const merged = steps.map(({ curve, times }, i) =>
    mergeLosses(curve.profile, nodes[i], spacing, times),
  );
  const [underQ, underP] = [0, 1].map((side) => ({
    spacing,
    lattices: merged.map((pair) => pair[side]),
  }));
  const edges = [underQ, underP].flatMap((sum) => tiltedRange(sum, tilt, WINDOW_MISS));
  const window = windowOver(Math.min(...edges), Math.max(...edges));
  if (!(window.size <= 2 * maxSize)) return [];

  const runs = totalRuns(steps);
  const margin = runs * RELATIVE_ERROR + 2 * window.size * Number.EPSILON;
  const logPower = logTails(underQ, tilt, window, 0, -1);
  const logAlpha = logTails(underP, tilt, window, 1, 1);
  const tests: Test[] = [];
  const stride = Math.ceil(window.size / MAX_TESTS);
  for (let k = window.size - stride; k >= 0; k -= stride) {
    const power = Math.min(1, Math.exp(logPower(k) - margin));
    if (power > 0) tests.push({ power, logAlpha: logAlpha(k) + margin, loss: 0 });
  }
  return tests;
}

/** The corners of the profile that these tests attain, which is nowhere above the true one. */
export function profileOfTests(tests: readonly Test[]): ProfilePoint[] {
  const hull: Test[] = [{ power: 0, logAlpha: -Infinity, loss: Infinity }];
  for (const test of tests.toSorted((a, b) => a.logAlpha - b.logAlpha)) addTest(hull, test);
  const steep = hull.filter(({ loss }) => loss > 0);
  const deltaOf = (test: Test, epsilon: number): ProfilePoint => ({
    epsilon,
    delta: Math.max(0, test.power - Math.exp(epsilon + test.logAlpha)),
  });
  return steep.map((test, j) => deltaOf(test, steep[j + 1]?.loss ?? 0));
}

/** log Σ e^(−discount·x)·mass(x) from each node up, with its error added (1) or taken off (−1). */
function logTails(
  sum: LossSum,
  tilt: number,
  window: Window,
  discount: number,
  side: number,
): (k: number) => number {
  const { masses: tails, logScale, roundOff } = convolve(sum, tilt, window);
  const keep = Math.exp(-(tilt + discount) * sum.spacing);
  for (let k = window.size - 2; k >= 0; k--) tails[k] += keep * tails[k + 1];
  const error = side * (roundOff + 2 * WINDOW_MISS);
  return (k) =>
    Math.log(Math.max(0, tails[k] + error)) +
    logScale -
    (tilt + discount) * (window.first + k) * sum.spacing;
}

/** Keeps the tests on the concave hull of power against α. */
function addTest(hull: Test[], test: Test): void {
  if (!(test.power > hull[hull.length - 1].power)) return;
  for (let j = hull.length - 1; j >= 0; j--) {
    const { power, logAlpha, loss } = hull[j];
    const logWidth = test.logAlpha + Math.log(-Math.expm1(logAlpha - test.logAlpha));
    test.loss = Math.log(test.power - power) - logWidth;
    if (j === 0 || test.loss < loss) break;
    hull.pop();
  }
  hull.push(test);
}
