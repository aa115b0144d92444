import { checkOpenProbability, invalidArgument } from '@dpboot/numeric';

/** Over a hundred times the people alive, and far inside exact integer arithmetic. */
export const MAX_ROWS = 2 ** 40;

export const MAX_REPLICATES = 1e6;

export const MAX_PARAMETERS = 1000;

/** The most noisy values in one release. As JSON they are about 100 MB. */
export const MAX_VALUES = 5e6;

/** The quadrature behind the calibrated radius ignores chances of 1e-9. */
const MAX_LEVEL = 1 - 1e-6;
const MIN_LEVEL = 0.001;

/** A confidence level, or its default. One end alone needs more than a half. */
export function checkLevel(given: unknown, isOneSided = false): number {
  const level = checkOpenProbability('level', given ?? 0.95);
  const least = isOneSided ? 0.5 + MIN_LEVEL : MIN_LEVEL;
  if (least <= level && level <= MAX_LEVEL) return level;
  const rule = `from ${least} to ${MAX_LEVEL}${isOneSided ? ' for this side' : ''}`;
  throw invalidArgument('level', rule, level);
}
