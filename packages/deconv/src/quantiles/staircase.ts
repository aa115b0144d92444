import type { NoisyCdf } from '@dpboot/mechanisms';
import { countBelow, justAbove, risingShares } from '@dpboot/mechanisms/internal';

/** The rounds of a noisy distribution function, averaged on all their points together. */
export interface Staircase {
  /** Strictly rising. */
  readonly points: readonly number[];
  /**
   * But for noise, at least the share at or below any value up to this point, from the last one.
   * It averages each round's first point that is not below, and is infinite where one has none.
   */
  readonly atMost: readonly number[];
  /** The same from below, for values from this point up to the next. */
  readonly atLeast: readonly number[];
}

export function staircaseOf({ rounds }: NoisyCdf): Staircase {
  const points = [...new Set(rounds.flatMap((round) => round.points))].sort((a, b) => a - b);
  const average = (place: (own: readonly number[], x: number) => number, beyond: number) =>
    points.map((x) =>
      rounds.reduce(
        (sum, round) => sum + round.weight * (round.shares[place(round.points, x)] ?? beyond),
        0,
      ),
    );
  return {
    points,
    atMost: average(countBelow, Infinity),
    atLeast: average((own, x) => countBelow(own, justAbove(x)) - 1, -Infinity),
  };
}

/**
 * The best guess at the share at or below each point, which rises from 0 to 1. Each round is read
 * along a straight line, and counts for less where its cell holds many people.
 */
export function fittedShares({ rounds, noiseSd }: NoisyCdf, points: readonly number[]): number[] {
  const guesses = points.map((x) => {
    let [sum, total] = [0, 0];
    for (const { weight, points: own, shares } of rounds) {
      const next = countBelow(own, x);
      if (next === own.length || (next === 0 && own[0] > x)) continue;
      const back = own[next] === x ? 0 : (own[next] - x) / (own[next] - own[next - 1]);
      const mass = back && shares[next] - shares[next - 1];
      // On a heap a straight line is wrong by as much as the cell holds, however near its end.
      const trust = 1 / (1 / weight + (mass / noiseSd) ** 2 / 12) || Number.MIN_VALUE;
      sum += trust * (shares[next] - back * mass);
      total += trust;
    }
    return sum / total;
  });
  return risingShares(guesses);
}
