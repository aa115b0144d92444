import {
  approximateTradeoff,
  identityTradeoff,
  type Tradeoff,
  tradeoffFromProfile,
} from '@dpboot/fdp';
import { enclose, infiniteMass, isSingle, maxLoss, upperPoints } from './composition.js';
import type { Step } from './steps.js';

/** One grid is tight over about twelve decades of δ, so these cover it from 1 down. */
const UPPER_LEVELS = [1e-3, 1e-10, 1e-20];
const LOWER_LEVEL = 1e-10;
/** A level must stand this far above δ(∞) to be told from it. */
const MIN_RELATIVE_LEVEL = 1e-12;

/** The curve of composed steps: on the `upper` side of δ it is nowhere above the true one. */
export function composedCurve(steps: readonly Step[], side: 'upper' | 'lower'): Tradeoff {
  if (isSingle(steps)) return steps[0]?.curve ?? identityTradeoff();
  const [infinite, end] = [infiniteMass(steps), maxLoss(steps)];
  const above = (level: number): number =>
    infinite + (1 - infinite) * Math.max(level, MIN_RELATIVE_LEVEL * infinite);
  if (above(LOWER_LEVEL) >= 1 || !(above(0) > infinite || infinite === 0)) {
    return approximateTradeoff(0, side === 'upper' ? 1 : infinite);
  }
  if (side === 'lower') return enclose(steps, { delta: above(LOWER_LEVEL) }).lowerCurve();
  const points = [...new Set(UPPER_LEVELS.map(above))].flatMap((delta) =>
    upperPoints(enclose(steps, { delta }), delta),
  );
  if (end < Infinity) points.push({ epsilon: end, delta: infinite });
  return tradeoffFromProfile(points);
}
