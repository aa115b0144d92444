import { clamp, normalCdf, normalPdf } from '@dpboot/numeric';
import type { SeededRandom } from 'dpboot';

/** n draws of N(centre, sd²) clamped to [0, 1]. The defaults are the paper's. */
export function clampedNormalSample(
  n: number,
  random: SeededRandom,
  centre = 0.5,
  sd = 1,
): Float64Array {
  const values = new Float64Array(n);
  for (let i = 0; i < n; i++) values[i] = clamp(centre + sd * random.normal(), 0, 1);
  return values;
}

/** The exact mean and variance of that law. */
export function clampedNormalMoments(centre = 0.5, sd = 1): { mean: number; variance: number } {
  if (sd === 0) return { mean: clamp(centre, 0, 1), variance: 0 };
  const [a, b] = [-centre / sd, (1 - centre) / sd];
  const inside = normalCdf(b) - normalCdf(a);
  const first = normalPdf(a) - normalPdf(b);
  const second = inside + a * normalPdf(a) - b * normalPdf(b);
  const mean = normalCdf(-b) + centre * inside + sd * first;
  const square = normalCdf(-b) + centre ** 2 * inside + 2 * centre * sd * first + sd ** 2 * second;
  return { mean, variance: Math.max(0, square - mean ** 2) };
}
