import type { Context } from '../definitions/catalogue.js';
import type { Bounds } from '../definitions/columns.js';
import type { Centre, NoisyVector, Reading, Steering } from '../definitions/procedure.js';
import type { Pilot } from '../definitions/statistic.js';
import { cumulativeKernel } from './cumulative-kernel.js';
import { centreShare, decodeShares, prefixCode } from '../cdf/prefix-code.js';
import { expectedNoise, PILOT, sizeNear, TESTED, usualSize } from './rounds.js';
import { type Layout, normalised, pool, risingShares, type Sighting } from '../cdf/sighting.js';
import { effectivePeople, type SquaredWeights } from './survey-variance.js';
import { openingLayout, zoom } from './zoom.js';

/** What is public about a release of quantiles. */
export interface Question {
  readonly bounds: Bounds;
  readonly probabilities: readonly number[];
  readonly dimension: number;
  readonly context: Context;
}

/** One round's result, in sums of weights, which without weights are numbers of people. */
interface Tally {
  readonly points: readonly number[];
  /** At or below each point. */
  readonly counts: readonly number[];
  readonly countSd: number;
  readonly total: number;
  /** 0 when the total is the public n. */
  readonly totalSd: number;
}

/** A later search has this many points for each quantile, and as many again. */
const SEARCH_POINTS = 20;

/** Searches for the quantiles, and then measures around them three times, ever more closely. */
export function* steerQuantiles(question: Question, pilots: readonly Pilot[], n: number): Steering {
  const { bounds, probabilities, dimension, context } = question;
  const rising = probabilities.toSorted((a, b) => a - b);
  const tallies: Tally[] = [];
  const ask = (index: number, points: readonly number[]) => ({
    index,
    kernel: cumulativeKernel(points, dimension),
  });

  const opening = openingLayout(bounds, dimension);
  const first = yield ask(PILOT.search, opening.points);
  const { times, share } = pilots[PILOT.search];
  const unitNoise = first.noiseSd * first.n * Math.sqrt(share / times);
  const sight = (layout: Layout, noisy: NoisyVector): Sighting => {
    tallies.push(tally(layout.points, noisy));
    return sighting(layout, tallies[tallies.length - 1], pooledTotal(tallies));
  };
  let seen = sight(opening, first);

  const lay = (sizeOf: (usual: number) => number): Layout => {
    const people = pooledTotal(tallies);
    const usual = usualSize(rising, people, unitNoise / people);
    const noiseSd = expectedNoise(sizeNear(usual), unitNoise / people);
    const targets = rising.map((probability) => ({
      probability,
      sd: Math.hypot(Math.sqrt((probability * (1 - probability)) / people), noiseSd),
    }));
    return zoom(seen, targets, sizeNear(sizeOf(usual), dimension));
  };
  for (let search = 1; search < times; search++) {
    const layout = lay(() => SEARCH_POINTS * (rising.length + 1));
    seen = pool(seen, sight(layout, yield ask(PILOT.search, layout.points)));
  }
  for (const [round, index] of [PILOT.wide, PILOT.close].entries()) {
    const layout = lay((usual) => usual * TESTED[round].size);
    seen = pool(seen, sight(layout, yield ask(index, layout.points)));
  }

  let squares: SquaredWeights[] | undefined;
  if (context.isWeighted) {
    const near = probabilities.map((probability) => pointNear(seen, probability));
    const points = near.map(({ point }) => point).sort((a, b) => a - b);
    const sums = tally(points, yield ask(PILOT.squared, points));
    squares = near.map(({ point, share: below }) => ({
      total: sums.total,
      totalSd: sums.totalSd,
      below: sums.counts[points.indexOf(point)],
      belowSd: sums.countSd,
      share: below,
    }));
  }

  const { points } = lay((usual) => usual * TESTED[2].size);
  return {
    kernel: cumulativeKernel(points, dimension),
    linearise: (centre) =>
      readCdfs(probabilities, [...tallies.slice(-2), tally(points, centre)], centre, n, squares),
  };
}

function tally(points: readonly number[], { values, noiseSd, n, weight }: NoisyVector): Tally {
  const code = prefixCode(points.length);
  return {
    points,
    counts: decodeShares(code, values).map((share) => share * n),
    countSd: code.gain * noiseSd * n,
    total: n,
    totalSd: weight ? (weight.noiseSd / weight.mean) * n : 0,
  };
}

function pooledTotal(tallies: readonly Tally[]): number {
  if (tallies[0].totalSd === 0) return tallies[0].total;
  const weights = normalised(tallies.map(({ totalSd }) => totalSd ** -2));
  return tallies.reduce((sum, { total }, i) => sum + weights[i] * total, 0);
}

/** A round as shares of the best total so far, which takes most of its own total's noise out. */
function sighting(layout: Layout, { counts, countSd, total }: Tally, best: number): Sighting {
  const shares = counts.map(
    (count, j) => (count + centreShare(j, counts.length) * (best - total)) / best,
  );
  return { ...layout, shares, noiseSd: countSd / best };
}

function pointNear(seen: Sighting, probability: number): { point: number; share: number } {
  const shares = risingShares(seen.shares);
  const misses = shares.map((share) => Math.abs(share - probability));
  const nearest = misses.indexOf(Math.min(...misses));
  return { point: seen.points[nearest], share: shares[nearest] };
}

function readCdfs(
  probabilities: readonly number[],
  tested: readonly Tally[],
  { grids }: Centre,
  n: number,
  squares?: readonly SquaredWeights[],
): Reading[] {
  const weights = normalised(tested.map(({ countSd }, i) => TESTED[i].trust / countSd ** 2));
  const average = (of: (round: Tally) => number): number =>
    Math.hypot(...tested.map((round, i) => weights[i] * of(round)));
  const totalSd = average((round) => round.totalSd);
  const total = totalSd ? tested.reduce((sum, round, i) => sum + weights[i] * round.total, 0) : n;
  const rounds = tested.map(({ points, counts }, i) => ({
    weight: weights[i],
    points,
    shares: counts.map((count) => count / total),
  }));
  const { step = 0, relative = Infinity } = grids?.[0] ?? {};
  const rounding = {
    absolute: step < Infinity ? step / 2 : null,
    relative: relative < Infinity ? relative : null,
  };

  return probabilities.map((probability, index) => {
    // The test is of count − p·total. A count holds ū of the total's noise, so |ū − p| of it is left.
    const lever = Math.max(probability, 1 - probability);
    const noiseSd = average((round) => Math.hypot(round.countSd, lever * round.totalSd)) / total;
    const people = squares
      ? effectivePeople(probability, total, n, squares[index])
      : Math.min(n, total / (1 + totalSd / total));
    return {
      cdf: {
        probability,
        rounds,
        noiseSd,
        total,
        people: Math.max(1, Math.floor(people)),
        ...(step > 0 && { rounding }),
      },
    };
  });
}
