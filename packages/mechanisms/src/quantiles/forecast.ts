import { clamp, normalPdf, normalQuantile } from '@dpboot/numeric';
import { scaleOf } from '../definitions/columns.js';
import type { Outlook, Scales } from '../definitions/outlook.js';
import { criticalShares, roundingLoss } from '../cdf/critical-share.js';
import { expectedNoise, PILOT, sizeNear, TESTED, usualSize } from './rounds.js';
import type { Question } from './steering.js';

/** The noise on the rounds' average, over that on one coordinate of the last. */
const TYPICAL_GAIN = 1.65;

export function percentName(probability: number): string {
  return `${+(100 * probability).toPrecision(12)}%`;
}

/** The shares between which an interval runs are known in advance. Its width also needs a density. */
export function quantileOutlook({ bounds, probabilities }: Question, sd?: number): Outlook {
  const { middle, halfWidth } = scaleOf(bounds);
  const spread = sd ?? halfWidth / Math.sqrt(3);
  const scores = probabilities.map(normalQuantile);
  return {
    gains: scores.map((z) => (TYPICAL_GAIN * spread) / normalPdf(z)),
    values: scores.map((z) => clamp(middle + spread * z, ...bounds)),
    assumption: sd === undefined ? undefined : 'the column is about normal',
    prospects: (scales) =>
      reachOf(probabilities, scales).map(([from, to]) =>
        sd === undefined
          ? {}
          : {
              width: Math.min(2 * halfWidth, sd * (normalQuantile(to) - normalQuantile(from)) || 0),
            },
      ),
    advice(scales) {
      const reaches = reachOf(probabilities, scales);
      const open = probabilities.filter((_, i) => reaches[i][0] === 0 || reaches[i][1] === 1);
      if (open.length === 0) return [];
      return [
        `Too few people lie beyond the quantile at ${open.map(percentName).join(', ')} for this ` +
          'budget, so expect an interval that runs to a bound. Use more people or a larger budget.',
      ];
    },
  };
}

function reachOf(probabilities: readonly number[], { n, pilotNoiseSds, level }: Scales) {
  const unitSd = pilotNoiseSds[PILOT.close] * Math.sqrt(TESTED[1].share);
  const noiseSd = expectedNoise(sizeNear(usualSize(probabilities, n, unitSd)), unitSd);
  return probabilities.map((probability) => {
    const law = { people: Math.floor(n), probability, noiseSd };
    const [from, to] = criticalShares({ ...law, tail: (1 - level) / 2 });
    const loss = roundingLoss(noiseSd, Math.sqrt((probability * (1 - probability)) / n)) / 2;
    return [Math.max(0, from - loss), Math.min(1, to + loss)];
  });
}
