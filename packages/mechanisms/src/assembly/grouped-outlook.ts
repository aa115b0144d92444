import { normalCdf } from '@dpboot/numeric';
import { clearance } from '../definitions/linearising.js';
import type { Guesses, Outlook, Prospect, Scales } from '../definitions/outlook.js';
import type { Statistic } from '../definitions/statistic.js';
import { compareValues } from './comparisons.js';
import { type Grouping, reported } from './grouping.js';
import { isEverybody, type Weighing } from './weighing.js';

interface Foreseen {
  readonly gain: number;
  readonly value: number;
  readonly sdFactor: number;
}

/** A group with a share s of the weight feels 1/s times the noise, and has s times the people. */
export function groupedOutlook(
  inner: Statistic,
  grouping: Grouping,
  { unit, layout }: Weighing,
  guesses: Guesses & { readonly n: number },
): Outlook {
  const { by, weight, comparisons, isSum } = grouping;
  const own = inner.method.outlook(guesses);
  const shares = groupShares(grouping, guesses);
  const scale = guesses.n * (weight?.bounds[1] ?? 1);

  const groups = shares.flatMap((share) =>
    own.gains.map((gain, j): Foreseen => {
      const [value, sdFactor] = [own.values?.[j] ?? 0, own.sdFactors?.[j] ?? 1];
      return isSum
        ? {
            gain: scale * Math.hypot(gain, isEverybody(layout) ? 0 : value / unit),
            value: scale * share * value,
            sdFactor: scale * sdFactor,
          }
        : { gain: gain / share, value, sdFactor: sdFactor / Math.sqrt(share) };
    }),
  );
  const isShareGuessed = guesses.included !== undefined || !!(by && guesses.shares?.[by.name]);
  const guessed = guesses.sd ?? own.sd;
  const ownSds =
    own.sds ?? (isSum && guessed !== undefined ? own.gains.map(() => guessed) : undefined);
  const sds = shares.flatMap((share) =>
    (ownSds ?? []).map((sd, j) => {
      if (!isSum) return sd / Math.sqrt(share);
      if (!isShareGuessed) return sd > 0 ? scale * sd : NaN;
      // A sum also varies with how many people count.
      return scale * Math.sqrt(share * (sd ** 2 + (1 - share) * (own.values?.[j] ?? 0) ** 2));
    }),
  );
  const combined = (index: number, sizes: readonly number[]): number => {
    const { kind, of } = comparisons[index];
    const { slopes } = compareValues(kind, groups[of[0]].value, groups[of[1]].value);
    const size = Math.hypot(...of.map((place, i) => slopes[i] * sizes[place]));
    return Number.isNaN(size) ? Infinity : size;
  };
  const listed = (sizes: number[]): number[] =>
    reported(
      grouping,
      sizes,
      comparisons.map((_, index) => combined(index, sizes)),
    );

  const prospects = (scales: Scales): Prospect[] => {
    const each = shares.flatMap((share) => {
      const felt = own.prospects?.(feltBy(share, scales));
      const noiseSd = scales.noiseSd / unit;
      const isSeen = isSum ? 1 : normalCdf((share - clearance(noiseSd, 1, scales.n)) / noiseSd);
      return own.gains.map((_, j) => ({
        chanceUnresolved: 1 - isSeen * (1 - (felt?.[j].chanceUnresolved ?? 0)),
        width: felt?.[j].width,
      }));
    });
    const widths = each.map(({ width }) => width ?? NaN);
    const compared = comparisons.map(({ of: [later, first] }, index) => ({
      chanceUnresolved: 1 - (1 - each[later].chanceUnresolved) * (1 - each[first].chanceUnresolved),
      width: each[first].width === undefined ? undefined : combined(index, widths),
    }));
    return reported(grouping, each, compared);
  };

  return {
    gains: listed(groups.map(({ gain }) => gain)),
    sd: own.sd,
    sds: ownSds && listed(sds),
    sdFactors: listed(groups.map(({ sdFactor }) => sdFactor)),
    assumption: assumptionOf(grouping, guesses, own, by && guesses.shares?.[by.name]),
    prospects,
    advice: (scales) => own.advice?.(feltBy(Math.min(...shares), scales)) ?? [],
  };
}

function groupShares({ by }: Grouping, { shares, included = 1 }: Guesses): number[] {
  const each = by && (shares?.[by.name] ?? by.levels.map(() => 1 / by.levels.length));
  return (each ?? [1]).map((share) => share * included);
}

function feltBy(share: number, { n, noiseSd, pilotNoiseSds, level }: Scales): Scales {
  return {
    n: Math.max(2, n * share),
    noiseSd: noiseSd / share,
    pilotNoiseSds: pilotNoiseSds.map((sd) => sd / share),
    level,
  };
}

function assumptionOf(
  { by, weight, isFiltered, isSum, comparisons }: Grouping,
  { included }: Guesses,
  own: Outlook,
  guessed: unknown,
): string | undefined {
  if (isSum && comparisons.every(({ kind }) => kind === 'difference')) return own.assumption;
  const everybody = [isFiltered && 'everybody counts', weight && 'all weights are at their limit'];
  return [
    by &&
      (guessed
        ? 'the groups have the guessed shares'
        : 'the groups are equal in size and hold everybody'),
    ...(included === undefined ? everybody : ['the guessed share counts']),
    own.assumption ?? 'the values are in mid-range',
  ]
    .filter(Boolean)
    .join('; ');
}
